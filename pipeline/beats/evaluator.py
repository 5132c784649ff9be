"""Measures one segment at a time, quickly enough for a local search."""

import math
from collections.abc import Callable, Sequence
from operator import getitem, mul

import numpy as np

from pipeline.beats.goal import Goal
from pipeline.beats.problem import COMMUTE_WEIGHT, PartitionProblem
from pipeline.beats.shapes import DIRECTIONS, outlines, span_of

_MOST_REMEMBERED = 300_000
_pick: Callable[[list[complex], int], complex] = getitem


class BeatEvaluator:
    """A set of units is given twice: as a bit mask, to look it up, and as a list."""

    def __init__(self, territory: PartitionProblem, kind: int, goal: Goal) -> None:
        self._territory, self._goal = territory, goal
        self._work: list[float] = territory.work(kind).tolist()
        self.shares = [minutes / goal.shift for minutes in self._work]
        self._commutes: list[float] = territory.commutes[kind].tolist()
        self._areas: list[float] = territory.areas.tolist()
        self._centres: list[complex] = territory.centres.tolist()
        self._span = span_of(territory.sweepers)
        self.touching = [sum(1 << n for n in links) for links in territory.links]
        self._adjoining = [sum(1 << n for n in own if not own[n]) for own in territory.links]
        # A segment's outermost point in a direction is that of its highest-ranked unit.
        points = outlines(territory)
        order = (points * DIRECTIONS.conj()).real.argsort(axis=0, kind="stable")
        self._ranks: list[list[int]] = order.argsort(axis=0).tolist()
        self._ranked: list[list[complex]] = np.take_along_axis(points, order, axis=0).T.tolist()
        self._times: dict[int, tuple[float, float]] = {}
        self._shapes: dict[int, float] = {}

    def read(self, mask: int, units: Sequence[int]) -> tuple[float, float]:
        """The cost, infinite if the units are not connected, and the share of a shift overrun."""
        cost, overrun = self.read_time(mask, units)
        return cost + self.read_shape(mask, units), overrun

    def read_time(self, mask: int, units: Sequence[int]) -> tuple[float, float]:
        """As `read`, but without the cost of the shape, which is slow to measure."""
        if (reading := self._times.get(mask)) is None:
            if len(self._times) > _MOST_REMEMBERED:
                self._times.clear()
                self._shapes.clear()
            reading = self._times[mask] = self._time(mask, units)
        return reading

    def read_shape(self, mask: int, units: Sequence[int]) -> float:
        if (cost := self._shapes.get(mask)) is None:
            cost = self._shapes[mask] = self._goal.shape * self._shape(units)
        return cost

    def _time(self, mask: int, units: Sequence[int]) -> tuple[float, float]:
        joining = 0.0
        if not _is_connected(mask, self._adjoining):
            if not _is_connected(mask, self.touching):
                return math.inf, 0
            joining = self._territory.joining_minutes(units)
        commute = min(map(self._commutes.__getitem__, units))
        minutes = sum(map(self._work.__getitem__, units)) + joining + commute
        overrun = minutes / self._goal.shift - 1
        cost = self._goal.cost(minutes, joining + COMMUTE_WEIGHT * commute, 0.0)
        return cost, overrun if overrun > 0 else 0

    def _shape(self, units: Sequence[int]) -> float:
        """As `shapes.shape_scores` gives it."""
        ranks = [self._ranks[unit] for unit in units]
        outline = list(map(_pick, self._ranked, map(max, zip(*ranks, strict=False))))
        name = self._territory.sweepers.shape
        if name == "centre_distance":
            centre = sum(map(self._centres.__getitem__, units)) / len(units)
            score = max(abs(point - centre) for point in outline) / self._span
        else:
            hull = (
                sum(map(mul, map(complex.conjugate, outline), outline[1:] + outline[:1])).imag / 2
            )
            area = sum(map(self._areas.__getitem__, units))
            score = max(0, hull - area) / (self._span**2 if name == "hull_minus_area" else area)
        return float(score / (1 + score))


def _is_connected(mask: int, neighbours: Sequence[int]) -> bool:
    front = mask & -mask
    mask ^= front
    while front and mask:
        unit = front.bit_length() - 1
        found = neighbours[unit] & mask
        front ^= 1 << unit | found
        mask ^= found
    return not mask
