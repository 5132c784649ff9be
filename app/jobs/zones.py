"""Proposes zones in a job's kind of process, so that a city's do not hold up other requests.

The caller waits for the answer and nothing is stored, so there is no row in the queue.
"""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Semaphore

from sqlalchemy.orm import object_session

from app.config import Config
from app.jobs import work
from app.jobs.supervisor import run_in_child
from app.models.maps import MapRow, copy_map_file
from pipeline.model.plan import Zone
from pipeline.model.settings import Settings

_turns = Semaphore(2)
"""Each process holds a whole town."""


def propose_zones_apart(
    row: MapRow, config: Config, settings: Settings, count: int
) -> tuple[Zone, ...]:
    """At a job's low priority and under its caps. It ends the transaction of the row's session."""
    session = object_session(row)
    assert session is not None, "the map's session must still be open"
    with TemporaryDirectory(prefix="sweepplan-job-", ignore_cleanup_errors=True) as name:
        map_path = copy_map_file(session, row.id, Path(name))
        session.commit()
        proposal = partial(work.zones_for, map_path, settings, count)
        with _turns:
            return run_in_child(proposal, Path(name), config, lambda _stage, _done: None)
