"""Iterated local search with moves that never reverse a stretch, as asymmetric costs need."""

import random
from collections.abc import Iterable

import numpy as np

from pipeline.trucks.tsp.tour import Floats, Ints, is_past, tour_length

_NEIGHBOURS = 6
_LONGEST_KICKED_STRETCH = 12
_KICKS_PER_WALK = 30


class LocalSearch:
    """Improves the tours it is offered, and keeps the best one in `best`."""

    def __init__(self, distances: Ints, order: list[int], seed: int) -> None:
        self._matrix = distances
        self._rows: list[list[int]] = distances.tolist()
        self._random = random.Random(seed)
        self._neighbours: list[list[int]] = [[] for _ in order]
        self.best, self.length = order, tour_length(distances, order)
        self.add_neighbours(distances.astype(float))

    def add_neighbours(self, ranking: Floats) -> None:
        """Let moves also use each stop's outgoing arcs that rank lowest."""
        ranking = ranking.copy()
        np.fill_diagonal(ranking, np.inf)
        lowest = np.argsort(ranking, kind="stable")[:, : min(_NEIGHBOURS, len(ranking) - 1)]
        for stop, heads in enumerate(lowest.tolist()):
            merged = sorted({*heads, *self._neighbours[stop]})
            self._neighbours[stop] = sorted(merged, key=self._rows[stop].__getitem__)

    def improve(self, order: list[int], kicks: int = 0, deadline: float | None = None) -> None:
        """Descend from `order`, then kick it and descend again, `kicks` times."""
        order, gain = self._descend(order, order)
        length = tour_length(self._matrix, order)
        self._keep(order, length)
        for kick in range(kicks if len(order) >= 8 else 0):
            if is_past(deadline):
                return
            kicked, cost, touched = self._kick(order)
            kicked, gain = self._descend(kicked, touched)
            # Now and then a slightly longer tour is taken, to leave a deep local optimum.
            slack = self.length // len(order) if kick % _KICKS_PER_WALK == 0 else 0
            if cost - gain <= slack:
                order, length = kicked, length + cost - gain
                self._keep(order, length)

    def _keep(self, order: list[int], length: int) -> None:
        if length < self.length:
            self.best, self.length = order, length

    def _kick(self, order: list[int]) -> tuple[list[int], int, list[int]]:
        """The double bridge: three short stretches in a row are driven in the opposite order."""
        start = self._random.randrange(len(order))
        order = order[start:] + order[:start]
        longest = min(_LONGEST_KICKED_STRETCH, (len(order) - 1) // 3)
        i = self._random.randint(1, longest)
        j = i + self._random.randint(1, longest)
        k = j + self._random.randint(1, longest)
        a, b, c, d = tails = [order[cut - 1] for cut in (0, i, j, k)]
        after_a, after_b, after_c, after_d = (order[cut] for cut in (0, i, j, k))
        rows = self._rows
        added = rows[a][after_c] + rows[d][after_b] + rows[c][after_a] + rows[b][after_d]
        removed = rows[a][after_a] + rows[b][after_b] + rows[c][after_c] + rows[d][after_d]
        return order[j:k] + order[i:j] + order[:i] + order[k:], added - removed, tails

    def _descend(self, order: list[int], active: Iterable[int]) -> tuple[list[int], int]:
        """Swap neighbouring stretches (3-opt without reversal) until no active stop gains."""
        waiting, total = list(active), 0
        position = _positions(order)
        while waiting:
            a = waiting.pop()
            gain, i, j = self._best_swap(order, position, a)
            if gain:
                order = order[position[a] :] + order[: position[a]]
                waiting += (order[i - 1], order[j - 1], a)
                order = [a, *order[i:j], *order[1:i], *order[j:]]
                position = _positions(order)
                total += gain
        return order, total

    def _best_swap(self, order: list[int], position: list[int], a: int) -> tuple[int, int, int]:
        """The best gain from swapping the stretches 1..i and i..j, counted from stop `a`."""
        rows, size, origin = self._rows, len(order), position[a]
        after_a = order[origin + 1 - size]
        best = (0, 0, 0)
        for after_b in self._neighbours[a]:
            first_gain = rows[a][after_a] - rows[a][after_b]
            if first_gain <= 0:
                break
            i = (position[after_b] - origin) % size
            b = order[position[after_b] - 1]
            first_gain += rows[b][after_b]
            for after_c in self._neighbours[b]:
                gain = first_gain - rows[b][after_c]
                if gain <= 0:
                    break
                j = (position[after_c] - origin) % size or size
                if j > i:
                    c = order[position[after_c] - 1]
                    gain += rows[c][after_c] - rows[c][after_a]
                    if gain > best[0]:
                        best = (gain, i, j)
        return best


def _positions(order: list[int]) -> list[int]:
    position = [0] * len(order)
    for index, stop in enumerate(order):
        position[stop] = index
    return position
