"""Fixed times, in OpenStreetMap's opening_hours notation. Wiki: Key:opening_hours/specification."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import TypeAlias

from opening_hours import OpeningHours, State, validate

from pipeline.core.units import MINUTES_PER_DAY
from pipeline.model.calendar import WEEKDAYS, MonthDay

Window: TypeAlias = tuple[int, int] | tuple[None, None]
ANY_TIME: Window = (None, None)

LEAP_YEAR = 2024
MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
"""Any month, as part of a pattern that ignores case."""

# The library would guess these: it is told neither the place nor the school year.
_NOT_ON_A_CLOCK = re.compile(r"(?i)sunrise|sunset|dawn|dusk|\bSH\b|:\d\d\+")


def is_when(text: str) -> bool:
    return text.isascii() and not _NOT_ON_A_CLOCK.search(text) and validate(text)


def years_in(text: str) -> list[int]:
    return [int(year) for year in re.findall(r"(?<![\d:])(?:19|20)\d\d(?![\d:])", _plain(text))]


def names_months(text: str) -> bool:
    return bool(re.search(rf"(?i){MONTH}|easter", _plain(text)))


def counts_from_months_end(text: str) -> bool:
    """As `Fr[-1]` does: that is a month's fourth Friday or its fifth, by the year."""
    return bool(re.search(r"[\[,] ?-\d", _plain(text)))


def names_weeks_of_month(text: str) -> bool:
    return "[" in _plain(text)


def names_week_numbers(text: str) -> bool:
    return "week" in _plain(text).lower()


@lru_cache(maxsize=2048)
def windows_by_date(
    text: str, first_year: int, last_year: int
) -> Mapping[date, tuple[Window, ...]]:
    """A window belongs to the date on which it opens. Public holidays are left to the calendar."""
    start, end = datetime(first_year, 1, 1), datetime(last_year + 1, 1, 1)
    margin, notation = timedelta(2), OpeningHours(unambiguous(text))
    found: dict[date, tuple[Window, ...]] = defaultdict(tuple)
    for opens, closes, state, _ in notation.intervals(start - margin, end + margin):
        if state != State.CLOSED:
            for day, window in _by_day(opens, closes or end + margin):
                if first_year <= day.year <= last_year:
                    found[day] += (window,)
    return dict(found)


def weekdays_in(text: str) -> tuple[int, ...]:
    """Monday is 0. Empty unless the text is only weekdays, such as `Mo-Fr` or `Mo,We,Sa`."""
    text = text.replace(" ", "")
    day = f"(?:{'|'.join(WEEKDAYS)})"
    if not re.fullmatch(rf"{day}(?:[-,]{day})*", text) or not validate(text):
        return ()
    return tuple(sorted({when.weekday() for when in windows_by_date(text, LEAP_YEAR, LEAP_YEAR)}))


def part_of_year(text: str) -> frozenset[MonthDay]:
    """Empty unless the text is only months and their days, such as `Oct 15-Dec 15`."""
    if not re.fullmatch(rf"(?i)(?:{MONTH}|\d\d?(?!\d)|[-, ])+", text) or not validate(text):
        return frozenset()
    return frozenset((d.month, d.day) for d in windows_by_date(text, LEAP_YEAR, LEAP_YEAR))


def unambiguous(text: str) -> str:
    """The library takes the end of `Apr-Nov Mo[1]` for one date: November's first Monday."""
    is_range_of_dates = re.search(rf"(?i)\] ?- ?(?:{MONTH})", text)
    return text if is_range_of_dates else re.sub(r"\[(-?\d)\]", r"[\1,\1]", text)


def _plain(text: str) -> str:
    return re.sub(r'"[^"]*"', "", text)


def _by_day(opens: datetime, closes: datetime) -> list[tuple[date, Window]]:
    first = opens.hour * 60 + opens.minute
    last = first + (closes - opens) // timedelta(minutes=1)
    if last - first < MINUTES_PER_DAY:
        return [(opens.date(), (first, last))]
    # The library joins whole days that follow each other, and each of them is a sweep.
    days: list[tuple[date, Window]] = []
    for n, midnight in enumerate(range(0, last, MINUTES_PER_DAY)):
        window = max(first - midnight, 0), min(last - midnight, MINUTES_PER_DAY)
        is_whole = window == (0, MINUTES_PER_DAY)
        days.append((opens.date() + timedelta(n), ANY_TIME if is_whole else window))
    return days
