"""Dijkstra between a yard's stops, on only the part of the town that lies among them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from pipeline.core.arrays import Floats
from pipeline.routing.service_areas import ServiceArea

_MARGIN_METRES = 700
_SOURCES_AT_ONCE = 200


class Distances:
    def __init__(self, yard: ServiceArea, states: Sequence[int]) -> None:
        places = yard.graph.network.xy[yard.graph.heads]
        stops = places[list(states)]
        low, high = stops.min(axis=0) - _MARGIN_METRES, stops.max(axis=0) + _MARGIN_METRES
        kept = np.r_[((places >= low) & (places <= high)).all(axis=1), np.ones(4, bool)]
        # The ways to and from the termini and the centre may leave the box, and join every stop.
        for tree in (*yard.trees_out, *yard.trees_in):
            kept |= _on_paths(tree, [*states, yard.to_depot])
        self._states = np.flatnonzero(kept)
        self._number = np.cumsum(kept) - 1
        self._moves = yard.moves[self._states][:, self._states]

    def matrix(self, sources: Sequence[int], targets: Sequence[int]) -> Floats:
        distinct, rows = np.unique(self._number[list(sources)], return_inverse=True)
        columns = self._number[list(targets)]
        batches = np.split(distinct, range(_SOURCES_AT_ONCE, len(distinct), _SOURCES_AT_ONCE))
        return np.vstack([dijkstra(self._moves, indices=batch)[:, columns] for batch in batches])[
            rows
        ]

    def path(self, source: int, target: int) -> list[int]:
        """The vertices after `source`, up to and with `target`."""
        start, vertex = self._number[source], self._number[target]
        _, previous = dijkstra(self._moves, indices=start, return_predecessors=True)
        path = []
        while vertex != start:
            path.append(int(self._states[vertex]))
            vertex = previous[vertex]
        return path[::-1]


def _on_paths(tree: NDArray[np.int32], leaves: Sequence[int]) -> NDArray[np.bool_]:
    marked = np.zeros(len(tree), bool)
    front = np.unique(leaves)
    while len(front):
        marked[front] = True
        front = np.unique(tree[front])
        front = front[front >= 0]
        front = front[~marked[front]]
    return marked
