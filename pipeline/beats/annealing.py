"""Compiled annealing of the borders between beats.

A beat may run over its shift for a while. Its price for doing so rises until it fits again, which
lets blocks pass through a row of full beats to one that has room.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.beats.flat import FlatProblem, Records, Weights, inlined_kernel
from pipeline.beats.measuring import (
    joining_minutes,
    least_cost,
    returning_minutes,
    shape_score,
    time_cost,
)
from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.in_place import draw

BEAT = np.dtype(
    [
        ("size", "i8"),
        ("kind", "i8"),
        ("work", "f8"),
        ("minutes", "f8"),
        ("cost", "f8"),
        ("overrun", "f8"),  # In shifts, with `Rules.overrun_step` added; 0 if it fits
        ("price", "f8"),
    ]
)
TRIAL_ROWS = 2
"""The last rows of `beats` and `members` hold the two beats that a move would make."""
_HOPELESS_TEMPERATURES = 12
"""A move dearer by this many is taken so seldom that no logarithm is spent on it."""


class Partition(NamedTuple):
    """The search's state, which kernels change in place. A row with no units is a free one."""

    beats: Records
    members: Ints
    owners: Ints
    best_owners: Ints
    best_cost: Floats
    """One number: that of the cheapest partition seen in which every beat fits."""
    overfull: Ints
    scratch: Floats
    outline: Ints
    random: NDArray[np.uint64]


class Rules(NamedTuple):
    """`params.BorderParams` says what each field means."""

    lowest_price: float
    highest_price: float
    rise: float
    fall: float
    overrun_step: float
    swap_share: float
    focus_share: float
    opening_share: float


@inlined_kernel
def _overrun(weights: Weights, rules: Rules, minutes: float) -> float:
    over = minutes - weights.shift
    return over / weights.shift + rules.overrun_step if over > 1e-9 else 0.0


@inlined_kernel
def _time_row(
    problem: FlatProblem, state: Partition, weights: Weights, rules: Rules, row: int, most: float
) -> float:
    """Measures all of a row but its shape. Its cost and fine, or infinity if surely over `most`."""
    beat, members = state.beats[row], state.members
    work = walk = idle = commute = 0.0
    if beat["size"]:
        commute = np.inf
        for slot in range(beat["size"]):
            work += problem.times[beat["kind"], members[row, slot], 0]
            commute = min(commute, problem.times[beat["kind"], members[row, slot], 1])
        if problem.has_sides:
            walk, shared = returning_minutes(problem, members, row, beat["size"], state.scratch)
            idle = problem.sharing_idle * shared
        idle += problem.commute_weight * commute
        fine = beat["price"] * _overrun(weights, rules, work + walk + commute)
        left = most - fine - least_cost(weights, work)
        limit = left * weights.shift / (weights.idle + 1e-9) - walk - idle
        if limit < 0:
            return np.inf
        walk += joining_minutes(problem, members, row, beat["size"], state.scratch, limit)
        if walk == np.inf:
            return np.inf
    beat["work"], beat["minutes"] = work, work + walk + commute
    beat["cost"] = time_cost(weights, work, beat["minutes"], idle + walk) if beat["size"] else 0.0
    beat["overrun"] = _overrun(weights, rules, beat["minutes"])
    return float(beat["cost"] + beat["price"] * beat["overrun"])


@inlined_kernel
def _shape_row(problem: FlatProblem, state: Partition, weights: Weights, row: int) -> float:
    """Adds the cost of a row's shape to it, and returns that."""
    beat, cost = state.beats[row], 0.0
    if beat["size"] and weights.shape:
        cost = weights.shape * shape_score(problem, state.members, row, beat["size"], state.outline)
    beat["cost"] += cost
    return cost


@inlined_kernel
def _note_if_best(state: Partition) -> None:
    total = 0.0
    for row in range(len(state.beats) - TRIAL_ROWS):
        if state.beats[row]["overrun"]:
            return
        total += state.beats[row]["cost"]
    if total < state.best_cost[0]:
        state.best_cost[0] = total
        for unit in range(len(state.owners)):
            state.best_owners[unit] = state.owners[unit]


@inlined_kernel
def _draft(state: Partition, trial: int, row: int, out: tuple[int, int], source: int,
           come: tuple[int, int]) -> bool:  # fmt: skip
    """Copies `row` without its units in the range `out`, and with `source`'s in `come`."""
    members, size = state.members, 0
    if state.beats[row]["size"] + come[1] - come[0] > members.shape[1]:
        return False
    for slot in range(state.beats[row]["size"]):
        members[trial, size] = unit = members[row, slot]
        size += not out[0] <= unit < out[1]
    for unit in range(come[0], come[1]):
        members[trial, size] = unit
        size += state.owners[unit] == source
    state.beats[trial] = state.beats[row]
    state.beats[trial]["size"] = size
    return True


@inlined_kernel
def _try_exchange(
    problem: FlatProblem, state: Partition, weights: Weights, rules: Rules,
    rows: tuple[int, int], moved: tuple[tuple[int, int], tuple[int, int]], allowance: float,
    second_least: float,
) -> None:  # fmt: skip
    """Each row gives the other its units in a range, if they then cost at most `allowance`.

    The second is known to cost at least `second_least`.
    """
    first = len(state.beats) - TRIAL_ROWS
    for k in range(TRIAL_ROWS):
        if not _draft(state, first + k, rows[k], moved[k], rows[1 - k], moved[1 - k]):
            return
        if not (state.beats[first + k]["size"] or rules.opening_share):
            return
        reserved = 0.0 if k else second_least
        allowance -= _time_row(problem, state, weights, rules, first + k, allowance - reserved)
        if allowance < reserved:
            return
    for k in range(TRIAL_ROWS):
        allowance -= _shape_row(problem, state, weights, first + k)
        if allowance < 0:
            return
    for k in range(TRIAL_ROWS):
        state.beats[rows[k]] = state.beats[first + k]
        for slot in range(state.beats[rows[k]]["size"]):
            state.members[rows[k], slot] = unit = state.members[first + k, slot]
            state.owners[unit] = rows[k]
    _note_if_best(state)


@inlined_kernel
def _neighbour(problem: FlatProblem, unit: int, chance: float) -> int:
    """Near ones are likelier. A unit with none is its own."""
    first, end = int(problem.units[unit]["first_link"]), int(problem.units[unit]["end_link"])
    if first == end:
        return unit
    return int(np.int64(problem.links[first + int(chance * chance * (end - first))]["unit"]))


@inlined_kernel
def _piece(problem: FlatProblem, unit: int, random: NDArray[np.uint64]) -> tuple[int, int]:
    """The range of units to move: one side, or as often its whole block."""
    if problem.has_sides and draw(random) < 0.5:
        return int(problem.units[unit]["first_side"]), int(problem.units[unit]["end_side"])
    return unit, unit + 1


@inlined_kernel
def _sweep(
    problem: FlatProblem, state: Partition, weights: Weights, rules: Rules, temperature: float
) -> None:
    """Tries two moves for each unit."""
    beats, members, owners, random = state.beats, state.members, state.owners, state.random
    overfull, free = 0, -1
    for row in range(len(beats) - TRIAL_ROWS):
        state.overfull[overfull] = row
        overfull += beats[row]["overrun"] > 0
        free = free if beats[row]["size"] else row
    for _ in range(2 * len(owners)):
        unit = int(draw(random) * len(owners))
        if overfull and draw(random) < rules.focus_share:
            row = int(state.overfull[int(draw(random) * overfull)])
            unit = int(members[row, int(draw(random) * beats[row]["size"])])
            if draw(random) < 0.5:
                unit = _neighbour(problem, _neighbour(problem, unit, draw(random)), draw(random))
        giver, taker = int(owners[unit]), int(owners[_neighbour(problem, unit, draw(random))])
        choice, back = draw(random), (0, 0)
        if choice < rules.opening_share and beats[giver]["overrun"] and free >= 0:
            taker = free
        if taker == giver:
            continue
        if choice > 1 - rules.swap_share:
            other = int(members[taker, int(draw(random) * beats[taker]["size"])])
            back = _piece(problem, other, random)
        rows, moved = (taker, giver), (back, _piece(problem, unit, random))
        # Work alone rules out most moves, before any walk or shape is measured.
        allowance = both = least = 0.0
        for k in range(TRIAL_ROWS):
            beat = beats[rows[k]]
            work = beat["work"]
            for own in range(moved[k][0], moved[k][1]):
                work -= problem.times[beat["kind"], own, 0] * (owners[own] == rows[k])
            for new in range(moved[1 - k][0], moved[1 - k][1]):
                work += problem.times[beat["kind"], new, 0] * (owners[new] == rows[1 - k])
            allowance += beat["cost"] + beat["price"] * beat["overrun"]
            least = least_cost(weights, work) + beat["price"] * _overrun(weights, rules, work)
            both += least
        if both < allowance + _HOPELESS_TEMPERATURES * temperature:
            allowance -= temperature * math.log(draw(random))
            if both <= allowance:
                _try_exchange(problem, state, weights, rules, rows, moved, allowance, least)


@inlined_kernel
def anneal(
    problem: FlatProblem, state: Partition, weights: Weights, rules: Rules,
    temperatures: Floats, until_fit: bool,
) -> int:  # fmt: skip
    """A sweep at each temperature. Gives the number made."""
    rows = len(state.beats) - TRIAL_ROWS
    for row in range(rows):
        _time_row(problem, state, weights, rules, row, 1e30)
        _shape_row(problem, state, weights, row)
    _note_if_best(state)
    for done in range(len(temperatures)):
        if until_fit and state.best_cost[0] < np.inf:
            return done
        _sweep(problem, state, weights, rules, temperatures[done])
        for row in range(rows):
            beat = state.beats[row]
            price = beat["price"] * (rules.rise if beat["overrun"] else rules.fall)
            beat["price"] = min(rules.highest_price, max(rules.lowest_price, price))
    return len(temperatures)
