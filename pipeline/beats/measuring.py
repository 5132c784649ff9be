"""Compiled measures of one beat. `shapes.measure` and `Goal.cost` are their plain references.

A beat is the first `size` units of a row of `members`.
"""

import math

import numpy as np

from pipeline.beats.flat import FlatProblem, Weights, inlined_kernel
from pipeline.core.arrays import Floats, Ints

OUTSIDE = -1.0
"""What `scratch` holds for every unit between calls."""


@inlined_kernel
def joining_minutes(
    problem: FlatProblem, members: Ints, row: int, size: int, scratch: Floats, limit: float
) -> float:
    """Prim's spanning tree, or infinity once that passes `limit`. It re-orders the row."""
    for slot in range(size):
        scratch[members[row, slot]] = np.inf
    scratch[members[row, 0]] = total = 0.0
    for done in range(size):
        nearest, least = done, scratch[members[row, done]]
        for slot in range(done + 1, size):
            if least == 0:
                break
            if scratch[members[row, slot]] < least:
                nearest, least = slot, scratch[members[row, slot]]
        total += least
        if total > limit or done == size - 1:
            break
        unit = members[row, nearest]
        members[row, nearest], members[row, done] = members[row, done], unit
        for index in range(problem.units[unit]["first_link"], problem.units[unit]["end_link"]):
            link = problem.links[index]
            scratch[link["unit"]] = min(scratch[link["unit"]], link["minutes"])
    for slot in range(size):
        scratch[members[row, slot]] = OUTSIDE
    return total if total <= limit else np.inf


@inlined_kernel
def returning_minutes(
    problem: FlatProblem, members: Ints, row: int, size: int, scratch: Floats
) -> tuple[float, int]:
    """The walk that closes the beat's parts of shared blocks, and how many those are."""
    for slot in range(size):
        scratch[members[row, slot]] = 0
    total, shared = 0.0, 0
    for slot in range(size):
        if scratch[members[row, slot]] == OUTSIDE:
            continue
        unit = problem.units[members[row, slot]]
        own, is_whole = 0.0, True
        for side in range(unit["first_side"], unit["end_side"]):
            is_own = scratch[side] != OUTSIDE
            own += is_own * problem.units[side]["back"]
            is_whole &= is_own
            scratch[side] = OUTSIDE
        if not is_whole:
            total += min(own, unit["all_back"] - own)
            shared += 1
    return total, shared


@inlined_kernel
def shape_score(problem: FlatProblem, members: Ints, row: int, size: int, outline: Ints) -> float:
    """As `shapes.shape_scores` gives it. `outline` has room for a rank in each direction."""
    directions = len(outline)
    for direction in range(directions):
        outline[direction] = 0
    area = x = y = 0.0
    for slot in range(size):
        unit = members[row, slot]
        area += problem.units[unit]["area"]
        x += problem.units[unit]["x"]
        y += problem.units[unit]["y"]
        for direction in range(directions):
            outline[direction] = max(outline[direction], problem.ranks[unit, direction])
    x, y = x / size, y / size
    hull = furthest = 0.0
    last_x = problem.ranked[directions - 1, outline[directions - 1], 0] - x
    last_y = problem.ranked[directions - 1, outline[directions - 1], 1] - y
    for direction in range(directions):
        next_x = problem.ranked[direction, outline[direction], 0] - x
        next_y = problem.ranked[direction, outline[direction], 1] - y
        hull += (last_x * next_y - last_y * next_x) / 2
        furthest = max(furthest, next_x * next_x + next_y * next_y)
        last_x, last_y = next_x, next_y
    score = math.sqrt(furthest) if problem.by_distance else max(0.0, hull - area)
    return score / ((problem.scale or area) + score)


@inlined_kernel
def least_cost(weights: Weights, work: float) -> float:
    """What a beat with this work costs at least, whatever its walk and its shape."""
    share = min(1.0, work / weights.shift)
    excess = max(0.0, work - weights.usual_minutes) / weights.shift
    cost = weights.per_beat + weights.packing * (1 - share * share) + weights.uneven * excess**2
    return cost if work > 1e-9 else 0.0


@inlined_kernel
def time_cost(weights: Weights, work: float, minutes: float, idle: float) -> float:
    """A beat's cost, less that of its shape."""
    lacking = (weights.shortest - minutes) / weights.shift
    return (
        weights.per_beat
        + weights.packing * (1 - min(1.0, work / weights.shift) ** 2)
        + weights.idle * idle / weights.shift
        + (weights.short * (0.3 + lacking) if lacking > 0 else 0.0)
        + weights.uneven * ((minutes - weights.usual_minutes) / weights.shift) ** 2
    )
