"""Prices one segment in plain Python: the reference for the kernels in `measuring`."""

import math
from collections.abc import Sequence

from pipeline.beats.goal import Goal
from pipeline.beats.problem import PartitionProblem
from pipeline.beats.shapes import measure


class BeatEvaluator:
    """A set of units is given twice: as a bit mask, which is not used, and as a list."""

    def __init__(self, territory: PartitionProblem, kind: int, goal: Goal) -> None:
        self._territory, self._kind, self._goal = territory, kind, goal
        self.shares: list[float] = (territory.work(kind) / goal.shift).tolist()
        self.touching = [sum(1 << n for n in links) for links in territory.links]

    def read(self, mask: int, units: Sequence[int]) -> tuple[float, float]:
        """The cost, infinite if the units are not connected, and the share of a shift overrun."""
        cost, overrun = self.read_time(mask, units)
        return cost + self.read_shape(mask, units), overrun

    def read_time(self, mask: int, units: Sequence[int]) -> tuple[float, float]:
        """As `read`, but without the cost of the shape."""
        _, _, minutes, idle, _ = measure(self._territory, units, self._kind)
        if minutes == math.inf:
            return math.inf, 0
        return self._goal.cost(minutes, idle, 0.0), max(0, minutes / self._goal.shift - 1)

    def read_shape(self, mask: int, units: Sequence[int]) -> float:
        return self._goal.shape * measure(self._territory, units, self._kind).shape
