"""Jobs that fetch a map and report on it."""

from functools import partial
from pathlib import Path

from app.jobs import work
from app.jobs.kind import Attempt, JobKind, Work
from app.jobs.ledger import add_job
from app.models import MapRow
from app.models.base import Json
from app.models.maps import copy_map_file, store_map_file


def _prepare_reading(attempt: Attempt[MapRow]) -> Work[tuple[Json, bytes]]:
    path = copy_map_file(attempt.session, attempt.subject.id, attempt.folder)
    return partial(work.report_on_map, path)


def _store_report(attempt: Attempt[MapRow], outcome: tuple[Json, bytes]) -> None:
    row = attempt.subject
    report, row.streets = outcome
    row.summary = {name: value for name, value in report.items() if name != "problems"}
    row.problems = report["problems"]
    row.finish("ready")


def _prepare_fetch(attempt: Attempt[MapRow]) -> Work[Path]:
    given = attempt.job.arguments
    bbox = given["bbox"] and tuple(given["bbox"])
    return partial(work.fetch_map, given["server"], given["place"], bbox, attempt.folder / "map")


def _store_fetched(attempt: Attempt[MapRow], path: Path) -> None:
    with path.open("rb") as file:
        store_map_file(attempt.session, attempt.subject, file)
    add_job(attempt.session, READ_MAP, attempt.subject, share=0)


READ_MAP = JobKind("read_map", MapRow, _prepare_reading, _store_report, lane="maps")
FETCH_MAP = JobKind("fetch_map", MapRow, _prepare_fetch, _store_fetched, lane="fetches")
