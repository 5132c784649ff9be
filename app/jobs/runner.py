"""One try at one job, from its claim to the transaction that ends it."""

import logging
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any, TypeVar

from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.orm import Session

from app.config import Config
from app.database import Database, is_disk_full
from app.jobs import leases
from app.jobs.kind import Attempt, Work
from app.jobs.ledger import drop_jobs
from app.jobs.supervisor import Crashed, run_in_child
from app.models import Job
from app.models.base import UNFINISHED
from pipeline.core.errors import SweepplanError
from pipeline.core.messages import Notice

logger = logging.getLogger(__name__)
T = TypeVar("T")


class _LeaseLost(Exception):
    """The job was cancelled, deleted or given to another worker."""


class _ShuttingDown(Exception):
    pass


class JobRunner:
    def __init__(
        self, database: Database, config: Config, lease: leases.Lease, stopping: Event
    ) -> None:
        self._database, self._config = database, config
        self._lease, self._stopping = lease, stopping

    def run(self) -> None:
        started = time.monotonic()
        self._log(logging.INFO, "job started")
        try:
            with TemporaryDirectory(prefix="sweepplan-job-", ignore_cleanup_errors=True) as name:
                folder = Path(name)
                work = self._transact(partial(self._prepare, folder))
                outcome = run_in_child(work, folder, self._config, self._heartbeat)
                self._transact(partial(self._finish, folder, outcome))
        except _LeaseLost:
            self._log(logging.INFO, "job stopped")
        except _ShuttingDown:
            self._log(logging.INFO, "job handed back")
            with self._database.brief_transaction() as session:
                leases.hand_back(session, self._lease)
        except SweepplanError as error:
            self._fail(error.notice)
        except Exception as error:
            if is_disk_full(error):
                self._fail(Notice("job.disk_full"))
            else:
                self._retry(error)
        else:
            self._log(logging.INFO, "job finished", seconds=round(time.monotonic() - started, 2))

    def _prepare(self, folder: Path, session: Session) -> Work[Any]:
        kind = self._lease.kind
        job = session.get(Job, self._lease.job_id)
        subject = session.get(kind.subject, self._lease.subject_id)
        if job is None or subject is None:
            raise _LeaseLost
        return kind.prepare(Attempt(session, job, subject, folder, self._config))

    def _heartbeat(self, stage: str | None, done: float) -> None:
        if self._stopping.is_set():
            raise _ShuttingDown
        try:
            with self._database.brief_transaction() as session:
                held = leases.renew(session, self._lease, self._config.lease_seconds, stage, done)
        except (OperationalError, InterfaceError):
            return  # Keep solving through an outage: the lease may well outlast it.
        if not held:
            raise _LeaseLost

    def _finish(self, folder: Path, outcome: object, session: Session) -> None:
        ended = leases.end(session, self._lease, state="done", done=1)
        if ended is None:
            raise _LeaseLost
        job, subject = ended
        self._lease.kind.finish(Attempt(session, job, subject, folder, self._config), outcome)
        if subject.status not in UNFINISHED:
            drop_jobs(session, subject.id)

    def _fail(self, reason: Notice) -> None:
        self._log(logging.WARNING, "job failed", code=reason.code, reason=reason.text())
        self._transact(lambda session: leases.fail(session, self._lease, reason))

    def _retry(self, error: Exception) -> None:
        output = error.output if isinstance(error, Crashed) else None
        logger.error("job crashed", exc_info=error, extra=self._fields(output=output))
        cause = str(error) if isinstance(error, Crashed) else type(error).__name__
        reason = Notice("job.crashed", {"tries": leases.MAX_ATTEMPTS, "cause": cause})
        self._transact(lambda session: leases.retry(session, self._lease, reason))

    def _transact(self, change: Callable[[Session], T]) -> T:
        """Wait out an outage. The lease makes it safe to repeat a commit that did go through."""
        while True:
            try:
                with self._database.brief_transaction() as session:
                    return change(session)
            except (OperationalError, InterfaceError) as error:
                if is_disk_full(error):
                    raise
                self._log(logging.WARNING, "database unavailable", reason=str(error.orig))
            if self._stopping.wait(1):
                raise _ShuttingDown

    def _fields(self, **more: object) -> dict[str, object]:
        lease = self._lease
        return {"job": lease.job_id, "kind": lease.kind.name, "subject": lease.subject_id, **more}

    def _log(self, level: int, event: str, **more: object) -> None:
        logger.log(level, event, extra=self._fields(**more))
