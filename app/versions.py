"""Starts a plan, or a new version of one. The caller commits."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Literal

from sqlalchemy import func, select, update
from sqlalchemy.orm import Session

from app.jobs.ledger import add_job
from app.jobs.plans import PLAN, REPLAN
from app.models import MapRow, PlanRow
from app.models.base import UNFINISHED, new_id
from app.models.plans import Origin
from app.packing import PackedPlan
from pipeline.core.messages import Notice
from pipeline.model.request import PlanRequest


def start_plan(
    session: Session,
    map_row: MapRow,
    request: PlanRequest,
    *,
    name: str,
    actor: str,
    notices: Iterable[Notice] = (),
) -> PlanRow:
    """Queue version 1 of a new lineage."""
    plan_id = new_id()
    row = PlanRow(id=plan_id, lineage_id=plan_id, name=name, map_id=map_row.id, created_by=actor)
    row.request = request
    row.notices = [asdict(notice) for notice in notices]
    add_job(session, PLAN, row)
    return row


def start_replan(
    session: Session,
    parent: PlanRow,
    map_row: MapRow,
    request: PlanRequest,
    *,
    keep: Literal["locked", "most"],
    actor: str,
    notices: Iterable[Notice] = (),
) -> PlanRow:
    """Queue a version that keeps the parent's locked beats, or as many beats as it can."""
    row = _next_version(session, parent, "replan", actor)
    row.map_id, row.request = map_row.id, request
    row.notices = [asdict(notice) for notice in notices]
    add_job(session, REPLAN, row, keep=keep)
    return row


def save_version(
    session: Session, parent: PlanRow, packed: PackedPlan, *, actor: str, origin: Origin
) -> PlanRow:
    """Store an edited plan as the next version, ready at once."""
    row = _next_version(session, parent, origin, actor)
    row.stored_request = parent.stored_request
    row.store(packed)
    session.add(row)
    session.flush()
    return row


def latest_version(session: Session, lineage_id: str) -> PlanRow | None:
    """The newest version that is ready or may yet be. None can be added until the commit."""
    lock_lineage(session, lineage_id)
    return session.scalar(
        select(PlanRow)
        .where(PlanRow.lineage_id == lineage_id, PlanRow.status.in_(("ready", *UNFINISHED)))
        .order_by(PlanRow.version.desc())
        .limit(1)
    )


def lock_lineage(session: Session, lineage_id: str) -> None:
    """Make others who would add a version wait until this transaction ends."""
    first = select(func.min(PlanRow.version)).where(PlanRow.lineage_id == lineage_id)
    session.execute(
        update(PlanRow)
        .where(PlanRow.lineage_id == lineage_id, PlanRow.version == first.scalar_subquery())
        .values(version=PlanRow.version)
        .execution_options(synchronize_session=False)
    )


def _next_version(session: Session, parent: PlanRow, origin: Origin, actor: str) -> PlanRow:
    lock_lineage(session, parent.lineage_id)
    last = session.scalar(
        select(func.max(PlanRow.version)).where(PlanRow.lineage_id == parent.lineage_id)
    )
    return PlanRow(
        name=parent.name,
        map_id=parent.map_id,
        created_by=actor,
        lineage_id=parent.lineage_id,
        parent_id=parent.id,
        version=(last or parent.version) + 1,
        origin=origin,
    )
