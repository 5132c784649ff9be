"""Re-orders a walk to cross fewer streets, as its cart allows. `tidy` is the plain reference."""

from collections import Counter
from collections.abc import Container, Sequence
from typing import NamedTuple

import numpy as np

from pipeline.core.arcs import opposite
from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.core.search import Recorder, Searched
from pipeline.solvers.in_place import in_place_kernel
from pipeline.streets.moves import Move
from pipeline.walks.crossings import Crossings
from pipeline.walks.numbered import both_ways, first_order


class _Moves(NamedTuple):
    """The arrays are for each move, both ways round, and speak of its tail."""

    tail: Ints
    kerb: Ints
    """-1 for walking."""
    corner: Ints
    streets: Ints
    load: Floats
    has_pile: Flags
    cart: float
    leaving_the_kerb: float
    turning_back: float


class _Work(NamedTuple):
    order: Ints
    trial: Ints
    next_visit: Ints
    is_first_visit: Flags
    change: Floats
    """With `pair`: what crossing over at two visits would add, least first."""
    pair: Ints


def search_tidy(
    moves: Sequence[Move],
    crossings: Crossings,
    loads: Sequence[float],
    piles: Container[int],
    cart: float,
) -> Searched[list[Move]]:
    """The walk must pass one of the `piles` nodes. It is tuned by `crossings.params`."""
    recorder, numbered, size = Recorder(), both_ways(moves), len(moves)
    flat = _Moves(
        np.array([move.tail for move in numbered], np.int64),
        np.array([-1 if move.kerb is None else move.kerb for move in numbered], np.int64),
        np.array([0 if m.kerb is None else crossings.corner(m) for m in numbered], np.int64),
        np.array([crossings.streets_at(move.tail) for move in numbered], np.int64),
        np.repeat(np.array(loads, float), 2),
        np.array([move.tail in piles for move in numbered]),
        float(cart),
        float(crossings.params.leaving_the_kerb),
        float(crossings.params.turning_back),
    )
    pairs = sum(visits**2 for visits in Counter(move.tail for move in moves).values())
    order, marks = first_order(moves), np.zeros(size, bool)
    work = _Work(
        order, order.copy(), order.copy(), marks, np.zeros(pairs), np.zeros(pairs, np.int64)
    )
    recorder.record(_total(flat, order), 0)
    while _improve(flat, work):
        order[:] = work.trial
        recorder.record(_total(flat, order))
    return recorder.finish([numbered[k] for k in order])


@in_place_kernel
def _cost(moves: _Moves, arrival: int, departure: int) -> float:
    before, after, streets = moves.kerb[arrival], moves.kerb[departure], moves.streets[departure]
    if before < 0 or after < 0:
        return moves.leaving_the_kerb if before != after else 0.0
    apart = (moves.corner[opposite(arrival)] - moves.corner[departure]) % streets
    turns_back = streets > 1 and before == opposite(after)
    return float(min(apart, streets - apart) + moves.turning_back * turns_back)


@in_place_kernel
def _total(moves: _Moves, order: Ints) -> float:
    total = 0.0
    for place in range(len(order)):
        total += _cost(moves, order[place - 1], order[place])
    return total


@in_place_kernel
def _fits(moves: _Moves, order: Ints) -> bool:
    load = 0.0
    for _ in range(2):
        for move in order:
            load = moves.load[move] + (0.0 if moves.has_pile[move] else load)
            if load > moves.cart:
                return False
    return True


@in_place_kernel
def _link_visits(moves: _Moves, work: _Work) -> None:
    order, size = work.order, len(work.order)
    for i in range(size):
        work.is_first_visit[i] = True
    for i in range(size):
        j = i + 1
        while j < size and moves.tail[order[j]] != moves.tail[order[i]]:
            j += 1
        work.next_visit[i] = j
        if j < size:
            work.is_first_visit[j] = False


@in_place_kernel
def _insert(work: _Work, count: int, change: float, pair: int) -> None:
    while count and (work.change[count - 1], work.pair[count - 1]) > (change, pair):
        work.change[count], work.pair[count] = work.change[count - 1], work.pair[count - 1]
        count -= 1
    work.change[count], work.pair[count] = change, pair


@in_place_kernel
def _improve(moves: _Moves, work: _Work) -> bool:
    """Writes the first better order that fits to the trial: a loop turned, or else an exchange."""
    order, size, count = work.order, len(work.order), 0
    _link_visits(moves, work)
    for first in range(size):
        i = first if work.is_first_visit[first] else size
        while i < size:
            j = work.next_visit[i]
            while j < size:
                a, b, c, d = order[i - 1], order[i], order[j - 1], order[j]
                now = _cost(moves, a, b) + _cost(moves, c, d)
                if _cost(moves, a, opposite(c)) + _cost(moves, opposite(b), d) < now - 1e-6:
                    for k in range(size):
                        work.trial[k] = opposite(order[i + j - 1 - k]) if i <= k < j else order[k]
                    if _fits(moves, work.trial):
                        return True
                _insert(work, count, _cost(moves, a, d) + _cost(moves, c, b) - now, i * size + j)
                count, j = count + 1, work.next_visit[j]
            i = work.next_visit[i]
    return _exchange(moves, work, count)


@in_place_kernel
def _exchange(moves: _Moves, work: _Work, count: int) -> bool:
    """Two stretches that join the same two corners can change places."""
    size = len(work.order)
    for one in range(count):
        for other in range(one + 1, count):
            if work.change[one] + work.change[other] > -1e-6:
                break
            i, j = divmod(min(work.pair[one], work.pair[other]), size)
            p, q = divmod(max(work.pair[one], work.pair[other]), size)
            if i < p < j < q:
                for k in range(size):
                    shift = q - p if k < p else i + q - p - j if k < j else i - j
                    work.trial[k + shift if i <= k < q else k] = work.order[k]
                if _fits(moves, work.trial):
                    return True
    return False
