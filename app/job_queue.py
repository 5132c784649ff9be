"""The Huey queue. A message holds only a job's id, so losing or repeating one does no harm."""

import logging
from pathlib import Path
from typing import Any, Literal, TypeAlias

from huey import PostgresHuey, SqliteHuey
from sqlalchemy import URL
from sqlalchemy.orm import Session

Lane: TypeAlias = Literal["maps", "plans"]
LANES: tuple[Lane, ...] = ("maps", "plans")
"""Maps have a lane of their own, so that an upload never waits behind a long plan."""

logger = logging.getLogger(__name__)


def run_job(job_id: str) -> str:
    """The one Huey task. It hands the id to the worker that took the message."""
    return job_id


def _create_huey(url: URL, lane: Lane) -> Any:
    if url.get_backend_name() == "sqlite":
        # A file of its own keeps polling away from the data's write lock.
        filename = Path(str(url.database)).with_name("queue.db")
        return SqliteHuey(
            lane, filename=str(filename), fsync=False, results=False, create_tables=False
        )
    dsn = url.set(drivername="postgresql").render_as_string(hide_password=False)
    return PostgresHuey(lane, dsn=dsn, read_timeout=0.5, results=False, create_tables=False)


class JobQueue:
    def __init__(self, url: URL) -> None:
        self._hueys = {lane: _create_huey(url, lane) for lane in LANES}
        self._tasks = {lane: huey.task()(run_job) for lane, huey in self._hueys.items()}

    def create_tables(self) -> None:
        self._hueys[LANES[0]].storage.initialize_schema()

    def announce(self, lane: Lane, job_id: str) -> None:
        self._tasks[lane](job_id)

    def announce_committed(self, session: Session) -> None:
        for lane, job_id in session.info.pop("announce", ()):
            try:
                self.announce(lane, job_id)
            except Exception:
                logger.warning("job not announced; the next sweep will", extra={"job": job_id})

    def take(self, lane: Lane) -> str | None:
        """The id in the oldest message. On PostgreSQL this waits a moment for one."""
        task = self._hueys[lane].dequeue()
        return None if task is None else str(task.execute())

    def is_empty(self, lane: Lane) -> bool:
        return not self._hueys[lane].pending_count()

    def close(self) -> None:
        for huey in self._hueys.values():
            huey.storage.close()


def announce_on_commit(session: Session, lane: Lane, job_id: str) -> None:
    session.info.setdefault("announce", []).append((lane, job_id))
