"""Gives beats their days, so that few sweepers hold them and the days are alike."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pipeline.beats.turns import Turns
from pipeline.model.calendar import Days


class Bookings(NamedTuple):
    """Places for beats. Sweepers are numbered in the order in which the diary met them."""

    vacancies: list[tuple[int, Days]]
    """Free days of sweepers who had other beats already."""
    newcomers: list[list[Days]]
    """For each further sweeper, the days of each of their beats."""


class Diary:
    """Who works when. Book the most frequent beats first, and rarer ones fill the gaps."""

    def __init__(self, rotation: int = 0) -> None:
        """Where days are equally light, `rotation` decides, so that districts differ."""
        self._rotation, self._beats_on = rotation, Counter[int]()
        self._kinds: list[int | None] = []
        self._busy: list[set[int]] = []

    def add_sweeper(self, kind: int | None, beats: Iterable[Days]) -> None:
        """One whose kind is None is given no more."""
        self._kinds.append(kind)
        self._busy.append(set())
        for days in beats:
            self._take(len(self._busy) - 1, days)

    def book(self, turns: Turns, kind: int, beats: int, hands: int = 0) -> Bookings:
        """With `hands`, so many further sweepers share the beats, and no gaps are filled."""
        bookings = Bookings([], [])
        for sweeper in (k for k, own in enumerate(self._kinds) if own == kind and not hands):
            for days in self._lightest(turns, self._busy[sweeper], beats):
                bookings.vacancies.append((sweeper, days))
                self._take(sweeper, days)
                beats -= 1
        count = min(beats, max(hands, math.ceil(beats / len(turns.patterns))))
        for number in range(count):
            bookings.newcomers.append(self._lightest(turns, set(), (beats + number) // count))
            self.add_sweeper(kind, bookings.newcomers[-1])
        return bookings

    def sweepers(self) -> Counter[int]:
        """By kind."""
        return Counter(kind for kind in self._kinds if kind is not None)

    def _take(self, sweeper: int, days: Days) -> None:
        self._busy[sweeper].update(days)
        self._beats_on.update(days)

    def _lightest(self, turns: Turns, busy: set[int], most: int) -> list[Days]:
        """As many choices as fit a sweeper's free days, up to `most`, on the lightest days."""
        first = self._rotation % len(turns.choices)
        free = [d for d in turns.choices[first:] + turns.choices[:first] if busy.isdisjoint(d)]
        free.sort(key=self._load)
        rivals = [[days, *free] for days in free] + [[d for d in turns.patterns if d in free]]
        fitted = (_disjoint(rival)[:most] for rival in rivals)
        return sorted(min(fitted, key=lambda own: (-len(own), sum(map(self._load, own)))))

    def _load(self, days: Days) -> float:
        return sum(self._beats_on[day] ** 2 for day in days) / len(days)


def _disjoint(choices: Sequence[Days]) -> list[Days]:
    taken, busy = [], set[int]()
    for days in choices:
        if busy.isdisjoint(days):
            taken.append(days)
            busy.update(days)
    return taken
