"""The Huey queue. A message holds only a job's id, so losing or repeating one does no harm."""

import logging
import sqlite3
from collections.abc import Callable
from contextlib import closing, nullcontext
from pathlib import Path
from threading import Lock
from typing import Any, Literal, TypeAlias, TypeVar

from huey import PostgresHuey, SqliteHuey
from sqlalchemy import URL
from sqlalchemy.orm import Session

from pipeline.core.errors import SweepplanError

Answer = TypeVar("Answer")
Lane: TypeAlias = Literal["maps", "fetches", "plans"]
LANES: tuple[Lane, ...] = ("maps", "fetches", "plans")
"""Each has its own threads, so an upload never waits for a long plan or a busy Overpass server."""

_POSTGRES_NO_TABLE = "42P01"

logger = logging.getLogger(__name__)


def run_job(job_id: str) -> str:
    """The one Huey task. It hands the id to the worker that took the message."""
    return job_id


def _queue_file(url: URL) -> Path | None:
    """On SQLite, a file of its own keeps polling away from the data's write lock."""
    embedded = url.get_backend_name() == "sqlite"
    return Path(str(url.database)).with_name("queue.db") if embedded else None


def _create_huey(url: URL, lane: Lane) -> Any:
    if filename := _queue_file(url):
        return SqliteHuey(
            lane, filename=str(filename), fsync=False, results=False, create_tables=False
        )
    dsn = url.set(drivername="postgresql").render_as_string(hide_password=False)
    return PostgresHuey(lane, dsn=dsn, read_timeout=0.5, results=False, create_tables=False)


def _is_damage(error: Exception) -> bool:
    """As against an outage, a lock or a full disk, which a new queue would not cure."""
    if isinstance(error, sqlite3.DatabaseError):
        name = getattr(error, "sqlite_errorname", "SQLITE_CORRUPT")
        return name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB", "SQLITE_ERROR"))
    return getattr(error, "sqlstate", None) == _POSTGRES_NO_TABLE


def _inspect(file: Path) -> None:
    # A new connection, because an old one answers from the pages that it has cached.
    with closing(sqlite3.connect(file)) as connection:
        (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
    if verdict != "ok":
        raise sqlite3.DatabaseError(verdict)


class JobQueue:
    """A damaged queue is made anew at its next use, and the workers' sweep fills it again."""

    def __init__(self, url: URL) -> None:
        self._file = _queue_file(url)
        self._hueys = {lane: _create_huey(url, lane) for lane in LANES}
        self._tasks = {lane: huey.task()(run_job) for lane, huey in self._hueys.items()}
        self._turn = Lock() if self._file else nullcontext()

    def create_tables(self) -> None:
        """Raises SweepplanError, naming the file, if the embedded queue cannot be made to work."""
        try:
            self._healing(self._hueys[LANES[0]].storage.initialize_schema)
            self.check()
        except (sqlite3.Error, OSError) as error:
            values = {"path": str(self._file), "reason": str(error)}
            raise SweepplanError("operator.queue_unusable", **values) from error

    def check(self) -> None:
        """Raises the driver's error unless messages can pass, if need be after a repair."""
        if file := self._file:
            self._healing(lambda: _inspect(file))
        self.is_empty(LANES[0])

    def announce(self, lane: Lane, job_id: str) -> None:
        self._healing(lambda: self._tasks[lane](job_id))

    def announce_committed(self, session: Session) -> None:
        for lane, job_id in session.info.pop("announce", ()):
            try:
                self.announce(lane, job_id)
            except Exception:
                logger.warning("job not announced; the next sweep will", extra={"job": job_id})

    def take(self, lane: Lane) -> str | None:
        """The id in the oldest message. On PostgreSQL this waits a moment for one."""
        task = self._healing(self._hueys[lane].dequeue)
        return None if task is None else str(task.execute())

    def is_empty(self, lane: Lane) -> bool:
        return not self._healing(self._hueys[lane].pending_count)

    def close(self) -> None:
        for huey in self._hueys.values():
            huey.storage.close()

    def _healing(self, use: Callable[[], Answer]) -> Answer:
        with self._turn:
            # Reopening comes first, since another process may have replaced the file already.
            for is_second_try in (False, True):
                try:
                    if is_second_try:
                        self._reopen()
                    return use()
                except Exception as error:
                    if not _is_damage(error):
                        raise
                    if is_second_try:
                        self._discard(error)
            self._reopen()
            return use()

    def _reopen(self) -> None:
        if self._file:
            self.close()
        self._hueys[LANES[0]].storage.initialize_schema()

    def _discard(self, error: Exception) -> None:
        logger.warning("damaged queue made anew", extra={"reason": str(error)})
        if self._file:
            self.close()
            for suffix in ("", "-wal", "-shm", "-journal"):
                Path(f"{self._file}{suffix}").unlink(missing_ok=True)


def announce_on_commit(session: Session, lane: Lane, job_id: str) -> None:
    session.info.setdefault("announce", []).append((lane, job_id))
