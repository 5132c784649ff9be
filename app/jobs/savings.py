"""Works out a plan's savings in a job's kind of process, since it routes whole days again.

The caller waits for the answer and nothing is stored, so there is no row in the queue.
"""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Semaphore

from sqlalchemy.orm import Session

from app.config import Config
from app.jobs.supervisor import run_in_child
from app.models import PlanRow
from app.models.maps import copy_map_file
from app.planning import read_town
from pipeline.core.progress import Progress
from pipeline.export.geojson import read_plan
from pipeline.model.savings import Savings

_turns = Semaphore(2)
"""Each process holds a whole town."""


def find_savings_apart(session: Session, config: Config, row: PlanRow) -> Savings:
    """At a job's low priority and under its caps. It ends the session's transaction."""
    with TemporaryDirectory(prefix="sweepplan-job-", ignore_cleanup_errors=True) as name:
        work = partial(_savings, copy_map_file(session, row.map_id, Path(name)), row.geojson())
        session.commit()
        with _turns:
            return run_in_child(work, Path(name), config, lambda _stage, _done: None)


def _savings(map_path: Path, plan_file: bytes, _progress: Progress) -> Savings:
    from pipeline.schedule.savings import find_savings

    plan = read_plan(plan_file)
    return find_savings(read_town(map_path, plan.settings), plan)
