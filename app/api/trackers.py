"""What only planners see of GPS: the devices' keys, where vehicles are, and their traces."""

import datetime as dt
import secrets
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import AwareDatetime, BaseModel, Field
from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.accounts.tokens import digest
from app.api.crew_deps import Day, Site
from app.api.deps import ConfigDep, PlanDep, Planner, SessionDep
from app.api.positions import IntakeDep, Vehicle
from app.api.schemas import Body
from app.crews.publishing import calendar_of
from app.database import rows_changed
from app.models import Position, SweptDay, TraceDay, Tracker
from app.models.audit import record
from app.models.base import utc_now
from app.problems import Problem
from app.tracking.positions import erase, trace_of
from app.tracking.results import days_on
from pipeline.model.plan import Point

router = APIRouter(prefix="/plans/{plan_id}", tags=["gps"])


class TrackerCreate(Body):
    vehicle: Vehicle


class TrackerPublic(BaseModel):
    vehicle: str
    created_at: dt.datetime
    last_seen: dt.datetime | None


class Trackers(BaseModel):
    items: list[TrackerPublic]
    kept_days: float = Field(description="For how long positions are kept.")


class NewKey(BaseModel):
    vehicle: str
    key: str = Field(description="The device's identifier. It is shown only now.")
    url: str = Field(description="Where the device sends its positions.")


class Whereabouts(BaseModel):
    vehicle: str
    at: dt.datetime
    location: Point
    kmh: float | None
    heading: float | None


class Fleet(BaseModel):
    now: dt.datetime
    vehicles: list[Whereabouts]


class TracePublic(BaseModel):
    vehicle: str
    erased: bool = Field(description="Its positions are past the time for which they are kept.")
    times: list[dt.datetime]
    line: list[Point]


@router.get("/trackers")
def list_trackers(_: Planner, row: PlanDep, session: SessionDep, config: ConfigDep) -> Trackers:
    """The vehicles whose devices have a key."""
    latest = select(TraceDay.vehicle, func.max(TraceDay.last_second)).group_by(TraceDay.vehicle)
    seen = {v: _moment(s) for v, s in session.execute(latest.filter_by(lineage_id=row.lineage_id))}
    own = select(Tracker).filter_by(lineage_id=row.lineage_id).order_by(Tracker.vehicle)
    items = [
        TrackerPublic(vehicle=t.vehicle, created_at=t.created_at, last_seen=seen.get(t.vehicle))
        for t in session.scalars(own)
    ]
    return Trackers(items=items, kept_days=config.position_days)


@router.post("/trackers", status_code=201)
def create_tracker(
    user: Planner,
    row: PlanDep,
    given: TrackerCreate,
    session: SessionDep,
    site: Site,
    intake: IntakeDep,
) -> NewKey:
    """Give a vehicle's device a key, in place of any that it had. The plan must be published."""
    calendar_of(session, row.lineage_id)
    key = secrets.token_hex(12)  # 96 bits, and still short enough to type on a phone
    own = {"lineage_id": row.lineage_id, "vehicle": given.vehicle}
    session.merge(Tracker(**own, key_hash=digest(key), created_at=utc_now()))
    record(session, user.name, "tracker.create", row.id, f"{row.name} · {given.vehicle}")
    session.commit()
    intake.keys_changed()
    return NewKey(vehicle=given.vehicle, key=key, url=f"{site.rstrip('/')}/api/v1/osmand")


@router.delete("/trackers", status_code=204)
def revoke_tracker(
    user: Planner, row: PlanDep, vehicle: str, session: SessionDep, intake: IntakeDep
) -> None:
    """Its key stops working. What it has sent stays."""
    own = delete(Tracker).filter_by(lineage_id=row.lineage_id, vehicle=vehicle)
    if not rows_changed(session, own):
        raise Problem(404, "gps.no_such_tracker")
    record(session, user.name, "tracker.revoke", row.id, f"{row.name} · {vehicle}")
    session.commit()
    intake.keys_changed()


@router.get("/vehicles")
def read_vehicles(_: Planner, row: PlanDep, session: SessionDep, date: Day | None = None) -> Fleet:
    """Each vehicle's last position on a date, by default today."""
    when = date or calendar_of(session, row.lineage_id).today()
    is_last = (
        (TraceDay.lineage_id == Position.lineage_id)
        & (TraceDay.vehicle == Position.vehicle)
        & (TraceDay.last_second == Position.second)
    )
    last = select(Position).join(TraceDay, is_last).order_by(Position.vehicle)
    last = last.where(TraceDay.lineage_id == row.lineage_id, TraceDay.date == when)
    vehicles = [
        Whereabouts(vehicle=p.vehicle, at=_moment(p.second), location=(p.longitude, p.latitude),
                    kmh=p.kmh, heading=p.heading)
        for p in session.scalars(last)
    ]  # fmt: skip
    return Fleet(now=utc_now(), vehicles=vehicles)


@router.get("/trace")
def read_trace(
    user: Planner,
    row: PlanDep,
    session: SessionDep,
    vehicle: str,
    date: Day,
    start: Annotated[AwareDatetime | None, Query(alias="from")] = None,
    end: Annotated[AwareDatetime | None, Query(alias="to")] = None,
) -> TracePublic:
    """One vehicle's positions on a date, or a part of it. The audit log notes who asked."""
    day = _day(session, row.lineage_id, date, vehicle)
    trace = trace_of(
        session, day, start.timestamp() if start else 0, (end or utc_now()).timestamp()
    )
    record(session, user.name, "trace.read", row.id, f"{vehicle} · {date}")
    session.commit()
    times, line = list(map(_moment, trace.times.tolist())), trace.points.tolist()
    return TracePublic(vehicle=vehicle, erased=day.erased, times=times, line=line)


@router.delete("/trace", status_code=204)
def delete_trace(user: Planner, row: PlanDep, session: SessionDep, vehicle: str, date: Day) -> None:
    """Take back a vehicle's day, as after a wrong file: its positions, and its kerb results too."""
    day = _day(session, row.lineage_id, date, vehicle)
    if not erase(session, day):
        raise Problem(409, "api.changed_meanwhile")
    session.delete(day)
    rows_changed(session, delete(SweptDay).filter_by(lineage_id=row.lineage_id, date=date))
    record(session, user.name, "trace.delete", row.id, f"{vehicle} · {date}")
    session.commit()


def _day(session: Session, lineage_id: str, when: dt.date, vehicle: str) -> TraceDay:
    if (day := session.scalar(days_on(lineage_id, when).filter_by(vehicle=vehicle))) is None:
        raise Problem(404, "gps.no_such_trace")
    return day


def _moment(second: float) -> dt.datetime:
    return dt.datetime.fromtimestamp(second, dt.UTC)
