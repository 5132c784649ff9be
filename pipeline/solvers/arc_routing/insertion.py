"""Kernels that put one job where it costs least."""

import math

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Ints
from pipeline.solvers.arc_routing.arrays import Data, Fleet
from pipeline.solvers.arc_routing.evaluation import best_stop, join, link, off_centre, span_at
from pipeline.solvers.in_place import draw, in_place_kernel

LONG_SHIFT = 60
"""With more jobs than this, only the gaps at its ends and beside a job's neighbours are tried."""
_NEIGHBOURS_TRIED = 24


@in_place_kernel
def find_place(
    data: Data, fleet: Fleet, job: int, blink: float, random: NDArray[np.uint64], gaps: Ints
) -> tuple[int, int, int, int, int]:
    """The shift or -1, the gap, the way, and the stops before and after it.

    Stops are taken to be movable, so the shift may yet prove not to fit.
    """
    best, least, tried_empty = (-1, 0, 0, 0, 0), math.inf, False
    for shift in range(len(fleet.sizes)):
        size = fleet.sizes[shift]
        short = int(data.loads[job, 0] > fleet.spare[shift, 0])
        short += 2 * int(data.loads[job, 1] > fleet.spare[shift, 1])
        if (short and not data.near_stops[0, short, 0]) or (tried_empty and not size):
            continue
        tried_empty |= not size
        spread = 0.0
        if data.spread_cost and size:
            spread = data.spread_cost * off_centre(data, fleet, shift, job)
        for index in range(_gaps_to_try(data, fleet, shift, job, gaps)):
            gap = gaps[index]
            before = fleet.ways[shift, gap - 1 if gap else size]
            after, stop = fleet.ways[shift, gap], fleet.stops[shift, gap] if size else 0
            base = spread - (link(data.costs, before, stop, after) if size else 0.0)
            for way in range(data.first_ways[job], data.first_ways[job + 1]):
                if not size:
                    stop = best_stop(data, way, after, data.closing)
                for stop_first in range(2 if (stop or short) and gap < size else 1):
                    ahead, behind = (stop, 0) if stop_first else (0, stop)
                    if short and stop_first:
                        behind = best_stop(data, way, after, short)
                    elif short:
                        ahead = best_stop(data, before, way, short)
                    cost = base + link(data.costs, before, ahead, way)
                    cost += link(data.costs, way, behind, after)
                    if cost >= least:
                        continue
                    there = link(data.minutes, before, ahead, way)
                    onward = link(data.minutes, way, behind, after)
                    cost += _waiting(data, fleet, shift, gap, job, there, onward)
                    if cost < least and draw(random) >= blink:
                        best, least = (shift, gap, way, ahead, behind), cost
    return best


@in_place_kernel
def _gaps_to_try(data: Data, fleet: Fleet, shift: int, job: int, gaps: Ints) -> int:
    size = fleet.sizes[shift]
    if size <= LONG_SHIFT:
        for gap in range(size + 1):
            gaps[gap] = gap
        return int(size + 1)
    gaps[0], gaps[1], count = 0, size, 2
    for other in data.neighbours[job, 1:_NEIGHBOURS_TRIED]:
        if fleet.shift_of[other] == shift:
            gaps[count], gaps[count + 1] = fleet.position_of[other], fleet.position_of[other] + 1
            count += 2
    return count


@in_place_kernel
def _waiting(
    data: Data, fleet: Fleet, shift: int, gap: int, job: int, there: float, onward: float
) -> float:
    """What the job adds to the shift's waiting; infinite if there is no time for it."""
    replaced = fleet.gap_minutes[shift, gap] if fleet.sizes[shift] else 0.0
    length = unhindered = fleet.lengths[shift] + there + onward - replaced
    if data.timed:
        window = 0.0, data.windows[job, 0], data.windows[job, 1]
        head = join(span_at(fleet.heads, shift, gap), there, window)
        length = join(head, onward, span_at(fleet.tails, shift, gap))[0]
    if length == math.inf or length > data.longest - data.break_minutes:
        return math.inf
    return float(length - unhindered)


@in_place_kernel
def put_in(fleet: Fleet, shift: int, gap: int, way: int, ahead: int, behind: int) -> None:
    """The shift must be measured again."""
    ways, stops = fleet.ways[shift], fleet.stops[shift]
    for position in range(fleet.sizes[shift], gap - 1, -1):
        ways[position + 1], stops[position + 1] = ways[position], stops[position]
    ways[gap], stops[gap], stops[gap + 1] = way, ahead, behind
    fleet.sizes[shift] += 1
