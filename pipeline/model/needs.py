"""When a kerb must be swept, as the stages see it: a choice among sets of visits."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TypeAlias

from pipeline.core.units import MINUTES_PER_DAY
from pipeline.model.calendar import FREQUENCIES, Calendar, Days, Frequency, Visit
from pipeline.model.cycle import visits_of
from pipeline.model.settings import Settings, minute_of_day

Seasonal: TypeAlias = tuple[tuple[str, Frequency | None], ...]
"""The frequency in each named season that has its own. None: not swept then."""

Hours: TypeAlias = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Need:
    """Equal needs are one object, so it is cheap to group kerbs by theirs."""

    frequency: Frequency
    """The highest in any season. For fixed times, the lowest that is as often."""
    choices: tuple[tuple[Visit, ...], ...]
    """Any one of these meets the need. There is one for fixed times, and for daily work."""
    is_fixed: bool = False
    """Whether a rule gave the days, so that the planner chose none."""

    @cached_property
    def patterns(self) -> tuple[Days, ...]:
        """The days of as many choices as share none: the beats that one sweeper can hold."""
        taken: list[Days] = []
        for choice in self.choices:
            days = tuple(sorted({visit.day for visit in choice}))
            if all(set(days).isdisjoint(other) for other in taken):
                taken.append(days)
        return tuple(taken)


@lru_cache(maxsize=1024)
def counted_need(
    calendar: Calendar, frequency: Frequency, seasonal: Seasonal = (), hours: Hours = ()
) -> Need:
    """`hours` are those of the shifts that each sweep it; with none, any time will do."""
    own = dict(seasonal)
    on_day = {
        day: own.get(season.name or "", frequency) if season else frequency
        for day in calendar.days
        for season in [calendar.season_of(day)]
    }
    used = [f for f in FREQUENCIES if f in on_day.values()]
    sets = {f: [set(days) for days in calendar.choices(f)] for f in used}
    choices = (
        tuple(
            Visit(day, *window)
            for day, f in on_day.items()
            if f and day in sets[f][n % len(sets[f])]
            for window in hours or [(None, None)]
        )
        for n in range(max(map(len, sets.values()), default=1))
    )
    return Need(used[0] if used else frequency, tuple(dict.fromkeys(choices)))


@lru_cache(maxsize=4096)
def fixed_need(calendar: Calendar, visits: tuple[Visit, ...]) -> Need:
    days = len({visit.day for visit in visits})
    enough = [f for f in FREQUENCIES if len(calendar.choices(f)[0]) >= days]
    least = min(enough, key=lambda f: len(calendar.choices(f)[0]))
    return Need(least, (visits,), is_fixed=True)


@dataclass(frozen=True, slots=True)
class Timing:
    """What rules say of when a kerb is swept, beyond one frequency for the whole year."""

    visits: tuple[Visit, ...] | None = None
    """Fixed by `when`. They take the place of any frequency."""
    seasonal: Seasonal = ()
    shifts: tuple[int, ...] = ()
    """Places in the calendar's list of shifts, from 0. Empty: the first."""

    def need(self, frequency: Frequency, settings: Settings) -> Need:
        if self.visits is not None:
            return fixed_need(settings.cycle, self.visits)
        shifts = settings.calendar.shifts
        hours = tuple(shifts[n].hours for n in self.shifts or (0,)) if shifts else ()
        return counted_need(settings.cycle, frequency, self.seasonal, hours)


def night_minutes(settings: Settings) -> int:
    """How long after midnight the night's work goes on, up to the start of the next day's."""
    hours = [shift.hours for shift in settings.calendar.shifts] + [
        (visit.opens, visit.closes)
        for when in {rule.when for rule in settings.rules if rule.when}
        for visit in visits_of(when, settings.cycle)[0]
        if visit.opens is not None and visit.closes is not None
    ]
    if not (settings.calendar.shifts or settings.streets.only_listed):
        starts = (minute_of_day(crew.start_time) for crew in (settings.sweepers, settings.machine))
        hours += [(start, start) for start in starts]
    latest = max((end - MINUTES_PER_DAY for _, end in hours), default=0)
    return max(0, min([latest, *(start for start, _ in hours)]))
