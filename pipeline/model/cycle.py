"""Fits a calendar to what the settings ask of it, and finds the days on which a time falls."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache, partial
from typing import Literal

from pipeline.core.errors import InputError
from pipeline.model import when as notation
from pipeline.model.calendar import WEEKS_IN_MONTH, Calendar, Frequency, MonthDay, Visit
from pipeline.model.seasons import SAMPLE_YEARS, YEAR, dates_in, find_seasons

MOST_WEEKS = 8
MOST_DATES = 732
_ANY_MONDAY = date(2024, 1, 1)


@dataclass(frozen=True)
class Asked:
    """All in the settings that bears on the cycle."""

    weekdays: tuple[int, ...]
    weeks: int | Literal["month"]
    seasons: tuple[tuple[str, str, bool], ...]
    """Each one's name, its dates, and whether it is swept."""
    dates: tuple[date, ...]
    whens: tuple[str, ...]
    frequencies: frozenset[Frequency]
    """Empty where only fixed times are swept."""


@lru_cache(maxsize=32)
def fit_cycle(asked: Asked) -> Calendar:
    """The calendar as set, made longer or given seasons where a rule needs that.

    Raises InputError for a fixed time that no such calendar can hold.
    """
    named = _worked_dates(asked)
    if asked.dates or any(map(notation.years_in, asked.whens)):
        return _listed(asked, named)
    for when in filter(notation.counts_from_months_end, asked.whens):
        raise InputError("calendar.does_not_repeat", when=when)
    weeks = _weeks(asked)
    varying = [when for when in asked.whens if _varies(when)]
    return replace(weeks, seasons=find_seasons(named, varying, partial(_slot, weeks)))


@lru_cache(maxsize=4096)
def visits_of(when: str, calendar: Calendar) -> tuple[tuple[Visit, ...], tuple[date, ...]]:
    """The visits that a fixed time asks for, and its first date on each weekday that is not worked.

    In a list of dates, those left out of the list count as not worked too.
    """
    if calendar.dates:
        years = notation.years_in(when)
        first, last = calendar.dates[0], calendar.dates[-1]
        table = notation.windows_by_date(when, min([first.year, *years]), max([last.year, *years]))
        due = [
            Visit(day, *window)
            for day, on in enumerate(calendar.dates, 1)
            for window in table.get(on, ())
        ]
        lost = table.keys() - set(calendar.dates)
        idle = [on for on in lost if (years or first <= on <= last) and _in_season(calendar, on)]
    else:
        sample = SAMPLE_YEARS if calendar.seasons else (SAMPLE_YEARS[0], SAMPLE_YEARS[0])
        table = notation.windows_by_date(when, *sample)
        days = {on: _days_on(calendar)[on] for on in table}
        by_slot = {_place(calendar, day): table[on] for on, day in days.items() if day}
        due = [
            Visit(day, *window)
            for day in calendar.days
            for window in by_slot.get(_place(calendar, day), ())
        ]
        idle = [on for on in table if on.weekday() not in calendar.weekdays]
    firsts = {on.weekday(): on for on in sorted(idle, reverse=True)}
    return tuple(due), tuple(sorted(firsts.values()))


def _worked_dates(asked: Asked) -> dict[MonthDay, str | None]:
    named: dict[MonthDay, str | None] = dict.fromkeys(YEAR)
    taken: dict[MonthDay, str] = {}
    for name, dates, swept in asked.seasons:
        for day in sorted(notation.part_of_year(dates)):
            if day in taken:
                raise InputError("calendar.seasons_overlap", one=taken[day], other=name)
            taken[day] = named[day] = name
            if not swept:
                del named[day]
    if not named:
        raise InputError("calendar.no_days")
    return named


def _weeks(asked: Asked) -> Calendar:
    of_month = next(filter(notation.names_weeks_of_month, asked.whens), None)
    numbered = next(filter(notation.names_week_numbers, asked.whens), None)
    if asked.weeks == "month" or (of_month and asked.weeks <= 2):
        return Calendar(asked.weekdays, WEEKS_IN_MONTH, "month")
    if numbered and asked.weeks <= 2:
        return Calendar(asked.weekdays, 2, "parity")
    if clash := of_month or numbered:
        raise InputError("calendar.other_weeks", when=clash, weeks=asked.weeks)
    apart = 4 if "monthly" in asked.frequencies else 2 if "fortnightly" in asked.frequencies else 1
    longer = math.lcm(asked.weeks, apart)
    return Calendar(asked.weekdays, longer if longer <= MOST_WEEKS else asked.weeks)


def _listed(asked: Asked, named: dict[MonthDay, str | None]) -> Calendar:
    dates = set(asked.dates)
    if not dates:
        years = [year for when in asked.whens for year in notation.years_in(when)]
        span = min(years), min(max(years), min(years) + MOST_DATES // 12)
        if asked.frequencies:
            dates = set(dates_in(*span))
        for when in asked.whens:
            dates.update(notation.windows_by_date(when, *span))
        dates = {on for on in dates if on.weekday() in asked.weekdays}
    listed = tuple(sorted(on for on in dates if (on.month, on.day) in named))
    if not listed:
        raise InputError("calendar.no_days")
    if len(listed) > MOST_DATES:
        raise InputError("calendar.too_many_dates", count=len(listed), most=MOST_DATES)
    weekdays = tuple(sorted({on.weekday() for on in listed}))
    seasons = find_seasons(named, (), date.weekday)
    return Calendar(weekdays, WEEKS_IN_MONTH, "month", seasons, listed)


def _varies(when: str) -> bool:
    """Whether it might mean one thing in a week of the cycle, and another when that comes again."""
    return notation.names_months(when) or notation.names_week_numbers(when) or "+" in when


def _slot(weeks: Calendar, on: date) -> Hashable:
    day = weeks.day_on(on, _ANY_MONDAY)
    return _place(weeks, day) if day else on


def _place(calendar: Calendar, day: int) -> Hashable:
    """Weeks that are counted from a chosen Monday are all alike to a fixed time."""
    week = 0 if calendar.counting == "weeks" else calendar.week_of(day)
    return calendar.season_of(day), week, calendar.weekday_of(day)


def _in_season(calendar: Calendar, on: date) -> bool:
    return not calendar.seasons or any(season.holds(on) for season in calendar.seasons)


@lru_cache(maxsize=8)
def _days_on(calendar: Calendar) -> dict[date, int | None]:
    return {on: calendar.day_on(on, _ANY_MONDAY) for on in dates_in(*SAMPLE_YEARS)}
