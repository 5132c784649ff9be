"""A worker holds a job only while it renews its lease, and only the holder can end the job."""

import logging
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from sqlalchemy import Update, select, update
from sqlalchemy.orm import Session

from app.database import Database, rows_changed, shared_clock
from app.job_queue import LANES, announce_on_commit
from app.jobs.kind import JobKind
from app.jobs.kinds import KINDS
from app.jobs.ledger import drop_jobs, lock_unfinished
from app.models import Job
from app.models.base import Tracked, new_id
from pipeline.core.messages import Notice

MAX_ATTEMPTS = 3
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Lease:
    id: str
    job_id: str
    kind: JobKind[Any, Any]
    subject_id: str

    def change(self, **values: Any) -> Update:
        return update(Job).where(Job.id == self.job_id, Job.lease == self.id).values(**values)


def claim(session: Session, job_id: str, seconds: float) -> Lease | None:
    """None if the job is gone, taken, or of a kind that only a newer worker knows."""
    job = session.get(Job, job_id)
    if job is None or job.state != "queued" or job.kind not in KINDS:
        return None
    lease = Lease(new_id(), job.id, KINDS[job.kind], job.subject_id)
    subject = lock_unfinished(session, lease.kind.subject, job.subject_id)
    if subject is None:
        drop_jobs(session, job.subject_id)
        return None
    take = update(Job).where(Job.id == job_id, Job.state == "queued")
    until = shared_clock(session) + timedelta(seconds=seconds)
    take = take.values(
        state="running", lease=lease.id, lease_until=until, attempts=Job.attempts + 1
    )
    if not rows_changed(session, take):
        return None
    subject.status = "running"
    return lease


def renew(session: Session, lease: Lease, seconds: float, stage: str | None, done: float) -> bool:
    """False once the job was cancelled or given to another worker."""
    until = shared_clock(session) + timedelta(seconds=seconds)
    return bool(rows_changed(session, lease.change(lease_until=until, stage=stage, done=done)))


def end(session: Session, lease: Lease, **values: Any) -> tuple[Job, Tracked] | None:
    """Give the lease up. Returns the job and its locked subject only to its rightful holder."""
    subject = lock_unfinished(session, lease.kind.subject, lease.subject_id)
    ending = lease.change(lease=None, lease_until=None, stage=None, **values)
    if subject is None or not rows_changed(session, ending):
        return None
    return session.get_one(Job, lease.job_id, populate_existing=True), subject


def fail(session: Session, lease: Lease, reason: Notice) -> None:
    if ended := end(session, lease):
        ended[1].finish("failed", reason)
        drop_jobs(session, lease.subject_id)


def retry(session: Session, lease: Lease, reason: Notice) -> None:
    """Queue the job again, or fail it with this reason if that was its last try."""
    if ended := end(session, lease, state="queued", done=0):
        job, subject = ended
        if job.attempts < MAX_ATTEMPTS:
            announce_on_commit(session, lease.kind.lane, job.id)
        else:
            subject.finish("failed", reason)
            drop_jobs(session, subject.id)


def hand_back(session: Session, lease: Lease) -> None:
    """An orderly shutdown is not the job's fault, so it costs no try."""
    if end(session, lease, state="queued", done=0, attempts=Job.attempts - 1):
        announce_on_commit(session, lease.kind.lane, lease.job_id)


def requeue_expired(database: Database) -> None:
    with database.session() as session:
        overdue = select(Job).where(Job.lease_until < shared_clock(session), Job.kind.in_(KINDS))
        expired = session.scalars(overdue).all()
    for job in expired:
        logger.warning("lease expired", extra={"job": job.id, "attempt": job.attempts})
        lease = Lease(str(job.lease), job.id, KINDS[job.kind], job.subject_id)
        with database.brief_transaction() as session:
            retry(session, lease, Notice("job.worker_lost", {"tries": MAX_ATTEMPTS}))


def announce_forgotten(database: Database) -> None:
    """Huey never redelivers, so a waiting job with no message left in its lane needs a new one."""
    with database.session() as session:
        queued = select(Job.id, Job.kind).where(Job.state == "queued", Job.kind.in_(KINDS))
        waiting = session.execute(queued.order_by(Job.created_at)).all()
    for lane in LANES:
        job_ids = [job_id for job_id, kind in waiting if KINDS[kind].lane == lane]
        if job_ids and database.queue.is_empty(lane):
            for job_id in job_ids:
                database.queue.announce(lane, job_id)
