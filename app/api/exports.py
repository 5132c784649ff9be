"""A plan as a file."""

from threading import Semaphore
from typing import Annotated, TypeAlias

from fastapi import APIRouter, Path, Query, Response

from app.api.crew_deps import Day, Site
from app.api.deps import LanguageDep, ReadyPlan, SessionDep, Viewer
from app.api.downloads import BINARY, download
from app.exporting import StoredExport
from app.problems import Problem
from pipeline.core.messages import Language
from pipeline.export.formats import FORMATS
from pipeline.export.job import FEWEST_POINTS, Paper
from pipeline.export.narrow import Selection

router = APIRouter(tags=["exports"])

Name: TypeAlias = Annotated[str | None, Query(max_length=200)]

# Writers hold the interpreter, so more at once would finish no sooner and slow every other request.
_writing = Semaphore(2)


@router.get("/plans/{plan_id}/export/{format}", response_class=Response, responses=BINARY)
def export_plan(
    viewer: Viewer,
    row: ReadyPlan,
    format: Annotated[str, Path(json_schema_extra={"enum": [*FORMATS]})],
    session: SessionDep,
    site: Site,
    accepted: LanguageDep,
    zone: Name = None,
    beat: Name = None,
    truck: Name = None,
    day: Annotated[int | None, Query(ge=1, description="A day of the cycle.")] = None,
    date: Annotated[Day | None, Query(description="That date's work, as last changed.")] = None,
    language: Annotated[Language | None, Query(description="Overrides Accept-Language.")] = None,
    paper: Paper = "a4",
    max_points: Annotated[
        int | None, Query(ge=FEWEST_POINTS, description="For `gpx`: the most points in a track.")
    ] = None,
    start: Annotated[Day | None, Query(description="For `residents`: its first date.")] = None,
) -> Response:
    """The plan, whole or narrowed. A planner's `pdf` of a published plan has the QR codes."""
    if format not in FORMATS:
        raise Problem(404, "export.unknown_format", name=format, known=", ".join(FORMATS))
    wanted = StoredExport(
        format,
        Selection(zone, beat, truck, day),
        date,
        language or accepted,
        paper,
        site if viewer.may_act_as("planner") else None,
        max_points,
        start,
    )
    with _writing:
        content = wanted.write(session, row)
    stem = " ".join(str(part) for part in (row.name, zone, beat, truck, date) if part)
    return download(content, FORMATS[format].media_type, stem, FORMATS[format].suffix)
