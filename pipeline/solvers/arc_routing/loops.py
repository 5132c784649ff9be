"""Kernels that find a run of jobs to close into a loop, and a place to open it again.

On streets with few U-turns a shift is made of loops, which are cheap to move whole and dear to
move job by job.
"""

import math

import numpy as np
from numpy.typing import NDArray

from pipeline.solvers.arc_routing.arrays import Data, Fleet
from pipeline.solvers.arc_routing.evaluation import off_centre
from pipeline.solvers.in_place import draw, in_place_kernel

_NEIGHBOURS_TRIED = 14
_OPENINGS_TRIED = 24
"""A longer loop is opened only at its ends and at some jobs between."""


@in_place_kernel
def pick_run(data: Data, fleet: Fleet, random: NDArray[np.uint64]) -> tuple[int, int, int]:
    """A shift or -1, and the first and last positions of a run that begins and ends nearby."""
    job = int(draw(random) * len(fleet.shift_of))
    other = data.neighbours[job, int(draw(random) ** 2 * data.neighbours.shape[1] / 2)]
    shift = fleet.shift_of[job]
    if shift < 0 or fleet.shift_of[other] != shift:
        return -1, 0, 0
    first = min(fleet.position_of[job], fleet.position_of[other]) + int(draw(random) < 0.5)
    last = max(fleet.position_of[job], fleet.position_of[other]) - int(draw(random) < 0.5)
    return (shift if first <= last else -1), first, last


@in_place_kernel
def _as_a_loop(data: Data, fleet: Fleet, run: tuple[int, int, int]) -> tuple[float, float]:
    """The run's minutes, with the way back to its start, and its worth."""
    shift, first, last = run
    ways, worth = fleet.ways[shift], 0.0
    minutes = data.minutes[ways[last], ways[first]]
    for position in range(first, last + 1):
        minutes += fleet.gap_minutes[shift, position] * (position > first)
        worth += data.worth[data.job_of[ways[position]]]
    return minutes, worth


@in_place_kernel
def find_opening(
    data: Data, fleet: Fleet, run: tuple[int, int, int], allowed: float, random: NDArray[np.uint64]
) -> tuple[int, int, int]:
    """The shift or -1, its gap, and the position at which the run would start there.

    It is the best that is estimated to add less than `allowed`. Stops and windows are ignored.
    """
    (shift, first, last), costs, best = run, data.costs, (-1, 0, 0)
    ways, size = fleet.ways[shift], fleet.sizes[shift]
    before, after = ways[first - 1 if first else size], ways[last + 1]
    taken = costs[before, after] - costs[before, ways[first]] - costs[ways[last], after]
    if taken + data.work[ways[first]] > allowed:
        return best
    taken += costs[ways[last], ways[first]]
    minutes, worth = -1.0, 0.0
    stride = (last - first) // _OPENINGS_TRIED + 1
    for step in range(first - int(draw(random) * stride), last + 1, stride):
        start = max(step, first)
        head, tail = ways[start], ways[start - 1 if start > first else last]
        job = data.job_of[head]
        if taken - costs[tail, head] + data.work[head] > allowed:
            continue
        for other in data.neighbours[job, 1:_NEIGHBOURS_TRIED]:
            target = fleet.shift_of[other]
            if target < 0:
                continue
            base, room = taken - costs[tail, head], math.inf
            if target != shift:
                if minutes < 0:
                    minutes, worth = _as_a_loop(data, fleet, run)
                room = data.longest - data.break_minutes - fleet.lengths[target] - minutes
                room += data.minutes[tail, head]
                if room < 0:
                    continue
                further = off_centre(data, fleet, target, job) - off_centre(data, fleet, shift, job)
                base += data.spread_cost * further * worth / data.worth[job]
            for gap in range(fleet.position_of[other], fleet.position_of[other] + 2):
                if target == shift and first <= gap <= last + 1:
                    continue
                left = fleet.ways[target, gap - 1 if gap else fleet.sizes[target]]
                right = fleet.ways[target, gap]
                cost = base + costs[left, head] + costs[tail, right] - costs[left, right]
                if cost < allowed:
                    added = data.minutes[left, head] + data.minutes[tail, right]
                    if added - data.minutes[left, right] <= room:
                        best, allowed = (target, gap, start), cost
    return best
