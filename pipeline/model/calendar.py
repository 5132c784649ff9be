"""The cycle of working days that a plan repeats."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Frequency: TypeAlias = Literal["daily", "alternate", "weekly"]
FREQUENCIES: tuple[Frequency, ...] = ("daily", "alternate", "weekly")
"""Highest first."""

Days: TypeAlias = tuple[int, ...]
"""Working days of a cycle, counted from 1."""


@dataclass(frozen=True)
class Calendar:
    """Numbers the working days of a few weeks. Dates come when a plan is published."""

    weekdays: tuple[int, ...] = (0, 1, 2, 3, 4)
    """Those that are worked, in order. Monday is 0."""
    weeks: int = 2

    @property
    def days(self) -> Days:
        return tuple(range(1, self.weeks * len(self.weekdays) + 1))

    def week_of(self, day: int) -> int:
        """Counted from 1."""
        return (day - 1) // len(self.weekdays) + 1

    def weekday_of(self, day: int) -> int:
        return self.weekdays[(day - 1) % len(self.weekdays)]

    def day_after(self, elapsed: int) -> int | None:
        """The day that falls `elapsed` dates after the cycle's first Monday, if it is worked."""
        week, weekday = divmod(elapsed % (7 * self.weeks), 7)
        if weekday not in self.weekdays:
            return None
        return week * len(self.weekdays) + self.weekdays.index(weekday) + 1

    def patterns(self, frequency: Frequency) -> tuple[Days, ...]:
        """The sets of days that meet a frequency. Together they hold each day once."""
        period = {"daily": 1, "alternate": 2, "weekly": len(self.weekdays)}[frequency]
        return tuple(self.days[first::period] for first in range(period))


FORTNIGHT = Calendar()
"""Monday to Friday, for two weeks: the cycle of a plan that names no other."""

EVERY_DAY: Days = FORTNIGHT.days
DAY_PATTERNS: dict[Frequency, tuple[Days, ...]] = {f: FORTNIGHT.patterns(f) for f in FREQUENCIES}
