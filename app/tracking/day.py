"""One date's kerbs, as GPS and the crews' ticks show them."""

import datetime as dt
from dataclasses import dataclass
from threading import Condition
from typing import Literal, TypeAlias
from zoneinfo import ZoneInfo

from cachetools import LRUCache, cached
from pydantic import BaseModel, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.crews.calendar import Calendar
from app.crews.day import work_day
from app.crews.publishing import calendar_of, version_on
from app.models import DayRow, PlanRow, Tick
from app.models.base import utc_now
from app.tracking.results import followed_on, stamp_of
from pipeline.model.plan import Plan
from pipeline.model.working_dates import moment_of
from pipeline.tracking.coverage import Covered, State, cover, due_kerbs, windows_on
from pipeline.tracking.day import (
    SHORT,
    Disagreement,
    disagreement,
    still_to_come,
    tracked_crews,
    was_heard,
)
from pipeline.tracking.evidence import Followed

DayState: TypeAlias = State | Literal["to_come", "no_trace"]


class KerbResult(BaseModel):
    id: str
    state: DayState = Field(description="`no_trace`: its crew had no GPS at the time.")
    metres: float
    crew: str | None = Field(description="Null if it was not due.")
    swept: float = Field(description="The share of its length.")
    uncertain: float
    cause: str | None
    began: dt.datetime | None
    ended: dt.datetime | None
    kmh: float | None
    vehicles: tuple[str, ...]
    ticked: bool
    disagreement: Disagreement | None
    made_up_on: dt.date | None = Field(description="The date to whose work it was added.")
    can_make_up: bool


@dataclass(frozen=True)
class Judged:
    """`plan` is the date's own, with its absences and make-up routes."""

    plan: Plan
    due: dict[str, str]
    covered: dict[str, Covered]
    followed: list[Followed]


def judge(session: Session, version: PlanRow, calendar: Calendar, when: dt.date) -> Judged:
    """From the traces as they were last matched."""
    stamp = stamp_of(session, version, when), when, calendar.day_of(when), calendar.time_zone
    return _judge(stamp, session, version, calendar, when)


@cached(LRUCache(maxsize=4), key=lambda stamp, *_: stamp, condition=Condition())
def _judge(
    stamp: object, session: Session, version: PlanRow, calendar: Calendar, when: dt.date
) -> Judged:
    plan, day = work_day(session, version, when).plan, calendar.day_of(when)
    due, followed = due_kerbs(plan, day or 0), followed_on(session, version.lineage_id, when)
    passages = (passage for each in followed for passage in each.passages)
    windows = windows_on(plan, day, when, ZoneInfo(calendar.time_zone))
    return Judged(plan, due, cover(plan.kerbs, passages, due, windows), followed)


def kerb_results(session: Session, lineage_id: str, when: dt.date) -> list[KerbResult]:
    """Of the kerbs that were due, or that a trace swept or may have swept."""
    calendar = calendar_of(session, lineage_id)
    judged = judge(session, version_on(session, lineage_id, when), calendar, when)
    due, covered = judged.due, judged.covered
    traces = {each.vehicle: each for each in judged.followed}
    tracked = tracked_crews(judged.plan, due, covered, traces)
    elapsed = utc_now() - moment_of(when, 0, ZoneInfo(calendar.time_zone))
    ahead = still_to_come(judged.plan, calendar.day_of(when), covered, elapsed.total_seconds() / 60)
    ticks = select(Tick.task, Tick.ticked_at).filter_by(lineage_id=lineage_id, date=when)
    ticked = dict(session.execute(ticks.filter_by(kind="kerb", done=True)).all())
    ticking = {due[kerb] for kerb in ticked if kerb in due}
    made_up = _made_up(session, lineage_id, when)
    results = []
    for kerb in judged.plan.kerbs:
        own, crew = covered.get(kerb.id), due.get(kerb.id)
        if own is None or own.state == "not_due":
            continue
        state: DayState = own.state
        if crew and crew not in tracked and state in SHORT:
            state = "no_trace"
        elif state == "missed" and not own.cause and crew in traces and kerb.id in ticked:
            # A phone that was locked at the time says nothing against the tick.
            state = state if was_heard(traces[crew], ticked[kerb.id].timestamp()) else "no_trace"
        elif kerb.id in ahead:
            state = "to_come"
        is_ticked = kerb.id in ticked
        is_short = bool(crew) and state in SHORT and kerb.service == "machine"
        results.append(
            KerbResult(
                id=kerb.id,
                state=state,
                metres=kerb.metres,
                crew=crew,
                swept=round(own.swept, 3),
                uncertain=round(own.uncertain, 3),
                cause=own.cause,
                began=_moment(own.began),
                ended=_moment(own.ended),
                kmh=own.kmh,
                vehicles=own.vehicles,
                ticked=is_ticked,
                disagreement=disagreement(state, is_ticked=is_ticked, crew_ticks=crew in ticking),
                made_up_on=made_up.get(kerb.id),
                can_make_up=is_short and kerb.id not in made_up,
            )
        )
    return results


def _moment(seconds: float | None) -> dt.datetime | None:
    return None if seconds is None else dt.datetime.fromtimestamp(round(seconds), dt.UTC)


def _made_up(session: Session, lineage_id: str, when: dt.date) -> dict[str, dt.date]:
    """The date on which each kerb that was missed on `when` is to be made up."""
    later = select(DayRow.date, DayRow.state["make_ups"]).filter_by(lineage_id=lineage_id)
    return {
        kerb: date
        for date, orders in session.execute(later.where(DayRow.date >= when))
        for order in orders or ()
        if order["missed_on"] == when.isoformat()
        if order["plan_id"] == version_on(session, lineage_id, date).id
        for kerb in set(order["kerbs"]) - set(order["work"]["left"])
    }
