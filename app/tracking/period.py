"""Adds up a period: kerb planned, swept and ticked, and the loads that were tipped."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.calendar import Calendar
from app.crews.publishing import calendar_row, version_on
from app.models import PlanRow, SweptDay, Tick, TipLoad, TraceDay
from app.models.base import Json
from app.tracking.day import judge
from app.tracking.positions import insert_into
from app.tracking.results import bring_up_to_date, stamp_of
from pipeline.export.period_report import Load, Period, Tally
from pipeline.tracking.coverage import due_kerbs


def period_of(session: Session, row: PlanRow, first: dt.date, last: dt.date) -> Period:
    """Work is planned from the first publication until today, and on any date with a trace."""
    lineage_id, stored = row.lineage_id, calendar_row(session, row.lineage_id)
    calendar = Calendar.of(stored)
    since, today = calendar.local(stored.first_published_at).date(), calendar.today()
    traced = set(traced_dates(session, lineage_id, first, last))
    ticks = select(Tick.date, Tick.zone, Tick.task, Tick.metres).distinct()
    ticks = ticks.filter_by(lineage_id=lineage_id, kind="kerb", done=True)
    ticked: dict[tuple[dt.date, str], float] = defaultdict(float)
    for when, zone, _, metres in session.execute(ticks.where(Tick.date.between(first, last))):
        ticked[when, zone or ""] += metres or 0
    tallies = [Tally(*key, ticked=metres) for key, metres in ticked.items()]
    planned: dict[tuple[str, int], dict[str, float]] = {}
    for when in (first + dt.timedelta(n) for n in range((last - first).days + 1)):
        if when in traced:
            tallies += swept_on(session, lineage_id, calendar, when)
        if (day := calendar.day_of(when)) and (when in traced or since <= when <= today):
            version = version_on(session, lineage_id, when)
            if (version.id, day) not in planned:
                planned[version.id, day] = _planned(version, day)
            tallies += (Tally(when, *each) for each in planned[version.id, day].items())
    loads = [
        Load(x.date, x.zone or "", x.crew, f"{calendar.local(x.tipped_at):%H:%M}", x.m3, x.tonnes)
        for x in loads_between(session, lineage_id, first, last)
    ]
    return Period(load_plan(row), row.name, first, last, tallies, loads)


def traced_dates(session: Session, lineage_id: str, first: dt.date, last: dt.date) -> list[dt.date]:
    dates = select(TraceDay.date).distinct().filter_by(lineage_id=lineage_id)
    return sorted(session.scalars(dates.where(TraceDay.date.between(first, last))))


def loads_between(
    session: Session, lineage_id: str, first: dt.date, last: dt.date
) -> list[TipLoad]:
    loads = (
        select(TipLoad).filter_by(lineage_id=lineage_id).where(TipLoad.date.between(first, last))
    )
    return list(session.scalars(loads.order_by(TipLoad.date, TipLoad.tipped_at)))


def swept_on(
    session: Session, lineage_id: str, calendar: Calendar, when: dt.date
) -> Iterator[Tally]:
    """What GPS shows of each zone. It is worked out once, and stored."""
    bring_up_to_date(session, lineage_id, when)
    version, day = version_on(session, lineage_id, when), calendar.day_of(when)
    stamp = f"{stamp_of(session, version, when)} {day}"
    key = {"lineage_id": lineage_id, "date": when}
    metres = session.scalar(select(SweptDay.metres).filter_by(**key, stamp=stamp))
    if metres is None:
        values = {"stamp": stamp, "metres": (metres := _swept(session, version, calendar, when))}
        insert = insert_into(session.connection(), SweptDay).values(key | values)
        session.execute(insert.on_conflict_do_update(index_elements=list(key), set_=values))
        session.commit()
    return (Tally(when, zone, 0, *lengths) for zone, lengths in metres.items())


def _planned(version: PlanRow, day: int) -> dict[str, float]:
    plan, metres = load_plan(version), defaultdict[str, float](float)
    due = due_kerbs(plan, day)
    for kerb in (kerb for kerb in plan.kerbs if kerb.id in due):
        metres[kerb.zone or ""] += kerb.metres
    return metres


def _swept(session: Session, version: PlanRow, calendar: Calendar, when: dt.date) -> Json:
    """By zone: swept and uncertain of what the published plan had due, and swept besides."""
    plan, covered = load_plan(version), judge(session, version, calendar, when).covered
    due = due_kerbs(plan, calendar.day_of(when) or 0)
    metres: dict[str, list[float]] = defaultdict(lambda: [0, 0, 0])
    for kerb in plan.kerbs:
        if (own := covered.get(kerb.id)) and kerb.id in due:
            metres[kerb.zone or ""][0] += kerb.metres * own.swept
            metres[kerb.zone or ""][1] += kerb.metres * own.uncertain
        elif own and own.state in ("swept", "partly") and kerb.service != "none":
            metres[kerb.zone or ""][2] += kerb.metres * own.swept
    return dict(metres)
