"""Kernels of iterated 3-opt. A move that reverses a stretch pays what it costs backwards.

Counted from a stop, stretch A is places 1..i and B is i..j. A move's pattern says what they do.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.solvers.in_place import draw, in_place_kernel
from pipeline.solvers.tsp.tour import Ints

SWAPPED, A_REVERSED, B_REVERSED = 1, 2, 4


class Cycle(NamedTuple):
    """A tour, and the arrays that its search works in."""

    costs: Ints
    neighbours: Ints
    """For each stop, cheapest first. A row is filled up by repeating its last."""
    order: Ints
    """Twice round, so that no index wraps."""
    position: Ints
    backwards: Ints
    """Running sums along `order` of the extra cost of going the other way."""
    trial: Ints
    waiting: Ints
    """A stack of the stops to try moves from. The last entry is its height."""
    is_waiting: Ints


def new_cycle(costs: Ints, neighbours: Ints) -> Cycle:
    size = len(costs)
    sizes = (2 * size, size, 2 * size + 1, size, size + 1, size)
    return Cycle(costs, neighbours, *(np.zeros(own, np.int64) for own in sizes))


@in_place_kernel
def take(cycle: Cycle, order: Ints) -> int:
    """Makes `order` the cycle's tour, and returns its length."""
    size, length = len(order), 0
    for place in range(2 * size):
        index = place - size * (place >= size)
        here, there = order[index], order[index + 1 - size]
        cycle.order[place], cycle.position[here] = here, index
        extra = cycle.costs[there, here] - cycle.costs[here, there]
        cycle.backwards[place + 1] = cycle.backwards[place] + extra
        length += cycle.costs[here, there] * (place < size)
    return length


@in_place_kernel
def best_move(cycle: Cycle, a: int) -> tuple[int, int, int, int]:
    """The gain, i, j and pattern. A runs from `after_a` to `b`, and B from `after_b` to `c`."""
    costs, order, position, backwards = cycle.costs, cycle.order, cycle.position, cycle.backwards
    size, origin = len(position), position[a]
    after_a, best = order[origin + 1], (0, 0, 0, 0)
    for near in cycle.neighbours[a]:
        first_gain = costs[a, after_a] - costs[a, near]
        if first_gain <= 0:
            break
        i = (position[near] - origin) % size
        b = order[origin + i - 1]
        opened = first_gain + costs[b, near]
        reversed_a = opened - backwards[origin + i - 1] + backwards[origin + 1]
        for last, other, so_far, turn in ((b, after_a, opened, 0), (after_a, b, reversed_a, 1)):
            for after_c in cycle.neighbours[last]:
                gain, j = so_far - costs[last, after_c], (position[after_c] - origin - 1) % size + 1
                if gain <= 0:
                    break
                c = order[origin + j - 1]
                gain += costs[c, after_c] - costs[c, other]
                if j > i and gain > best[0]:
                    best = (gain, i, j, SWAPPED + A_REVERSED * turn)
        after_b = order[origin + i + 1]
        opened = first_gain + costs[near, after_b] - backwards[origin + i] + backwards[origin + 1]
        if opened - costs[after_a, after_b] > best[0]:
            best = (opened - costs[after_a, after_b], i + 1, i + 1, A_REVERSED)
        for c in cycle.neighbours[after_a]:
            gain, j = opened - costs[after_a, c], (position[c] - origin) % size
            if gain <= 0:
                break
            after_c = order[origin + j + 1]
            gain += costs[c, after_c] - costs[after_b, after_c]
            gain -= backwards[origin + j] - backwards[origin + i + 1]
            if j > i and gain > best[0]:
                best = (gain, i + 1, j + 1, A_REVERSED + B_REVERSED)
    return best


@in_place_kernel
def wake(cycle: Cycle, stop: int) -> None:
    if not cycle.is_waiting[stop]:
        cycle.waiting[cycle.waiting[-1]], cycle.is_waiting[stop] = stop, 1
        cycle.waiting[-1] += 1


@in_place_kernel
def make_move(cycle: Cycle, a: int, i: int, j: int, pattern: int) -> None:
    order = cycle.order[cycle.position[a] :]
    for place in range(len(cycle.trial)):
        new = place
        if 1 <= place < i:
            new = (i - place if pattern & A_REVERSED else place) + (j - i) * (pattern & SWAPPED)
        elif i <= place < j:
            new = i + j - 1 - place if pattern & B_REVERSED else place
            new -= (i - 1) * (pattern & SWAPPED)
        cycle.trial[new] = order[place]
    for stop in (order[i - 1], order[j - 1], order[1], a):
        wake(cycle, stop)
    take(cycle, cycle.trial)


@in_place_kernel
def _descend(cycle: Cycle) -> int:
    """Makes the best move from each waiting stop until none gains, and returns the gain."""
    total = 0
    while cycle.waiting[-1]:
        cycle.waiting[-1] -= 1
        a = cycle.waiting[cycle.waiting[-1]]
        cycle.is_waiting[a] = 0
        gain, i, j, pattern = best_move(cycle, a)
        if gain:
            make_move(cycle, a, i, j, pattern)
            total += gain
    return total


@in_place_kernel
def _kick(cycle: Cycle, order: Ints, longest: int, state: NDArray[np.uint64]) -> int:
    """The double bridge: three short stretches in a row are driven in the opposite order."""
    size, start = len(order), int(len(order) * draw(state))
    i = 1 + int(longest * draw(state))
    j = i + 1 + int(longest * draw(state))
    k = j + 1 + int(longest * draw(state))
    for place in range(size):
        shift = k - i if place < i else k - i - j if place < j else -j if place < k else 0
        cycle.trial[place + shift] = order[(start + place) % size]
        if place in (i - 1, j - 1, k - 1, size - 1):
            wake(cycle, cycle.trial[place + shift])
    return take(cycle, cycle.trial)


@in_place_kernel
def iterate(
    cycle: Cycle,
    order: Ints,
    best: Ints,
    kicks: int,
    longest: int,
    kicks_per_walk: int,
    state: NDArray[np.uint64],
) -> None:
    """Descends from `order`, then kicks it and descends again. Both tours are overwritten."""
    size, length = len(order), take(cycle, order)
    least = length + 1
    for stop in order:
        wake(cycle, stop)
    for kick in range(kicks + 1):
        tried = _kick(cycle, order, longest, state) if kick else length
        tried -= _descend(cycle)
        # Now and then a slightly longer tour is taken, to leave a deep local optimum.
        if tried <= length + (least // size if kick % kicks_per_walk == 0 else 0):
            for place in range(size):
                order[place] = cycle.order[place]
                if tried < least:
                    best[place] = order[place]
            length, least = tried, min(least, tried)
