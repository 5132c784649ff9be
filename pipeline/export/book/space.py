"""Keeps the labels of a map off each other and, where it can, off the lines."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from pipeline.export.book.frame import Box

TAKEN = 1000
"""The cost of covering a label."""


class Space:
    def __init__(self, box: Box) -> None:
        self._inside = box.shape
        self._shapes: list[Any] = []
        self._costs: list[float] = []

    def take(self, shape: Any, cost: float = TAKEN) -> None:
        self._shapes.append(shape)
        self._costs.append(cost)

    def best(self, places: Any, costs: ArrayLike) -> tuple[int, float]:
        """The cheapest of some shapes, counting its own cost and that of all it would cover."""
        total = np.array(costs, dtype=float) + 2 * TAKEN * ~shapely.contains(self._inside, places)
        place, covered = shapely.STRtree(self._shapes).query(places, "intersects")
        np.add.at(total, place, np.array(self._costs)[covered])
        return int(total.argmin()), float(total.min())
