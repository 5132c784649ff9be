"""Iterated 3-opt over short lists of neighbours."""

import numpy as np

from pipeline.core.search import Recorder
from pipeline.solvers.in_place import random_state
from pipeline.solvers.nearest import least_columns
from pipeline.solvers.tsp.params import TspParams
from pipeline.solvers.tsp.three_opt import iterate, new_cycle
from pipeline.solvers.tsp.tour import Floats, Ints, is_past, tour_length

_KICKS_BETWEEN_LOOKS_AT_THE_CLOCK = 600
_FEWEST_STOPS_TO_KICK = 8


class LocalSearch:
    """Improves the tours it is offered, and keeps the best one in `best`."""

    def __init__(
        self, distances: Ints, order: list[int], seed: int, params: TspParams | None = None
    ) -> None:
        self._matrix, self._params = distances, params or TspParams()
        # The kernels add up whole tours in 64 bits.
        unit = int(distances.max()) * 4 * len(order) // 2**62 + 1
        self._costs = np.ascontiguousarray(distances // unit, np.int64)
        self._state = random_state(seed % 2**64)
        self._neighbours: list[list[int]] = [[] for _ in order]
        self.best, self.length = order, tour_length(distances, order)
        self.recorder = Recorder()
        self.recorder.record(self.length, 0)
        self.add_neighbours(distances.astype(float))

    def add_neighbours(self, ranking: Floats) -> None:
        """Let moves also use each stop's outgoing arcs that rank lowest."""
        ranking = ranking.copy()
        np.fill_diagonal(ranking, np.inf)
        count = min(self._params.neighbours, len(ranking) - 1)
        for stop, heads in enumerate(least_columns(ranking, count).tolist()):
            merged = sorted({*heads, *self._neighbours[stop]} - {stop})
            self._neighbours[stop] = sorted(merged, key=self._costs[stop].__getitem__)
        width = max(map(len, self._neighbours))
        rows = [own + own[-1:] * (width - len(own)) for own in self._neighbours]
        self._cycle = new_cycle(self._costs, np.array(rows, np.int64))

    def improve(self, order: list[int], kicks: int = 0, deadline: float | None = None) -> None:
        """Descend from `order`, then kick it and descend again, `kicks` times."""
        walk, best, params = np.array(order, np.int64), np.array(order, np.int64), self._params
        longest = min(params.longest_kick, (len(order) - 1) // 3)
        left = kicks if len(order) >= _FEWEST_STOPS_TO_KICK else 0
        while True:
            batch = 0 if is_past(deadline) else min(left, _KICKS_BETWEEN_LOOKS_AT_THE_CLOCK)
            iterate(self._cycle, walk, best, batch, longest, params.kicks_per_walk, self._state)
            if (length := tour_length(self._matrix, best.tolist())) < self.length:
                self.best, self.length = best.tolist(), length
            self.recorder.record(self.length, batch + 1)
            left -= batch
            if not (left and batch):
                return
