"""Jobs to share among vehicles, as plain numbers. Time is counted in metres of driving.

A job can be done in several *ways*, such as the headings at a pile. Places 0 and 1 of the distance
matrix are the depot and the tip, and the rest are ways. Every trip ends at the tip.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from pipeline.model.budget import Budget
from pipeline.model.settings import TspBackend
from pipeline.solvers.tsp.tour import Ints

DEPOT, TIP = 0, 1
Shift: TypeAlias = list[list[int]]
"""One vehicle's day: the ways that it takes on each trip."""


@dataclass(frozen=True)
class FleetProblem:
    distances: Ints
    ways: Sequence[Sequence[int]]
    """For each job."""
    work: Sequence[int]
    """For each place: the time spent there."""
    loads: Sequence[int]
    capacity: int | None
    longest: int
    """The shift, less the drive home from the tip."""
    vehicles: int
    backend: TspBackend
    budget: Budget
    order: Sequence[int] = ()
    """Some of the jobs, in the order of an earlier plan."""
    suggested: Sequence[int] = ()
    """Some of the jobs, in an order to use if it beats the travelling salesman's."""
    is_rough: bool = False
    """Some distances are longer than the shortest drive, so no gap can be proven on them."""

    def may_fill_up(self) -> bool:
        """Whether the jobs together are more than one vehicle holds."""
        total = sum(max(self.loads[way] for way in ways) for ways in self.ways)
        return self.capacity is not None and total > self.capacity

    def metres(self, shift: Shift) -> int:
        places = [DEPOT, *(place for trip in shift for place in (*trip, TIP))]
        return sum(int(self.distances[hop]) for hop in pairwise(places))

    def duration(self, shift: Shift) -> int:
        return self.metres(shift) + sum(self.work[p] for trip in shift for p in (*trip, TIP))

    def best_ways(self, jobs: Sequence[int], start: int = DEPOT) -> list[int]:
        """The shortest way through jobs in a given order, carrying the heading through each."""
        layers = [[start], *(self.ways[job] for job in jobs), [TIP]]
        metres, choices = np.zeros(1), []
        for here, there in pairwise(map(np.array, layers)):
            onward = metres[:, None] + self.distances[here[:, None], there]
            metres = onward.min(axis=0)
            choices.append(onward.argmin(axis=0))
        chosen, index = [], 0
        for layer, choice in zip(layers[-2:0:-1], choices[:0:-1], strict=True):
            index = choice[index]
            chosen.append(layer[index])
        return chosen[::-1]

    def with_best_ways(self, shifts: Sequence[Shift]) -> list[Shift]:
        """The same jobs on the same trips."""
        job_of = {way: job for job, ways in enumerate(self.ways) for way in ways}
        return [
            [
                self.best_ways([job_of[way] for way in trip], TIP if number else DEPOT)
                for number, trip in enumerate(shift)
            ]
            for shift in shifts
        ]
