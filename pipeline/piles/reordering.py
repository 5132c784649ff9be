"""Looks for an order of a closed walk in which given piles keep the cart from overflowing.

A *haul* is the part of the walk between two piles. Where two hauls meet at a corner they can
exchange their second halves, and the walk stays closed and sweeps the same kerbs.
"""

from collections.abc import Iterator, Sequence
from random import Random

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
        self._failures: list[int] = []
        self.stretches_replayed = 0

    def order_for(self, drops: int, random: Random) -> list[int] | None:
        if drops not in self._known:
            hopeless = not drops & self._starts or any(not drops & ~f for f in self._failures)
            self._known[drops] = order = None if hopeless else self._search(drops, random)
            if order is None and not hopeless:
                self._failures = [f for f in self._failures if f & ~drops] + [drops]
        return self._known[drops]

    def _search(self, drops: int, random: Random) -> list[int] | None:
        is_drop = [drops >> node & 1 for node in range(len(self._visits))]
        if sum(v for v, drop in zip(self._visits, is_drop, strict=True) if drop) < self._cartloads:
            return None
        order, tails, loads = self.order, self._tails, self._loads
        least, patience, last_turn = float("inf"), 0, -1
        while True:
            first = next(k for k, stretch in enumerate(order) if is_drop[tails[stretch]])
            order = order[first:] + order[:first]
            self.stretches_replayed += len(order)
            nodes = [tails[stretch] for stretch in order]
            carried, haul_of, hauls, load = [], [], [], 0.0
            for node, stretch in zip(nodes, order):  # noqa: B905 - this loop is the hot spot
                if is_drop[node]:
                    hauls.append(load)
                    load = 0.0
                carried.append(load)
                haul_of.append(len(hauls))
                load += loads[stretch]
            hauls.append(load)
            overfull = [haul for haul, load in enumerate(hauls) if load > 1]
            if not overfull:
                return order
            excess = sum(_penalty(hauls[haul]) for haul in overfull)
            if excess < least - 1e-9:
                least, patience = excess, _PATIENCE
            elif not (patience := patience - 1):
                return None
            haul = overfull[int(random.random() * len(overfull))]
            exchanges = sorted(
                (change + _NOISE * random.random() + (nodes[i] == last_turn) * _NOISE, i, j, turned)
                for change, i, j, turned in self._exchanges(haul, nodes, carried, haul_of, hauls)
            )
            for _, i, j, turned in exchanges:
                if changed := _exchange(order, nodes, is_drop, min(i, j), max(i, j), turned):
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
    ) -> Iterator[tuple[float, int, int, bool]]:
        """The change in overflow, the two visits, and whether the loop between is turned round."""
        start = haul_of.index(haul)
        for i in range(start + 1, start + haul_of.count(haul)):
            node, j = nodes[i], -1
            for _ in range(self._visits[node] if self._can_turn[node] else 0):
                j = nodes.index(node, j + 1)
                if haul_of[j] == haul:
                    if j > i:
                        yield 0, i, j, True
                    continue
                now = _penalty(hauls[haul]) + _penalty(hauls[haul_of[j]])
                rest_i, rest_j = hauls[haul] - carried[i], hauls[haul_of[j]] - carried[j]
                yield (
                    _penalty(carried[i] + carried[j]) + _penalty(rest_i + rest_j) - now,
                    i,
                    j,
                    True,
                )
                yield (
                    _penalty(carried[i] + rest_j) + _penalty(carried[j] + rest_i) - now,
                    i,
                    j,
                    False,
                )


def _penalty(cartloads: float) -> float:
    return cartloads - 1 + _OVERFLOW_PENALTY if cartloads > 1 else 0


def _exchange(
    order: list[int], nodes: list[int], is_drop: list[int], i: int, j: int, turned: bool
) -> list[int] | None:
    if turned:
        return order[:i] + [stretch ^ 1 for stretch in reversed(order[i:j])] + order[j:]
    # The loop is cut out, and put back at a pile that both it and the rest of the walk pass.
    rest_nodes = nodes[:i] + nodes[j:]
    for p in range(i, j):
        if is_drop[nodes[p]] and nodes[p] in rest_nodes:
            rest, q = order[:i] + order[j:], rest_nodes.index(nodes[p])
            return rest[:q] + order[p:j] + order[i:p] + rest[q:]
    return None
