"""The real dates that an export lists, with the day of the cycle that is worked on each."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from pipeline.model.calendar import Calendar
from pipeline.model.plan import Plan
from pipeline.model.working_dates import day_worked_on, first_monday, public_holidays

_DATES_AHEAD = 366
_WEEK = 7


@dataclass(frozen=True)
class WorkingDates:
    """Dates that nobody works are left out. `time_zone` is an IANA name, where one is known."""

    days: Mapping[date, int]
    time_zone: str | None = None
    is_provisional: bool = False
    """They depend on when the cycle starts, and nobody has said when that is."""


def dates_ahead(
    calendar: Calendar, start: date, day_of: Callable[[date], int | None]
) -> dict[date, int]:
    """A year from `start`; or a whole list of dates, with a week for what a holiday delays."""
    count = _DATES_AHEAD
    if calendar.dates:
        start, count = calendar.dates[0], (calendar.dates[-1] - calendar.dates[0]).days + _WEEK
    span = (start + timedelta(n) for n in range(count))
    return {when: day for when in span if (day := day_of(when))}


def unpublished_dates(plan: Plan, start: date | None = None) -> WorkingDates:
    """Those that the plan would get if it were published on `start`, by default today."""
    table, calendar, first = plan.settings.calendar, plan.calendar, start or date.today()
    holidays, monday = public_holidays(table.country, table.region), first_monday(first)
    days = dates_ahead(
        calendar, first, lambda on: day_worked_on(calendar, on, monday, holidays, table.holidays)
    )
    is_anchored = calendar.dates or calendar.counting != "weeks" or calendar.weeks == 1
    return WorkingDates(days, is_provisional=not (start or is_anchored))
