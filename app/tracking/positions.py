"""Stores positions, reads them back as traces, and erases them."""

import datetime as dt
import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import ColumnElement, Connection, case, delete, select, update
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from app.crews.calendar import Calendar
from app.database import rows_changed
from app.models import Position, TraceDay
from app.models.base import Base, utc_now
from pipeline.tracking.traces import Fix, Trace, is_sound

CLOCK_AHEAD_SECONDS = 600


class Arrival(NamedTuple):
    """Fixes of one vehicle on one working date."""

    lineage_id: str
    date: dt.date
    vehicle: str
    fixes: list[Fix]


DayKey = tuple[str, dt.date, str]


def arrivals_of(
    lineage_id: str, calendar: Calendar, vehicle: str, fixes: Iterable[Fix]
) -> list[Arrival]:
    """Without the fixes that have no place, or that are from the future."""
    latest, dates = utc_now().timestamp() + CLOCK_AHEAD_SECONDS, dict[dt.date, list[Fix]]()
    for fix in fixes:
        if is_sound(fix) and fix.time <= latest:
            when = calendar.working_date(dt.datetime.fromtimestamp(fix.time, dt.UTC))
            dates.setdefault(when, []).append(fix)
    return [Arrival(lineage_id, when, vehicle, own) for when, own in dates.items()]


def insert_into(connection: Connection, table: type[Base]) -> sqlite.Insert | postgresql.Insert:
    """An INSERT that can say what to do about a conflict."""
    return sqlite.insert(table) if connection.dialect.name == "sqlite" else postgresql.insert(table)


def store(connection: Connection, arrivals: Sequence[Arrival]) -> set[DayKey]:
    """Returns the days that took their fixes: all but those whose positions have been erased."""
    days: dict[DayKey, list[Fix]] = {}
    # One order on all servers, so that their transactions cannot deadlock.
    for arrival in sorted(arrivals, key=lambda arrival: arrival[:3]):
        days.setdefault(arrival[:3], []).extend(arrival.fixes)
    if not days:
        return set()
    insert, now = insert_into(connection, TraceDay), utc_now()
    first, last = insert.excluded.first_second, insert.excluded.last_second
    upsert = insert.on_conflict_do_update(
        index_elements=("lineage_id", "date", "vehicle"),
        set_={
            "first_second": case(
                (first < TraceDay.first_second, first), else_=TraceDay.first_second
            ),
            "last_second": case((last > TraceDay.last_second, last), else_=TraceDay.last_second),
            "written_at": insert.excluded.written_at,
            "revision": TraceDay.revision + 1,
        },
        where=~TraceDay.erased,
    ).returning(TraceDay.lineage_id, TraceDay.date, TraceDay.vehicle)
    spans = [
        {"lineage_id": lineage_id, "date": when, "vehicle": vehicle, "written_at": now,
         "revision": 1, "first_second": int(min(fixes).time), "last_second": int(max(fixes).time)}
        for (lineage_id, when, vehicle), fixes in days.items()
    ]  # fmt: skip
    taken: set[DayKey] = {(row[0], row[1], row[2]) for row in connection.execute(upsert, spans)}
    rows = [_row(key, fix) for key, fixes in days.items() if key in taken for fix in sorted(fixes)]
    if rows:
        connection.execute(insert_into(connection, Position).on_conflict_do_nothing(), rows)
    return taken


def _row(key: DayKey, fix: Fix) -> dict[str, Any]:
    kmh, heading, brooms = (v if math.isfinite(v) and v >= 0 else None for v in fix[3:])
    return {
        "lineage_id": key[0], "vehicle": key[2], "second": int(fix.time), "longitude": fix.lon,
        "latitude": fix.lat, "kmh": kmh, "heading": heading,
        "brooms": None if brooms is None else bool(brooms),
    }  # fmt: skip


def _of_day(day: TraceDay) -> ColumnElement[bool]:
    own = (Position.lineage_id == day.lineage_id) & (Position.vehicle == day.vehicle)
    return own & Position.second.between(day.first_second, day.last_second)


def trace_of(session: Session, day: TraceDay, start: float = 0, end: float = 2**40) -> Trace:
    """The day's fixes, or those between two times."""
    columns = select(
        Position.second, Position.longitude, Position.latitude, Position.kmh, Position.heading,
        Position.brooms,
    )  # fmt: skip
    rows = session.execute(
        columns.where(_of_day(day), Position.second.between(int(start), int(end)))
    )
    return Trace.of(day.vehicle, np.array(list(map(tuple, rows)), float))


def erase(session: Session, day: TraceDay) -> bool:
    """Deletes a day's positions, unless more have arrived since it was read."""
    key = {"lineage_id": day.lineage_id, "date": day.date, "vehicle": day.vehicle}
    unchanged = update(TraceDay).filter_by(**key, revision=day.revision)
    if not rows_changed(session, unchanged.values(erased=True)):
        return False
    connection = session.connection()
    if connection.dialect.name == "sqlite":  # Or they would stay legible in the file's free pages.
        connection.exec_driver_sql("PRAGMA secure_delete = ON")
    rows_changed(session, delete(Position).where(_of_day(day)))
    return True
