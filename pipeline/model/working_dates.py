"""Puts a cycle on real dates, with the country's public holidays."""

from collections.abc import Container
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Literal, TypeAlias

from pipeline.model.calendar import Calendar

HolidayRule: TypeAlias = Literal["skip", "next_day"]

_LONGEST_SLIDE = 28


@lru_cache(maxsize=16)
def public_holidays(country: str | None, region: str | None = None) -> Container[date]:
    """Raises NotImplementedError for an ISO 3166 code that the library does not know."""
    if country is None:
        return frozenset()
    import holidays  # A tenth of a second, which most plans need not pay.

    return holidays.country_holidays(country, subdiv=region)


def day_worked_on(
    calendar: Calendar, on: date, first_monday: date, holidays: Container[date], rule: HolidayRule
) -> int | None:
    """The day of the cycle whose work is done on a date, if any is.

    With `next_day`, a holiday's work is done on the next date, and that date's on the one after,
    until a date that would have been free takes up the delay.
    """
    if on in holidays:
        return None
    if rule == "skip":
        return calendar.day_on(on, first_monday)
    waiting: list[int] = []
    done = None
    for before in range(_LONGEST_SLIDE, -1, -1):
        when = on - timedelta(before)
        if day := calendar.day_on(when, first_monday):
            waiting.append(day)
        done = waiting.pop(0) if waiting and when not in holidays else None
    return done


def moment_of(on: date, minute: float, zone: tzinfo) -> datetime:
    """What the wall clock shows so many minutes into a date, whether or not it changes that day."""
    return datetime.combine(on, time(), zone) + timedelta(minutes=minute)


def first_monday(published: date) -> date:
    """The cycle starts in the week of publication, or in the next one from a weekend."""
    weekday = published.weekday()
    return published + timedelta(7 - weekday if weekday > 4 else -weekday)
