"""Which day of the cycle a date is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import count
from typing import Self
from zoneinfo import ZoneInfo

from app.models import CalendarRow
from app.models.base import utc_now
from pipeline.model.calendar import FORTNIGHT
from pipeline.model.calendar import Calendar as Cycle


@dataclass(frozen=True)
class Calendar:
    time_zone: str
    cycle_start: date
    """A Monday that is day 1."""
    days_off: frozenset[date] = frozenset()
    extra_days: Mapping[date, int] = field(default_factory=dict, hash=False)
    """Dates that are worked as the given day of the cycle, whatever they would have been."""
    cycle: Cycle = FORTNIGHT

    @classmethod
    def of(cls, row: CalendarRow) -> Self:
        extra = {date.fromisoformat(text): day for text, day in row.extra_days.items()}
        days_off = frozenset(map(date.fromisoformat, row.days_off))
        return cls(row.time_zone, row.cycle_start, days_off, extra)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.time_zone))

    def today(self) -> date:
        return self.local(utc_now()).date()

    def day_of(self, when: date) -> int | None:
        """None where nobody works. A day off does not shift the days after it."""
        if when in self.extra_days:
            return self.extra_days[when]
        if when in self.days_off:
            return None
        return self.cycle.day_after((when - self.cycle_start).days)

    def next_working_day(self, after: date) -> date:
        return next(when for n in count(1) if self.day_of(when := after + timedelta(n)))

    def working_days(self, after: date, until: date) -> int:
        """How many dates later than `after`, up to and including `until`, are worked."""
        span = range(1, (until - after).days + 1)
        return sum(self.day_of(after + timedelta(n)) is not None for n in span)


def solar_time_zone(longitude: float) -> str:
    """Near enough to the real one that the date changes at night. These names invert the sign."""
    hours = round(longitude / 15)
    return f"Etc/GMT{-hours:+d}" if hours else "UTC"


def first_monday(published: date) -> date:
    """The cycle starts in the week of publication, or in the next one from a weekend."""
    weekday = published.weekday()
    return published + timedelta(7 - weekday if weekday > 4 else -weekday)
