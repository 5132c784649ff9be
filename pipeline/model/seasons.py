"""Cuts the year into the fewest parts within which every fixed time repeats with the weeks."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from itertools import groupby
from typing import TypeAlias

from pipeline.core.errors import InputError
from pipeline.model.calendar import MonthDay, Season
from pipeline.model.when import LEAP_YEAR, Window, windows_by_date

SAMPLE_YEARS = (2020, 2031)
"""In twelve years each date of the year falls on each weekday. 2020 has a 53rd week."""

_MOST_SEASONS = 12

Signature: TypeAlias = dict[Hashable, tuple[tuple[Window, ...], ...]]
"""For each place in the weeks, the windows that each fixed time has there."""


def dates_in(first_year: int, last_year: int) -> Iterator[date]:
    first = date(first_year, 1, 1)
    return (first + timedelta(n) for n in range((date(last_year + 1, 1, 1) - first).days))


YEAR: tuple[MonthDay, ...] = tuple((d.month, d.day) for d in dates_in(LEAP_YEAR, LEAP_YEAR))


@dataclass
class _Part:
    name: str | None
    signature: Signature
    days: set[MonthDay] = field(default_factory=set)

    def absorb(self, other: "_Part") -> bool:
        """Takes the other's days, unless some place in the weeks would then mean two things."""
        agree = all(self.signature.get(slot, due) == due for slot, due in other.signature.items())
        if agree := agree and self.name == other.name:
            self.signature |= other.signature
            self.days |= other.days
        return agree


def find_seasons(
    named: Mapping[MonthDay, str | None], whens: Sequence[str], slot_of: Callable[[date], Hashable]
) -> tuple[Season, ...]:
    """`named` has the dates that are worked, with the planner's season for each that is in one."""
    signatures = _signatures(whens, slot_of)
    # Whole months first, so that seasons end where people expect them to.
    months: list[_Part] = []
    for _, days in groupby(sorted(named), key=lambda day: day[0]):
        runs: list[_Part] = []
        for day in days:
            part = _Part(named[day], signatures[day], {day})
            if not (runs and runs[-1].absorb(part)):
                runs.append(part)
        months += runs
    parts: list[_Part] = []
    for run in months:
        if not any(part.absorb(run) for part in parts):
            parts.append(run)
    if len(parts) > _MOST_SEASONS:
        raise InputError("calendar.too_many_seasons", count=len(parts), most=_MOST_SEASONS)
    if len(parts) == 1 and len(named) == len(YEAR) and parts[0].name is None:
        return ()
    return tuple(Season(_spans(part.days), part.name) for part in parts)


def _signatures(
    whens: Sequence[str], slot_of: Callable[[date], Hashable]
) -> dict[MonthDay, Signature]:
    signatures: dict[MonthDay, Signature] = defaultdict(dict)
    tables = [windows_by_date(when, *SAMPLE_YEARS) for when in whens]
    for day in dates_in(*SAMPLE_YEARS) if whens else ():
        due = tuple(table.get(day, ()) for table in tables)
        known = signatures[day.month, day.day].setdefault(slot_of(day), due)
        if known != due:
            odd = next(when for when, a, b in zip(whens, known, due, strict=True) if a != b)
            raise InputError("calendar.does_not_repeat", when=odd)
    return signatures


def _spans(days: set[MonthDay]) -> tuple[tuple[MonthDay, MonthDay], ...]:
    runs = (list(run) for is_in, run in groupby(YEAR, key=days.__contains__) if is_in)
    return tuple((run[0], run[-1]) for run in runs)
