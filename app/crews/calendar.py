"""Which day of the cycle a date is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from threading import Lock
from typing import Self
from zoneinfo import ZoneInfo

from cachetools import LRUCache, cached
from sqlalchemy import select
from sqlalchemy.orm import Session, object_session

from app.models import CalendarRow, PlanRow
from app.models.base import utc_now
from pipeline.model.calendar import FORTNIGHT
from pipeline.model.calendar import Calendar as Cycle
from pipeline.model.cycle import MOST_DATES
from pipeline.model.needs import night_minutes
from pipeline.model.settings import CalendarTable
from pipeline.model.working_dates import day_worked_on, public_holidays
from pipeline.model.working_dates import first_monday as first_monday

_USUAL = CalendarTable()


@dataclass(frozen=True)
class Calendar:
    time_zone: str
    cycle_start: date
    """A Monday that is day 1."""
    days_off: frozenset[date] = frozenset()
    extra_days: Mapping[date, int] = field(default_factory=dict, hash=False)
    """Dates that are worked as the given day of the cycle, whatever they would have been."""
    cycle: Cycle = FORTNIGHT
    table: CalendarTable = _USUAL
    """The settings that say which public holidays there are, and what becomes of their work."""
    night_minutes: int = 0
    """How long after midnight the night's work still belongs to the date before."""
    earlier: tuple[tuple[date, Cycle, CalendarTable], ...] = ()
    """Each cycle that an earlier version had, after the date on which it was replaced."""

    @classmethod
    def of(cls, row: CalendarRow) -> Self:
        extra = {date.fromisoformat(text): day for text, day in row.extra_days.items()}
        days_off = frozenset(map(date.fromisoformat, row.days_off))
        if (session := object_session(row)) is None:
            return cls(row.time_zone, row.cycle_start, days_off, extra)
        published = select(PlanRow.id, PlanRow.published_at).filter_by(lineage_id=row.lineage_id)
        published = published.where(PlanRow.published_at.is_not(None))
        published = published.order_by(PlanRow.published_at, PlanRow.version)
        cycle, table, night, earlier = FORTNIGHT, _USUAL, 0, []
        for number, (plan_id, since) in enumerate(session.execute(published).all()):
            before, (cycle, table, night) = (cycle, table), _timing_of(session, plan_id)
            if number and since and before != (cycle, table):
                earlier.append((since.astimezone(ZoneInfo(row.time_zone)).date(), *before))
        return cls(
            row.time_zone, row.cycle_start, days_off, extra, cycle, table, night, tuple(earlier)
        )

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(ZoneInfo(self.time_zone))

    def today(self) -> date:
        return self.working_date(utc_now())

    def working_date(self, moment: datetime) -> date:
        """The date whose work is being done at that moment."""
        return (self.local(moment) - timedelta(minutes=self.night_minutes)).date()

    def day_of(self, when: date) -> int | None:
        """None where nobody works. A day off does not shift the days after it."""
        in_force = ((cycle, table) for until, cycle, table in self.earlier if when < until)
        cycle, table = next(in_force, (self.cycle, self.table))
        if when in self.extra_days:
            return self.extra_days[when] if self.extra_days[when] in cycle.days else None
        if when in self.days_off:
            return None
        holidays = public_holidays(table.country, table.region)
        return day_worked_on(cycle, when, self.cycle_start, holidays, table.holidays)

    def next_working_day(self, after: date) -> date:
        """Once a list of dates has run out, simply the next date."""
        later = (after + timedelta(n) for n in range(1, MOST_DATES))
        return next(filter(self.day_of, later), after + timedelta(1))

    def working_days(self, after: date, until: date) -> int:
        """How many dates later than `after`, up to and including `until`, are worked."""
        span = range(1, (until - after).days + 1)
        return sum(self.day_of(after + timedelta(n)) is not None for n in span)


@cached(LRUCache(maxsize=256), key=lambda _, plan_id: plan_id, lock=Lock())
def _timing_of(session: Session, plan_id: str) -> tuple[Cycle, CalendarTable, int]:
    settings = session.get_one(PlanRow, plan_id).request.settings
    return settings.cycle, settings.calendar, night_minutes(settings)


def solar_time_zone(longitude: float) -> str:
    """Near enough to the real one that the date changes at night. These names invert the sign."""
    hours = round(longitude / 15)
    return f"Etc/GMT{-hours:+d}" if hours else "UTC"
