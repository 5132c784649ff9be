"""Shortest drives between a service area's stops."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.routing.dijkstra import fill_matrix, new_search, settle
from pipeline.routing.service_areas import ServiceArea


class Distances:
    """Each search ends at its last target, so `states`, the stops, need not be given.

    One thread at a time may use it.
    """

    def __init__(self, yard: ServiceArea, states: Sequence[int] = ()) -> None:
        self._search = new_search(yard.moves)
        self._wanted = np.zeros(len(self._search.metres), bool)

    def matrix(self, sources: Sequence[int], targets: Sequence[int]) -> Floats:
        distinct, rows = np.unique(np.array(sources, np.int64), return_inverse=True)
        columns, found = np.array(targets, np.int64), np.empty((len(distinct), len(targets)))
        wanted = np.zeros_like(self._wanted)
        wanted[columns] = True
        fill_matrix(self._search, distinct, columns, wanted, found)
        return found[rows]

    def path(self, source: int, target: int) -> list[int]:
        """The vertices after `source`, up to and with `target`. ValueError if there is no way."""
        self._wanted[target] = True
        is_reached = settle(self._search, int(source), self._wanted, 1)
        self._wanted[target] = False
        if not is_reached:
            raise ValueError(f"no way from {source} to {target}")
        path = []
        while target != source:
            path.append(int(target))
            target = self._search.previous[target]
        return path[::-1]
