"""The days on which a kerb, a unit or a beat may be swept."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from pipeline.districts.unit import Unit
from pipeline.model.calendar import FORTNIGHT, FREQUENCIES, Calendar, Days, Frequency
from pipeline.model.needs import Need, counted_need
from pipeline.model.settings import Settings
from pipeline.streets.town import Town


class Turns(NamedTuple):
    """A `Need` without its hours. Only units with equal turns share a beat, unless promoted."""

    frequency: Frequency
    choices: tuple[Days, ...]
    patterns: tuple[Days, ...]
    """As many of the choices as share no day."""
    by_season: tuple[int, ...]
    """The fewest sweeps that any choice makes in each season."""
    share: float
    """Of the cycle's days."""
    is_fixed: bool

    def covers(self, other: "Turns") -> bool:
        """Whether these days serve the other's kerbs too. Fixed days and idle seasons must hold."""
        if self.is_fixed or other.is_fixed:
            return self.choices == other.choices
        pairs = zip(self.by_season, other.by_season, strict=True)
        return all(own >= asked > 0 or own == asked for own, asked in pairs)

    def rank(self) -> tuple[float, int, tuple[Days, ...]]:
        """Sorts the most frequent first."""
        return -self.share, FREQUENCIES.index(self.frequency), self.choices


def as_turns(frequency: Frequency | Turns) -> Turns:
    """A bare frequency counts on the usual fortnight."""
    if isinstance(frequency, Turns):
        return frequency
    return _without_hours(counted_need(FORTNIGHT, frequency), FORTNIGHT)


def kerb_turns(town: Town, kerb: int, settings: Settings) -> Turns:
    """`settings` are those of the kerb's zone."""
    duty = town.duties[kerb]
    key = "turns", duty.frequency or settings.frequencies.default, duty.timing
    return town.remember(key, lambda: _without_hours(town.need(kerb, settings), settings.cycle))


def shared_turns(town: Town, kerbs: Iterable[int], settings: Settings) -> Turns | None:
    """Those of the most frequent kerb, if they serve all the others."""
    each = {kerb_turns(town, kerb, settings) for kerb in kerbs}
    highest = min(each, key=Turns.rank)
    return highest if all(map(highest.covers, each)) else None


def unit_turns(town: Town, unit: Unit, settings: Settings) -> Turns:
    return min((kerb_turns(town, kerb, settings) for kerb in unit.kerbs), key=Turns.rank)


def _without_hours(need: Need, calendar: Calendar) -> Turns:
    choices = tuple(tuple(sorted({visit.day for visit in choice})) for choice in need.choices)
    counts = [Counter(map(calendar.season_of, days)) for days in choices]
    seasons = dict.fromkeys(map(calendar.season_of, calendar.days))
    return Turns(
        frequency=need.frequency,
        choices=choices,
        patterns=need.patterns,
        by_season=tuple(min(count[season] for count in counts) for season in seasons),
        share=min(map(len, choices)) / len(calendar.days),
        is_fixed=need.is_fixed and choices != (calendar.days,),
    )
