"""A published plan's working days and time zone."""

import datetime as dt
from functools import cache
from typing import Annotated, Self
from zoneinfo import available_timezones

from fastapi import APIRouter
from fastapi.exceptions import RequestValidationError
from pydantic import Field

from app.api.crew_deps import Day, ServedCrews, prepare_sheets
from app.api.deps import PlanDep, Planner, SessionDep
from app.api.schemas import Body
from app.crews.calendar import Calendar
from app.crews.publishing import calendar_of, calendar_row
from app.models.audit import record
from app.problems import Problem
from pipeline.model.cycle import MOST_DATES

router = APIRouter(prefix="/plans/{plan_id}/calendar", tags=["foreman"])

_time_zones = cache(available_timezones)


class CalendarBody(Body):
    time_zone: str = Field(max_length=64, examples=["America/Argentina/Buenos_Aires"])
    cycle_start: Day = Field(description="Any Monday that is day 1.", examples=["2027-01-04"])
    days_off: list[Day] = Field([], max_length=1000, description="Holidays.")
    extra_days: dict[Day, Annotated[int, Field(ge=1, le=MOST_DATES)]] = Field(
        {}, max_length=1000, description="Dates that are worked as the given day of the cycle."
    )

    @classmethod
    def of(cls, calendar: Calendar) -> Self:
        return cls(
            time_zone=calendar.time_zone,
            cycle_start=calendar.cycle_start,
            days_off=sorted(calendar.days_off),
            extra_days=dict(sorted(calendar.extra_days.items())),
        )


@router.get("")
def read_calendar(row: PlanDep, session: SessionDep) -> CalendarBody:
    """Until it is set, the time zone is guessed from the town's longitude."""
    return CalendarBody.of(calendar_of(session, row.lineage_id))


@router.put("")
def set_calendar(
    planner: Planner,
    row: PlanDep,
    given: CalendarBody,
    session: SessionDep,
    crews: ServedCrews = None,
) -> CalendarBody:
    """Replace the calendar, for all versions of the plan."""
    stored = calendar_row(session, row.lineage_id)
    if given.time_zone not in _time_zones():
        raise Problem(422, "crew.unknown_time_zone", name=given.time_zone)
    if weekday := given.cycle_start.weekday():
        dates = {"date": given.cycle_start, "monday": given.cycle_start - dt.timedelta(weekday)}
        raise Problem(422, "crew.cycle_starts_on_monday", **{k: str(v) for k, v in dates.items()})
    if both := set(given.days_off) & set(given.extra_days):
        raise Problem(422, "crew.off_and_extra", date=str(min(both)))
    last = len(Calendar.of(stored).cycle.days)
    for date, day in given.extra_days.items():
        if day > last:
            fault = {"type": "less_than_equal", "input": day, "ctx": {"le": last}}
            raise RequestValidationError([fault | {"loc": ("body", "extra_days", str(date))}])
    stored.time_zone, stored.cycle_start = given.time_zone, given.cycle_start
    stored.days_off = sorted({str(date) for date in given.days_off})
    stored.extra_days = {str(date): day for date, day in given.extra_days.items()}
    record(session, planner.name, "calendar.change", row.id, row.name)
    session.commit()
    prepare_sheets(crews, row.lineage_id)
    return CalendarBody.of(Calendar.of(stored))
