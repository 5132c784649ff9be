"""Iterated 3-opt. A move that reverses a stretch pays what the stretch costs backwards."""

import random
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from pipeline.solvers.tsp.tour import Floats, Ints, is_past, tour_length

_NEIGHBOURS = 5
_LONGEST_KICKED_STRETCH = 15
_KICKS_PER_WALK = 30

_Move: TypeAlias = tuple[int, int, int, str]
"""Gain, i, j and a pattern. Counted from a stop, stretch A is 1..i and B is i..j; the pattern
gives their new order, in lower case where one is reversed."""


class _Cycle:
    """A tour with each stop's position, and running sums of the extra cost of going backwards."""

    def __init__(self, order: list[int], rows: list[list[int]]) -> None:
        self.order = order
        self.position = [0] * len(order)
        for index, stop in enumerate(order):
            self.position[stop] = index
        extra = [rows[b][a] - rows[a][b] for a, b in pairwise([*order, order[0]])]
        self.backwards = list(accumulate(extra * 2, initial=0))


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
        order, _ = self._descend(order, order)
        length = tour_length(self._matrix, order)
        self._keep(order, length)
        for kick in range(1, kicks + 1 if len(order) >= 8 else 0):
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
        """Make the best move from each active stop, until none gains. Also returns the gain."""
        waiting, total = dict.fromkeys(active), 0
        cycle = _Cycle(order, self._rows)
        while waiting:
            a, _ = waiting.popitem()
            gain, i, j, pattern = self._best_move(cycle, a)
            if gain:
                order = order[cycle.position[a] :] + order[: cycle.position[a]]
                waiting |= dict.fromkeys((order[i - 1], order[j - 1], order[1], a))
                stretches = {"A": order[1:i], "B": order[i:j]}
                stretches |= {"a": stretches["A"][::-1], "b": stretches["B"][::-1]}
                order = [a, *stretches[pattern[0]], *stretches[pattern[1]], *order[j:]]
                cycle = _Cycle(order, self._rows)
                total += gain
        return order, total

    def _best_move(self, cycle: _Cycle, a: int) -> _Move:
        """Stretch A runs from `after_a` to `b`, and stretch B from `after_b` to `c`."""
        rows, neighbours = self._rows, self._neighbours
        order, position, backwards = cycle.order, cycle.position, cycle.backwards
        size, origin = len(order), position[a]
        after_a = order[origin + 1 - size]
        best: _Move = (0, 0, 0, "AB")
        for near in neighbours[a]:
            first_gain = rows[a][after_a] - rows[a][near]
            if first_gain <= 0:
                break
            i = (position[near] - origin) % size
            b = order[position[near] - 1]
            opened = first_gain + rows[b][near]
            reversed_a = opened - backwards[origin + i - 1] + backwards[origin + 1]
            for last, other, so_far, pattern in (
                (b, after_a, opened, "BA"),
                (after_a, b, reversed_a, "Ba"),
            ):
                for after_c in neighbours[last]:
                    gain = so_far - rows[last][after_c]
                    if gain <= 0:
                        break
                    j = (position[after_c] - origin) % size or size
                    if j > i:
                        c = order[position[after_c] - 1]
                        gain += rows[c][after_c] - rows[c][other]
                        if gain > best[0]:
                            best = (gain, i, j, pattern)

            after_b = order[position[near] + 1 - size]
            opened = first_gain + rows[near][after_b]
            opened -= backwards[origin + i] - backwards[origin + 1]
            if opened - rows[after_a][after_b] > best[0]:
                best = (opened - rows[after_a][after_b], i + 1, i + 1, "aB")
            for c in neighbours[after_a]:
                gain = opened - rows[after_a][c]
                if gain <= 0:
                    break
                j = (position[c] - origin) % size
                if j > i:
                    after_c = order[position[c] + 1 - size]
                    gain += rows[c][after_c] - rows[after_b][after_c]
                    gain -= backwards[origin + j] - backwards[origin + i + 1]
                    if gain > best[0]:
                        best = (gain, i + 1, j + 1, "ab")
        return best
