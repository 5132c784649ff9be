"""The proof of service: what was ticked, what was reported, and how long each kerb has waited."""

import datetime as dt

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.calendar import Calendar
from app.crews.publishing import calendar_of
from app.crews.ticks import days_since_swept, last_swept
from app.models import CrewReport, PlanRow, Tick
from pipeline.export.tables import Cell, Table


def _local(calendar: Calendar, moment: dt.datetime | None) -> str | None:
    return calendar.local(moment).isoformat(" ", "seconds") if moment else None


def work_done(session: Session, lineage_id: str, first: dt.date, last: dt.date) -> Table:
    calendar = calendar_of(session, lineage_id)
    ticks = select(Tick.__table__).where(Tick.lineage_id == lineage_id, Tick.done)
    ticks = ticks.where(Tick.date.between(first, last))
    ticks = ticks.order_by(Tick.date, Tick.crew, Tick.ticked_at, Tick.task)
    columns = (
        "date", "crew", "name", "zone", "kind", "id", "place", "side", "metres", "ticked",
        "received", "longitude", "latitude",
    )  # fmt: skip
    rows: list[tuple[Cell, ...]] = [
        (str(t.date), t.crew, t.person, t.zone, t.kind, t.task, t.place, t.side,
         t.metres and round(t.metres, 1), _local(calendar, t.ticked_at),
         _local(calendar, t.received_at), t.longitude, t.latitude)
        for t in session.execute(ticks)
    ]  # fmt: skip
    return Table("work_done", columns, rows)


def reports(session: Session, lineage_id: str, first: dt.date, last: dt.date) -> Table:
    calendar = calendar_of(session, lineage_id)
    made = select(CrewReport).filter_by(lineage_id=lineage_id)
    made = made.where(CrewReport.date.between(first, last)).order_by(CrewReport.reported_at)
    columns = (
        "date", "crew", "kind", "street", "note", "reported", "resolved", "longitude", "latitude",
    )  # fmt: skip
    rows: list[tuple[Cell, ...]] = [
        (str(r.date), r.crew, r.kind, r.street, r.note, _local(calendar, r.reported_at),
         _local(calendar, r.resolved_at), r.longitude, r.latitude)
        for r in session.scalars(made)
    ]  # fmt: skip
    return Table("reports", columns, rows)


def waits(session: Session, row: PlanRow, when: dt.date) -> Table:
    """Each kerb that the plan sweeps, as things stood on that date."""
    last = last_swept(session, row.lineage_id, when)
    days = days_since_swept(session, row, when)
    kerbs = [kerb for kerb in load_plan(row).kerbs if kerb.id in days]
    columns = ("id", "street", "side", "zone", "metres", "frequency", "last_swept", "days_since")
    rows: list[tuple[Cell, ...]] = [
        (k.id, k.street, k.side, k.zone, round(k.metres, 1), k.frequency,
         str(last[k.id]) if k.id in last else None, days[k.id])
        for k in kerbs
    ]  # fmt: skip
    return Table("last_swept", columns, rows, "LineString", tuple(kerb.line for kerb in kerbs))
