"""Adding and ending jobs, inside the caller's transaction.

A transaction that changes both a subject and its jobs locks the subject first, so none deadlock.
"""

from datetime import timedelta
from typing import Any

from sqlalchemy import delete, func, select, update
from sqlalchemy.orm import Session

from app.database import rows_changed, shared_clock
from app.job_queue import announce_on_commit
from app.jobs.kind import JobKind, Subject
from app.models import Job
from app.models.base import UNFINISHED, Tracked, new_id


def add_job(
    session: Session, kind: JobKind[Subject, Any], subject: Subject, **arguments: Any
) -> None:
    session.add(subject)
    session.flush()
    job = Job(id=new_id(), kind=kind.name, subject_id=subject.id, arguments=arguments)
    session.add(job)
    announce_on_commit(session, kind.lane, job.id)


def lock_unfinished(session: Session, model: type[Subject], subject_id: str) -> Subject | None:
    """The subject, fresh and locked until the transaction ends; None if it is finished or gone."""
    # An update that changes nothing locks on both databases; SQLite has no SELECT FOR UPDATE.
    lock = update(model).where(model.id == subject_id, model.status.in_(UNFINISHED))
    if not rows_changed(session, lock.values(status=model.status)):
        return None
    return session.get(model, subject_id, populate_existing=True)


def drop_jobs(session: Session, subject_id: str) -> None:
    """Workers stop a job at their next heartbeat once its row is gone."""
    rows_changed(session, delete(Job).where(Job.subject_id == subject_id))


def cancel(session: Session, subject: Tracked) -> bool:
    """False if the subject had already finished."""
    if lock_unfinished(session, type(subject), subject.id) is None:
        session.refresh(subject)
        return False
    subject.finish("cancelled")
    drop_jobs(session, subject.id)
    return True


def count_unfinished(session: Session) -> int:
    """Maps and plans that are waiting or running. A plan's parts count as one."""
    return session.scalar(select(func.count(Job.subject_id.distinct()))) or 0


def is_stalled(session: Session, seconds: float) -> bool:
    """Whether work has waited that long while no worker holds a job of any kind."""
    now = shared_clock(session)
    old = select(Job.id).where(
        Job.state != "done", Job.created_at < now - timedelta(seconds=seconds)
    )
    held = select(Job.id).where(Job.lease_until >= now)
    return bool(session.scalar(select(old.exists() & ~held.exists())))


def progress_of(session: Session, subject: Tracked) -> tuple[str | None, float]:
    """The stage of the part that is furthest behind, and the share of the whole that is done."""
    if subject.status != "running":
        return None, float(subject.status == "ready")
    jobs = session.scalars(select(Job).where(Job.subject_id == subject.id)).all()
    running = [job for job in jobs if job.state == "running" and job.stage]
    stage = min(running, key=lambda job: job.done).stage if running else None
    return stage, round(sum(job.done * job.arguments.get("share", 1) for job in jobs), 5)
