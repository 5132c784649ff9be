"""The cycle of working days that a plan repeats."""

import math
from dataclasses import dataclass
from datetime import date
from functools import cached_property, lru_cache
from itertools import combinations, pairwise
from typing import Any, Literal, TypeAlias

Frequency: TypeAlias = Literal[
    "daily", "three_a_week", "alternate", "twice_a_week", "weekly", "fortnightly", "monthly"
]
FREQUENCIES: tuple[Frequency, ...] = (
    "daily", "three_a_week", "alternate", "twice_a_week", "weekly", "fortnightly", "monthly",
)  # fmt: skip
"""Highest first, on a week of five days."""

Days: TypeAlias = tuple[int, ...]
"""Working days of a cycle, counted from 1."""

MonthDay: TypeAlias = tuple[int, int]
Counting: TypeAlias = Literal["weeks", "month", "parity"]

WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")
WEEKS_IN_MONTH = 5


@dataclass(frozen=True, slots=True)
class Visit:
    """A sweep that is due on a day of the cycle.

    The window is in minutes after that day's midnight on the wall clock, so a clock change does
    not move it. It runs past 1440 at night, and is None where any time will do.
    """

    day: int
    opens: int | None = None
    closes: int | None = None


@dataclass(frozen=True)
class Season:
    """Part of every year. Both ends of each span are in it, and no span passes New Year."""

    spans: tuple[tuple[MonthDay, MonthDay], ...]
    name: str | None = None

    def holds(self, when: date) -> bool:
        return any(first <= (when.month, when.day) <= last for first, last in self.spans)


@dataclass(frozen=True)
class Calendar:
    """Numbers the working days of a few weeks, season after season, or a list of dates."""

    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4)
    """Those that are worked, in order. Monday is 0."""
    weeks: int = 2
    counting: Counting = "weeks"
    """How a date's week is found. `weeks`: from a Monday that is chosen on publishing. `month`:
    week n holds each month's nth Monday, nth Tuesday and so on. `parity`: odd ISO weeks are 1."""
    seasons: tuple[Season, ...] = ()
    """Each has its own run of days, and a date in none is not worked. Empty: all the year."""
    dates: tuple[date, ...] = ()
    """Where given, day n is the nth of these, and nothing repeats."""

    @cached_property
    def days(self) -> Days:
        count = len(self.dates) or self._days_a_season * max(1, len(self.seasons))
        return tuple(range(1, count + 1))

    def week_of(self, day: int) -> int:
        """Counted from 1, within the day's season. For a listed date, its week of the month."""
        if self.dates:
            return _week_of_month(self.dates[day - 1])
        return (day - 1) % self._days_a_season // len(self.weekdays) + 1

    def weekday_of(self, day: int) -> int:
        if self.dates:
            return self.dates[day - 1].weekday()
        return self.weekdays[(day - 1) % len(self.weekdays)]

    def season_of(self, day: int) -> Season | None:
        if self.dates:
            return next((s for s in self.seasons if s.holds(self.dates[day - 1])), None)
        return self.seasons[(day - 1) // self._days_a_season] if self.seasons else None

    def day_after(self, elapsed: int) -> int | None:
        """The day that falls `elapsed` dates after the cycle's first Monday, if it is worked."""
        week, weekday = divmod(elapsed % (7 * self.weeks), 7)
        if weekday not in self.weekdays:
            return None
        return week * len(self.weekdays) + self.weekdays.index(weekday) + 1

    def day_on(self, when: date, first_monday: date) -> int | None:
        """The day of the cycle that a date is, before holidays. None where nobody works."""
        if self.dates:
            return self._day_of_date.get(when)
        season = next((n for n, season in enumerate(self.seasons) if season.holds(when)), None)
        if self.counting == "weeks":
            day = self.day_after((when - first_monday).days)
        else:
            week = _week_of_month(when) if self.counting == "month" else when.isocalendar().week
            day = self.day_after(7 * (week - 1) + when.weekday())
        if day is None or (self.seasons and season is None):
            return None
        return day + (season or 0) * self._days_a_season

    def choices(self, frequency: Frequency) -> tuple[Days, ...]:
        """Every evenly spaced set of days that meets a frequency. They may overlap.

        Where the cycle cannot hold a frequency exactly, each set sweeps more often, never less.
        """
        return _choices(self, frequency)

    def patterns(self, frequency: Frequency) -> tuple[Days, ...]:
        """As many of the `choices` as share no day: the beats that one sweeper can hold."""
        return _patterns(self, frequency)

    def as_json(self) -> dict[str, Any]:
        """The member `calendar` of plan.geojson. A day's `season` is an index into `seasons`."""
        days = []
        for day in self.days:
            about: dict[str, Any] = {"day": day, "week": self.week_of(day)}
            about["weekday"] = WEEKDAYS[self.weekday_of(day)]
            if season := self.season_of(day):
                about["season"] = self.seasons.index(season)
            if self.dates:
                about["date"] = self.dates[day - 1].isoformat()
            days.append(about)
        seasons = [
            {"name": s.name, "spans": [[f"{m:02}-{d:02}" for m, d in span] for span in s.spans]}
            for s in self.seasons
        ]
        weeks = "month" if self.counting == "month" else self.weeks
        counting = "dates" if self.dates else self.counting
        return {"weeks": weeks, "counting": counting, "seasons": seasons, "days": days}

    @property
    def _days_a_season(self) -> int:
        return self.weeks * len(self.weekdays)

    @cached_property
    def _day_of_date(self) -> dict[date, int]:
        return {when: day for day, when in enumerate(self.dates, 1)}


def _week_of_month(when: date) -> int:
    return (when.day - 1) // 7 + 1


@lru_cache(maxsize=128)
def _patterns(calendar: Calendar, frequency: Frequency) -> tuple[Days, ...]:
    taken: list[Days] = []
    for days in calendar.choices(frequency):
        if all(set(days).isdisjoint(other) for other in taken):
            taken.append(days)
    return tuple(taken)


@lru_cache(maxsize=128)
def _choices(calendar: Calendar, frequency: Frequency) -> tuple[Days, ...]:
    days, week = calendar.days, len(calendar.weekdays)
    if frequency == "daily":
        return (days,)
    # The days of a month's week come in no fixed order, so there it is counted by the week.
    in_order = calendar.counting != "month" and calendar.weeks * week % 2 == 0
    if frequency == "alternate" and (calendar.dates or in_order):
        return tuple(filter(None, (days[::2], days[1::2])))
    times = {"three_a_week": 3, "alternate": math.ceil(week / 2), "twice_a_week": 2}
    sets = (
        tuple(d for d in days if calendar.week_of(d) in weeks and calendar.weekday_of(d) in on)
        for weeks in _weeks_worked(calendar, frequency)
        for on in _spread(calendar.weekdays, min(week, times.get(frequency, 1)))
    )
    found = [own for own in dict.fromkeys(sets) if own]
    # In a list of dates, some weekdays come round too seldom to serve.
    most = max(map(len, found), default=0) if calendar.dates else 0
    return tuple(own for own in found if len(own) >= 0.8 * most) or (days,)


def _weeks_worked(calendar: Calendar, frequency: Frequency) -> list[set[int]]:
    of_month = calendar.counting == "month" or bool(calendar.dates)
    apart = {"fortnightly": 2, "monthly": 4}.get(frequency)
    if apart is None:
        return [set(range(1, (WEEKS_IN_MONTH if of_month else calendar.weeks) + 1))]
    # A fifth week comes in only some months, so it is nobody's turn.
    weeks = WEEKS_IN_MONTH - 1 if of_month else calendar.weeks
    times = math.ceil(weeks / apart)
    return [
        {(first + n * weeks // times) % weeks + 1 for n in range(times)} for first in range(weeks)
    ]


def _spread(weekdays: tuple[int, ...], times: int) -> list[set[int]]:
    """Evenly spaced sets of so many weekdays, the best first. The weekend counts as a wait too."""
    waits = {
        on: [b - a for a, b in pairwise((*on, on[0] + 7))] for on in combinations(weekdays, times)
    }
    apart = [on for on in waits if min(waits[on]) > 1] or list(waits)
    # One date more than the least is allowed, so that the work can be spread over the whole week.
    longest = min(max(waits[on]) for on in apart) + 1
    ranked = sorted(apart, key=lambda on: max(waits[on]))
    return [set(on) for on in ranked if max(waits[on]) <= longest]


FORTNIGHT = Calendar()
"""Monday to Friday, for two weeks: the cycle of a plan that names no other."""

EVERY_DAY: Days = FORTNIGHT.days
DAY_PATTERNS: dict[Frequency, tuple[Days, ...]] = {f: FORTNIGHT.patterns(f) for f in FREQUENCIES}
