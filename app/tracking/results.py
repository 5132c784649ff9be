"""Keeps each vehicle's passages in step with its positions."""

import datetime as dt
import gzip
import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from threading import Condition, Lock
from typing import TYPE_CHECKING

from cachetools import LRUCache, cached
from pydantic import TypeAdapter
from sqlalchemy import Select, Update, select, update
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
_BREATHER_SECONDS = 0.01
"""Between two vehicles, so that the event loop gets its turns at Python's lock."""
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
    is_hurried = patience < math.inf
    if not _one_at_a_time.acquire(timeout=patience if is_hurried else -1):
        return len(_owed(session, version, when, is_hurried))
    try:
        owed, updates = _owed(session, version, when, is_hurried), list[tuple[str, Update]]()
        for matched in _matched(session, version, when, owed) if owed else ():
            updates.append(matched)
            if time.monotonic() > deadline:
                break
            time.sleep(_BREATHER_SECONDS)
        # One transaction, since a run of them would keep arriving positions from SQLite's lock.
        if updates:
            for _, statement in sorted(updates):  # In the intake's order, against deadlock.
                rows_changed(session, statement)
            session.commit()
        return len(owed) - len(updates)
    finally:
        _one_at_a_time.release()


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


def _owed(session: Session, version: PlanRow, when: dt.date, is_hurried: bool) -> list[TraceDay]:
    """Those that have waited longest come first."""
    owed = [
        day
        for day in session.scalars(days_on(version.lineage_id, when).filter_by(erased=False))
        if (day.matched_revision, day.matched_plan_id) != (day.revision, version.id)
        and not (is_hurried and _is_resting(day))
    ]
    return sorted(owed, key=lambda day: day.matched_at.timestamp() if day.matched_at else 0)


def _is_resting(day: TraceDay) -> bool:
    rest = dt.timedelta(seconds=day.fixes / _FIXES_A_SECOND)
    return (
        day.fixes > _FEW_FIXES and day.matched_at is not None and utc_now() < day.matched_at + rest
    )


def _matched(
    session: Session, version: PlanRow, when: dt.date, days: Iterable[TraceDay]
) -> Iterator[tuple[str, Update]]:
    """Each day's vehicle, with the statement that stores its result."""
    from pipeline.tracking.passages import follow

    published, plan = load_plan(version), work_day(session, version, when).plan
    roads = _roads(version.id if plan is published else day_revision(session, version, when), plan)
    kinds = {crew.id: crew.kind for crew in (crews_of(published) | crews_of(plan)).values()}
    for day in days:
        trace = replace(trace_of(session, day), on_foot=kinds.get(day.vehicle) == "sweeper")
        followed = follow(roads, trace)
        if kinds.get(day.vehicle) == "truck":  # However slowly it goes, it has no broom.
            followed = replace(followed, passages=())
        key = {"lineage_id": day.lineage_id, "date": day.date, "vehicle": day.vehicle}
        older = update(TraceDay).filter_by(**key, erased=False)
        statement = older.where(TraceDay.matched_revision <= day.revision).values(
            matched_revision=day.revision,
            matched_at=utc_now(),
            matched_plan_id=version.id,
            fixes=len(trace),
            result=gzip.compress(_FOLLOWED.dump_json(followed), 5),
        )
        yield day.vehicle, statement


@cached(LRUCache(maxsize=2), key=lambda edition, plan: edition, condition=Condition())
def _roads(edition: str, plan: Plan) -> "Roads":
    from pipeline.tracking.roads import Roads

    return Roads(plan)
