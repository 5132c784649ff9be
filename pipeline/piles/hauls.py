"""Kernels that order one walk so that the open piles, and short spurs to them, suit its cart.

Where two hauls meet at a corner they can exchange their second halves, and the walk stays closed
and sweeps the same kerbs. `reordering.Reordering` is the plain reference.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arcs import opposite
from pipeline.piles.flat import Layout, Replay, Walks
from pipeline.solvers.in_place import draw, in_place_kernel

_MOST_SPURS = 2
_OVERFLOW_PENALTY = 0.3
_NOISE = 0.25


@in_place_kernel
def _penalty(cartloads: float) -> float:
    return cartloads - 1.0 + _OVERFLOW_PENALTY if cartloads > 1.0 else 0.0


@in_place_kernel
def _shortest_spur(walks: Walks, layout: Layout, run: Replay, number: int) -> float:
    """The metres of the best spur that parts the `number`th overfull haul into two cartloads."""
    haul, least = run.overfull[number], math.inf
    for place in range(run.haul_start[haul] + 1, run.haul_start[haul + 1]):
        if run.haul_load[haul] - 1.0 <= run.carried[place] <= 1.0:
            slot = run.slot[place]
            for option in range(walks.first_reach[slot], walks.first_reach[slot + 1]):
                if walks.reach_metres[option] >= least:
                    break
                if layout.is_open[walks.reach[option]]:
                    least, run.spur_at[number] = walks.reach_metres[option], place
    return least


@in_place_kernel
def replay(walks: Walks, layout: Layout, run: Replay, walk: int) -> tuple[int, float, float]:
    """Turns `run.spare` to start at a drop, as `run.order`, and follows the cart along it.

    Returns the overfull hauls' number and penalty, and the metres of spurs that would mend them.
    """
    size, start = walks.first[walk + 1] - walks.first[walk], 0
    while not layout.piles_at[walks.tail[run.spare[start]]]:
        start += 1
    haul, load = -1, 0.0
    for place in range(size):
        stretch = run.spare[start + place - (size if start + place >= size else 0)]
        slot = walks.tail[stretch]
        is_drop = layout.piles_at[slot] > 0
        haul += is_drop
        load *= not is_drop
        run.haul_start[haul + 1] = place + 1
        run.order[place], run.slot[place] = stretch, slot
        run.carried[place], run.haul_of[place] = load, haul
        load += walks.load[stretch]
        run.haul_load[haul] = load
    run.effort[0] += size
    count, excess = 0, 0.0
    for number in range(haul + 1):
        run.overfull[count] = number
        count += run.haul_load[number] > 1.0
        excess += _penalty(run.haul_load[number])
    if count > _MOST_SPURS:
        return count, excess, math.inf
    metres = 0.0
    for number in range(count):
        metres += _shortest_spur(walks, layout, run, number)
    return count, excess, metres if metres <= walks.spare_metres[walk] else math.inf


@in_place_kernel
def _shared_drop(run: Replay, size: int, i: int, j: int) -> tuple[int, int]:
    """A place inside the loop from `i` to `j`, and one outside it, at the same drop; or -1."""
    for haul in range(run.haul_of[i] + 1, run.haul_of[j] + 1):
        inside = run.haul_start[haul]
        for other in range(run.haul_of[size - 1] + 1):
            outside = run.haul_start[other]
            if run.slot[outside] == run.slot[inside] and not i <= outside < j:
                return inside, outside
    return -1, -1


@in_place_kernel
def _best_exchange(
    walks: Walks,
    run: Replay,
    size: int,
    haul: int,
    last_turn: int,
    state: NDArray[np.uint64],
) -> tuple[int, int, bool]:
    """Two visits to a corner of `haul`, and whether their loop is turned round or moved."""
    least, best, own = math.inf, (-1, -1, True), run.haul_load[haul]
    for i in range(run.haul_start[haul] + 1, run.haul_start[haul + 1]):
        slot, head_i, rest_i = run.slot[i], run.carried[i], own - run.carried[i]
        repeat = _NOISE if slot == last_turn else 0.0
        for j in range(size if walks.can_turn[slot] else 0):
            if run.slot[j] != slot or j == i:
                continue
            low, high, turned = min(i, j), max(i, j), 0.0
            if run.haul_of[j] != haul:
                other, head_j = run.haul_load[run.haul_of[j]], run.carried[j]
                now, rest_j = _penalty(own) + _penalty(other), other - head_j
                turned = _penalty(head_i + head_j) + _penalty(rest_i + rest_j) - now
                moved = _penalty(head_i + rest_j) + _penalty(head_j + rest_i) - now
                moved += _NOISE * draw(state) + repeat
                if moved < least and _shared_drop(run, size, low, high)[0] >= 0:
                    least, best = moved, (low, high, False)
            elif j < i:
                continue
            turned += _NOISE * draw(state) + repeat
            if turned < least:
                least, best = turned, (low, high, True)
    return best


@in_place_kernel
def _exchange(run: Replay, size: int, i: int, j: int, turned: bool) -> None:
    """Writes the changed order to `run.spare`."""
    order, changed = run.order, run.spare
    if turned:
        for place in range(size):
            changed[place] = opposite(order[i + j - 1 - place]) if i <= place < j else order[place]
        return
    # The loop is cut out, and put back at a pile that both it and the rest of the walk pass.
    inside, outside = _shared_drop(run, size, i, j)
    count = 0
    for place in range(size):
        if place == outside:
            for step in range(inside, inside + j - i):
                changed[count] = order[step if step < j else step - j + i]
                count += 1
        if not i <= place < j:
            changed[count] = order[place]
            count += 1


@in_place_kernel
def reorder(
    walks: Walks, layout: Layout, run: Replay, walk: int, patience: int, state: NDArray[np.uint64]
) -> float:
    """Searches from the order in `run.spare`, until `patience` exchanges have gained nothing.

    Returns the least metres of spurs, and writes that order to the layout's trial if finite.
    """
    first, size = walks.first[walk], walks.first[walk + 1] - walks.first[walk]
    shortest, least, left, last_turn = math.inf, math.inf, patience, np.int64(-1)
    while True:
        count, excess, metres = replay(walks, layout, run, walk)
        if metres < shortest:
            shortest = metres
            for place in range(size):
                layout.trial[first + place] = run.order[place]
        if excess < least - 1e-9:
            least, left = excess, patience
        if not count or not left:
            return shortest
        left -= 1
        haul = run.overfull[int(draw(state) * count)]
        i, j, turned = _best_exchange(walks, run, size, haul, int(last_turn), state)
        if i < 0:
            return shortest
        last_turn = run.slot[i]
        _exchange(run, size, i, j, turned)
        run.effort[0] += size
