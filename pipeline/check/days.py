"""A kerb that is swept by hand is swept in each of its shifts, on days that meet its need."""

from collections import Counter
from functools import cache

from pipeline.model.calendar import Days, Frequency
from pipeline.model.needs import Timing
from pipeline.model.plan import Plan
from pipeline.model.shifts import shift_names, shifts_due


class DayCheck:
    """A day's version of a plan may leave work out, and part of a plan may lack other shifts."""

    def __init__(self, plan: Plan, *, is_whole: bool) -> None:
        self._settings, self._calendar = plan.settings, plan.calendar
        self._is_one_day = len({day for beat in plan.beats for day in beat.days}) == 1
        self._has_every_shift = is_whole and not self._is_one_day
        self._first = shift_names(plan.settings)[0]
        self.meets, self.is_once_a_shift = cache(self._meets), cache(self._is_once_a_shift)

    def _is_once_a_shift(self, timing: Timing, shifts: tuple[str | None, ...]) -> bool:
        done = Counter(shift or self._first for shift in shifts)
        due = Counter(shifts_due(timing, self._settings))
        return done == due if self._has_every_shift else bool(done) and done <= due

    def _meets(self, timing: Timing, frequency: Frequency, days: Days) -> bool:
        """Fixed days must all be there. Any others need only be as many in each season."""
        if self._is_one_day:
            return True
        need, season_of = timing.need(frequency, self._settings), self._calendar.season_of
        asked = [{visit.day for visit in choice} for choice in need.choices]
        if need.is_fixed:
            return asked[0] <= set(days)
        given = Counter(map(season_of, days))
        return any(Counter(map(season_of, choice)) <= given for choice in asked)
