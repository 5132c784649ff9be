"""When, in a vehicle's working hours, the time in a condition holds. Wiki: Key:opening_hours."""

import calendar
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from opening_hours import OpeningHours, State, validate

from pipeline.core.units import MINUTES_PER_DAY
from pipeline.model.when import MONTH, unambiguous

Minutes: TypeAlias = NDArray[np.bool_] | np.bool_
"""One truth value for each working minute, or one for them all."""

DAYS_AHEAD = 366
_LONGEST_TEXT = 255
_MONTHS = MONTH.title().split("|")
_SUN = re.compile("(?i)sunrise|sunset|dawn|dusk")
_DATE = rf"\d{{4}} (?:{MONTH}) \d\d?"
_SCHOOL_HOLIDAYS_OFF = re.compile(r"(?i)(?:^|;)\s*(?:[ps]h\s*,\s*)*[ps]h\s+(?:off|closed)")


@dataclass(frozen=True)
class WorkingHours:
    """From `start` to `end` minutes after each working day's midnight, for a year from `first_day`.

    `end` may lie in the next day. Public holidays are taken not to be worked.
    """

    weekdays: tuple[int, ...]
    start: int
    end: int
    first_day: date
    place: tuple[float, float] | None = None
    """Longitude and latitude, for sunrise and sunset."""
    part_of_year: frozenset[tuple[int, int]] | None = None
    """The months and days that are worked, if not all."""


class Holds(NamedTuple):
    """When a condition is known to hold, and when it might."""

    surely: Minutes
    perhaps: Minutes


ALWAYS, NEVER = Holds(np.True_, np.True_), Holds(np.False_, np.False_)
UNKNOWN = Holds(np.False_, np.True_)


def is_time(text: str) -> bool:
    """Whether `time_holds` can read it."""
    return len(text) <= _LONGEST_TEXT and text.isascii() and validate(standard_form(text))


@lru_cache(maxsize=256)
def time_holds(text: str, hours: WorkingHours | None) -> Holds:
    """UNKNOWN for text that is no time, or where there are no hours to compare it with."""
    if hours is None or not is_time(text):
        return UNKNOWN
    text = standard_form(text)
    if re.search(r"(?i)\bsh\b", _SCHOOL_HOLIDAYS_OFF.sub("", text)):
        return UNKNOWN  # The map does not say when school holidays are.
    surely, perhaps = _timetable(text, hours)
    # By the standard a later rule replaces an earlier one, but mappers mean "7-9; 16-18" as both.
    rules = text.split(";")
    if len(rules) > 1 and not re.search(
        r"(?i)\b(off|closed)\b", _SCHOOL_HOLIDAYS_OFF.sub("", text)
    ):
        for rule in filter(validate, rules):
            perhaps = perhaps | _timetable(rule, hours).perhaps
    is_doubtful = '"' in text or re.search(r"(?i)\bsh\b", text)
    return Holds(np.False_ if is_doubtful else surely, perhaps)


def standard_form(text: str) -> str:
    """Mends the usual departures from the notation: seconds, long names and ISO dates."""
    text = re.sub(r"(\d:\d\d):\d\d", r"\1", text.strip())
    text = re.sub(
        r"(?i)\b(mo|tu|we|th|fr|sa|su)(n|es?|d|ur?s?|i|t|dnes|tur)(day)?\b",
        lambda day: day[1].title(),
        text,
    )
    text = re.sub(
        rf"(?i)\b({MONTH})(uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b",
        lambda month: month[1].title(),
        text,
    )
    text = re.sub(
        r"\b(\d{4})-(0[1-9]|1[0-2])-(\d\d)\b",
        lambda day: f"{day[1]} {_MONTHS[int(day[2]) - 1]} {day[3]}",
        text,
    )
    text = re.sub(
        rf"(?i)\b(\d{{4}} (?:{MONTH})) ?- ?(\d{{4}}) ({MONTH})\b(?! \d\d?\b(?!:))", _months, text
    )
    # Works from an hour of one day to an hour of another: the whole days, and never for sure.
    return re.sub(rf"(?i)^({_DATE}) \d\d?:\d\d ?- ?({_DATE}) \d\d?:\d\d$", r'\1-\2 "partly"', text)


def _months(span: re.Match[str]) -> str:
    last = calendar.monthrange(int(span[2]), _MONTHS.index(span[3].title()) + 1)[1]
    return f"{span[1]} 01-{span[2]} {span[3]} {last}"


def _timetable(text: str, hours: WorkingHours) -> Holds:
    # Finding the time zone takes a quarter of a second, so only the sun is worth it.
    place = hours.place[::-1] if hours.place and _SUN.search(text) else None
    start = datetime.combine(hours.first_day, datetime.min.time())
    days = DAYS_AHEAD + hours.end // MINUTES_PER_DAY
    surely, perhaps = np.zeros((2, days * MINUTES_PER_DAY), bool)
    notation = OpeningHours(unambiguous(text), coords=place, auto_country=False)
    for opens, closes, state, _ in notation.intervals(start, start + timedelta(days)):
        if state != State.CLOSED:
            first, last = (
                time and (time.replace(tzinfo=None) - start) // timedelta(minutes=1)
                for time in (opens, closes)
            )
            surely[first:last], perhaps[first:last] = state == State.OPEN, True
    worked = _working_minutes(hours)
    return Holds(surely[worked], perhaps[worked])


@lru_cache(maxsize=4)
def _working_minutes(hours: WorkingHours) -> NDArray[np.int64]:
    days = np.arange(DAYS_AHEAD)
    worked = days[np.isin((days + hours.first_day.weekday()) % 7, hours.weekdays)]
    if hours.part_of_year is not None:
        dates = (hours.first_day + timedelta(days) for days in worked.tolist())
        worked = worked[[(day.month, day.day) in hours.part_of_year for day in dates]]
    minutes = np.add.outer(worked * MINUTES_PER_DAY, np.arange(hours.start, hours.end))
    return np.asarray(minutes.ravel(), np.int64)
