"""Tabu search on the order in which each resource serves its operations.

A move takes an operation to the far end of its block on a longest path, or an end of the block
inside it (Balas and Vazacopoulos, Management Science 44(2), 1998; Zhang et al., 2007).
"""

from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Ints
from pipeline.solvers.compiled import kernel
from pipeline.solvers.in_place import in_place_kernel


class Graph(NamedTuple):
    """By operation. The last entry is a dummy of no duration, which stands for "none"."""

    duration: Ints
    earliest: Ints
    before: Ints
    after: Ints
    """With `before`, its neighbours in its job."""
    rank: Ints
    """A number of its own among its resource's operations."""


class Order(NamedTuple):
    """Each operation's neighbours on its resource, and what follows from them."""

    previous: Ints
    following: Ints
    head: Ints
    """Its earliest start."""
    tail: Ints
    """The least time from its start to the end of all."""


@in_place_kernel
def time_order(graph: Graph, order: Order, queue: Ints, blocked: Ints) -> int:
    """Fills in heads and tails, and returns the makespan, or -1 if the order has a cycle."""
    duration, earliest, before, after, _ = graph
    previous, following, head, tail = order
    none, count, makespan = len(duration) - 1, 0, 0
    for op in range(none):
        blocked[op] = int(before[op] != none) + int(previous[op] != none)
        if not blocked[op]:
            queue[count], count = op, count + 1
    blocked[none] = 4 * none + 4
    for index in range(none):
        if index == count:
            return -1
        op = queue[index]
        one, other = before[op], previous[op]
        head[op] = max(earliest[op], head[one] + duration[one], head[other] + duration[other])
        makespan = max(makespan, head[op] + duration[op])
        for onward in (after[op], following[op]):
            blocked[onward] -= 1
            if not blocked[onward]:
                queue[count], count = onward, count + 1
    for index in range(none - 1, -1, -1):
        op = queue[index]
        tail[op] = duration[op] + max(tail[after[op]], tail[following[op]])
    return makespan


@in_place_kernel
def _longest_path(graph: Graph, order: Order, makespan: int, path: Ints) -> int:
    """Writes one at random, from its first operation, and returns its length."""
    none, op, ties, count = len(graph.duration) - 1, 0, 0, 0
    head, tail = order.head, order.tail
    for other in range(none):
        if head[other] == graph.earliest[other] and head[other] + tail[other] == makespan:
            ties += 1
            op = other if np.random.randint(ties) == 0 else op
    while op != none:
        path[count], count = op, count + 1
        rest, one, other = tail[op] - graph.duration[op], graph.after[op], order.following[op]
        op = one if tail[one] == rest and (tail[other] != rest or np.random.randint(2)) else other
    return count


@in_place_kernel
def _estimate(graph: Graph, order: Order, path: Ints, start: int, end: int, heads: Ints) -> int:
    """The longest path through what moves if `path[start]` goes just past `path[end]`, or -1
    where that might close a cycle."""
    duration, head, tail = graph.duration, order.head, order.tail
    moved, target = path[start], path[end]
    if end > start:
        held = graph.after[moved]
        if held == target or tail[target] < tail[held]:
            return -1
    else:
        held = graph.before[moved]
        if held == target or head[target] + duration[target] < head[held] + duration[held]:
            return -1
    low, high, step = min(start, end), max(start, end), 1 if end > start else -1
    last = order.previous[path[low]]
    ready = head[last] + duration[last]
    for place in range(low, high + 1):
        op = moved if place == end else path[place + step]
        last = graph.before[op]
        heads[place] = max(ready, graph.earliest[op], head[last] + duration[last])
        ready = heads[place] + duration[op]
    rest, longest = tail[order.following[path[high]]], 0
    for place in range(high, low - 1, -1):
        op = moved if place == end else path[place + step]
        rest = duration[op] + max(rest, tail[graph.after[op]])
        longest = max(longest, heads[place] + rest)
    return longest


@in_place_kernel
def _is_tabu(graph: Graph, until: Ints, now: int, path: Ints, start: int, end: int) -> bool:
    """`until[a, rank of b]` is the iteration up to which a may not come back before b."""
    moved = path[start]
    for place in range(start + 1, end + 1):
        if until[path[place], graph.rank[moved]] > now:
            return True
    for place in range(end, start):  # noqa: SIM110 (compiled code has no `any`)
        if until[moved, graph.rank[path[place]]] > now:
            return True
    return False


@in_place_kernel
def _best_move(
    graph: Graph, order: Order, until: Ints, now: int, best: int, path: Ints, heads: Ints
) -> tuple[int, int]:
    """Places in the path, from and to. Where all moves are tabu, any; where there is none, 0s."""
    chosen, least, ties, spare, seen, first = (0, 0), 1 << 62, 0, (0, 0), 0, 0
    while first < len(path):
        last = first
        while last + 1 < len(path) and order.following[path[last]] == path[last + 1]:
            last += 1
        for number in range(4 * (last - first)):
            inner, kind = first + number // 4, number % 4
            start = (inner, inner + 1, first, last)[kind]
            end = (last, first, inner + 1, inner)[kind]
            if kind >= 2 and inner in (first, last - 1):
                continue  # One of the first two kinds makes the same move.
            value = _estimate(graph, order, path, start, end, heads)
            if value < 0:
                continue
            if value >= best and _is_tabu(graph, until, now, path, start, end):
                seen += 1
                spare = (start, end) if np.random.randint(seen) == 0 else spare
            elif value <= least:
                ties, least = 1 if value < least else ties + 1, value
                chosen = (start, end) if np.random.randint(ties) == 0 else chosen
        first = last + 1
    return chosen if ties else spare


@in_place_kernel
def _relink(order: Order, moved: int, previous: int, following: int) -> None:
    order.following[order.previous[moved]] = order.following[moved]
    order.previous[order.following[moved]] = order.previous[moved]
    order.previous[moved], order.following[moved] = previous, following
    order.following[previous] = order.previous[following] = moved


@in_place_kernel
def _copy(previous: Ints, following: Ints, to_previous: Ints, to_following: Ints) -> None:
    for op in range(len(previous)):
        to_previous[op], to_following[op] = previous[op], following[op]


@kernel
def improve(graph: Graph, order: Order, iterations: int, tenure: int, seed: int) -> int:
    """Leaves in `order` the best that it met, and returns that makespan."""
    np.random.seed(seed)
    size = len(graph.duration)
    until = np.zeros((size, graph.rank.max() + 1), np.int64)
    work = np.zeros((3, size), np.int64)
    path, queue, spare = work[0], work[1], work[2]
    best = makespan = time_order(graph, order, queue, spare)
    previous, following = order.previous.copy(), order.following.copy()
    for now in range(iterations):
        count = _longest_path(graph, order, makespan, path)
        start, end = _best_move(graph, order, until, now, best, path[:count], spare)
        if start == end:
            break
        moved, target, expires = path[start], path[end], now + tenure + np.random.randint(tenure)
        was = order.previous[moved], order.following[moved]
        if end > start:
            for place in range(start + 1, end + 1):
                until[moved, graph.rank[path[place]]] = expires
            _relink(order, moved, target, order.following[target])
        else:
            for place in range(end, start):
                until[path[place], graph.rank[moved]] = expires
            _relink(order, moved, order.previous[target], target)
        makespan = time_order(graph, order, queue, spare)
        if makespan < 0:
            _relink(order, moved, was[0], was[1])  # Only operations of no duration allow this.
            makespan = time_order(graph, order, queue, spare)
        if makespan <= best:
            best = makespan
            _copy(order.previous, order.following, previous, following)
    _copy(previous, following, order.previous, order.following)
    return time_order(graph, order, queue, spare)
