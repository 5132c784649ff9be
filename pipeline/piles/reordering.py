"""Looks for an order of a closed walk in which given piles keep the cart from overflowing.

A *haul* is the part of the walk between two piles. Where two hauls meet at a corner they can
exchange their second halves, and the walk stays closed and sweeps the same kerbs. This is the plain
reference for the kernels in `hauls`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from random import Random

from pipeline.core.arcs import opposite

_PATIENCE = 10
_OVERFLOW_PENALTY = 0.3
_NOISE = 0.25


class Reordering:
    """Stretch `2k` is the walk's `k`th as first ordered, and `2k + 1` the same one backwards.

    A set of drops is a bit mask over the walk's own numbering of its nodes.
    """

    def __init__(
        self,
        nodes: Sequence[int],
        loads: Sequence[float],
        turning_nodes: set[int],
        starts: frozenset[int],
        cart: float,
    ) -> None:
        number = {node: index for index, node in enumerate(dict.fromkeys(nodes))}
        self.bits = {node: 1 << index for node, index in number.items()}
        self.order = list(range(0, 2 * len(nodes), 2))
        self._tails = [
            number[nodes[(k + end) % len(nodes)]] for k in range(len(nodes)) for end in (0, 1)
        ]
        self._loads = [load / cart for load in loads for _ in (0, 1)]
        self._visits = [nodes.count(node) for node in number]
        self._can_turn = [node in turning_nodes and nodes.count(node) > 1 for node in number]
        self._starts = sum(self.bits.get(node, 0) for node in starts)
        self._cartloads = sum(loads) / cart
        self._known: dict[int, list[int] | None] = {}
        self._failures = 0
        self._failed_with = [0] * len(number)
        """For each node, a bit for each failed search that had a drop there."""
        self.stretches_replayed = 0

    def order_for(self, drops: int, random: Random) -> list[int] | None:
        if drops not in self._known:
            nodes = _set_bits(drops)
            hopeless = not drops & self._starts or self._failed_with_more(nodes)
            self._known[drops] = order = None if hopeless else self._search(nodes, random)
            if order is None and not hopeless:
                for node in nodes:
                    self._failed_with[node] |= 1 << self._failures
                self._failures += 1
        return self._known[drops]

    def _failed_with_more(self, drops: list[int]) -> bool:
        """Whether a search has failed that had all of these drops, and perhaps others."""
        failures = -1
        for node in drops:
            failures &= self._failed_with[node]
        return bool(failures)

    def _search(self, drops: list[int], random: Random) -> list[int] | None:
        if sum(map(self._visits.__getitem__, drops)) < self._cartloads:
            return None
        is_drop = [False] * len(self._visits)
        for node in drops:
            is_drop[node] = True
        order, tails, loads = self.order, self._tails, self._loads
        least, patience, last_turn = float("inf"), 0, -1
        while True:
            first = 0
            while not is_drop[tails[order[first]]]:
                first += 1
            order = order[first:] + order[:first]
            self.stretches_replayed += len(order)
            nodes, carried, haul_of, hauls, haul, load = [], [], [], [], 0, 0.0
            for stretch in order:
                nodes.append(node := tails[stretch])
                if is_drop[node]:
                    hauls.append(load)
                    haul, load = haul + 1, 0.0
                carried.append(load)
                haul_of.append(haul)
                load += loads[stretch]
            hauls.append(load)
            overfull, excess = [], 0.0
            for haul, load in enumerate(hauls):
                if load > 1.0:
                    overfull.append(haul)
                    excess += _penalty(load)
            if not overfull:
                return order
            if excess < least - 1e-9:
                least, patience = excess, _PATIENCE
            elif not (patience := patience - 1):
                return None
            haul = overfull[int(random.random() * len(overfull))]
            exchanges = self._exchanges(haul, nodes, carried, haul_of, hauls, last_turn, random)
            for _, i, j, turned in sorted(exchanges):
                if changed := _exchange(order, nodes, is_drop, i, j, turned):
                    order, last_turn = changed, nodes[i]
                    break
            else:
                return None

    def _exchanges(
        self,
        haul: int,
        nodes: list[int],
        carried: list[float],
        haul_of: list[int],
        hauls: list[float],
        last_turn: int,
        random: Random,
    ) -> list[tuple[float, int, int, bool]]:
        """The blurred change in overflow, the two visits, and whether their loop is turned."""
        found, draw, own = [], random.random, _penalty(hauls[haul])
        for i in range(bisect_left(haul_of, haul) + 1, bisect_right(haul_of, haul)):
            node, j = nodes[i], -1
            if not self._can_turn[node]:
                continue
            repeat = _NOISE if node == last_turn else 0.0
            head_i, rest_i = carried[i], hauls[haul] - carried[i]
            for _ in range(self._visits[node]):
                j = nodes.index(node, j + 1)
                if haul_of[j] == haul:
                    if j > i:
                        found.append((_NOISE * draw() + repeat, i, j, True))
                    continue
                other, head_j = hauls[haul_of[j]], carried[j]
                now, rest_j = own + _penalty(other), other - head_j
                turned = _penalty(head_i + head_j) + _penalty(rest_i + rest_j) - now
                moved = _penalty(head_i + rest_j) + _penalty(head_j + rest_i) - now
                found.append((turned + _NOISE * draw() + repeat, i, j, True))
                found.append((moved + _NOISE * draw() + repeat, i, j, False))
        return found


def _set_bits(mask: int) -> list[int]:
    bits = []
    while mask:
        bits.append(bit := mask.bit_length() - 1)
        mask ^= 1 << bit
    return bits


def _penalty(cartloads: float) -> float:
    return cartloads - 1.0 + _OVERFLOW_PENALTY if cartloads > 1.0 else 0.0


def _exchange(
    order: list[int], nodes: list[int], is_drop: list[bool], i: int, j: int, turned: bool
) -> list[int] | None:
    if i > j:
        i, j = j, i
    if turned:
        return order[:i] + [opposite(stretch) for stretch in reversed(order[i:j])] + order[j:]
    # The loop is cut out, and put back at a pile that both it and the rest of the walk pass.
    rest_nodes = nodes[:i] + nodes[j:]
    for p in range(i, j):
        if is_drop[nodes[p]] and nodes[p] in rest_nodes:
            rest, q = order[:i] + order[j:], rest_nodes.index(nodes[p])
            return rest[:q] + order[p:j] + order[i:p] + rest[q:]
    return None
