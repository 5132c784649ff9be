"""Keeps each vehicle's passages in step with its positions."""

import datetime as dt
import gzip
import math
import time
from dataclasses import replace
from threading import Condition, Lock
from typing import TYPE_CHECKING

from cachetools import LRUCache, cached
from pydantic import TypeAdapter
from sqlalchemy import Select, select, update
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.day import day_revision, work_day
from app.crews.publishing import version_on
from app.database import rows_changed
from app.models import PlanRow, TraceDay
from app.models.base import utc_now
from app.tracking.positions import trace_of
from pipeline.directions.work import crews_of
from pipeline.model.plan import Plan
from pipeline.tracking.evidence import Followed

if TYPE_CHECKING:
    from pipeline.tracking.roads import Roads

_FOLLOWED = TypeAdapter(Followed)
_FIXES_A_SECOND = 200
"""A growing trace is matched from its start again, so the longer it is, the less often."""
_FEW_FIXES = 1000
_one_at_a_time = Lock()


def days_on(lineage_id: str, when: dt.date) -> Select[TraceDay]:
    days = select(TraceDay).filter_by(lineage_id=lineage_id, date=when).order_by(TraceDay.vehicle)
    return days.execution_options(populate_existing=True)


def bring_up_to_date(
    session: Session, lineage_id: str, when: dt.date, patience: float = math.inf
) -> int:
    """Matches the date's traces that have changed, and commits. Returns how many it left.

    With a `patience` in seconds, it leaves those for which there is no time.
    """
    version, deadline = version_on(session, lineage_id, when), time.monotonic() + patience
    stale = [day for day in session.scalars(days_on(lineage_id, when)) if _is_stale(day, version)]
    left = 0
    for day in sorted(stale, key=lambda day: day.matched_at.timestamp() if day.matched_at else 0):
        if patience == math.inf:
            with _one_at_a_time:
                _match(session, version, day)
        elif not _is_resting(day):
            spare = deadline - time.monotonic()
            if spare <= 0 or not _one_at_a_time.acquire(timeout=spare):
                left += 1
                continue
            try:
                _match(session, version, day)
            finally:
                _one_at_a_time.release()
    return left


def followed_on(session: Session, lineage_id: str, when: dt.date) -> list[Followed]:
    """As last matched."""
    results = select(TraceDay.result).filter_by(lineage_id=lineage_id, date=when)
    found = session.scalars(results.order_by(TraceDay.vehicle))
    return [_FOLLOWED.validate_json(gzip.decompress(each)) for each in found if each]


def stamp_of(session: Session, version: PlanRow, when: dt.date) -> str:
    """Differs whenever the date's work or its passages do."""
    days = session.scalars(days_on(version.lineage_id, when)).all()
    latest = max((day.matched_at for day in days if day.matched_at), default=None)
    return f"{day_revision(session, version, when)} {len(days)} {latest}"


def _is_stale(day: TraceDay, version: PlanRow) -> bool:
    return not day.erased and (day.matched_revision, day.matched_plan_id) != (
        day.revision,
        version.id,
    )


def _is_resting(day: TraceDay) -> bool:
    rest = dt.timedelta(seconds=day.fixes / _FIXES_A_SECOND)
    return (
        day.fixes > _FEW_FIXES and day.matched_at is not None and utc_now() < day.matched_at + rest
    )


def _match(session: Session, version: PlanRow, day: TraceDay) -> None:
    from pipeline.tracking.passages import follow

    session.refresh(day)
    if not _is_stale(day, version):
        return
    plan = work_day(session, version, day.date).plan
    is_usual = plan is load_plan(version)
    roads = _roads(version.id if is_usual else day_revision(session, version, day.date), plan)
    crew = (crews_of(load_plan(version)) | crews_of(plan)).get(day.vehicle)
    trace = replace(trace_of(session, day), on_foot=bool(crew and crew.kind == "sweeper"))
    followed = follow(roads, trace)
    if crew and crew.kind == "truck":  # However slowly it goes from pile to pile, it has no broom.
        followed = replace(followed, passages=())
    key = {"lineage_id": day.lineage_id, "date": day.date, "vehicle": day.vehicle}
    older = update(TraceDay).filter_by(**key, erased=False)
    matched = older.where(TraceDay.matched_revision <= day.revision).values(
        matched_revision=day.revision,
        matched_at=utc_now(),
        matched_plan_id=version.id,
        fixes=len(trace),
        result=gzip.compress(_FOLLOWED.dump_json(followed), 5),
    )
    rows_changed(session, matched)
    session.commit()


@cached(LRUCache(maxsize=2), key=lambda edition, plan: edition, condition=Condition())
def _roads(edition: str, plan: Plan) -> "Roads":
    from pipeline.tracking.roads import Roads

    return Roads(plan)
