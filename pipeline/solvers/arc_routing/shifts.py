"""Moves shifts into and out of the kernels' arrays."""

import math
from collections.abc import Sequence

from pipeline.solvers.arc_routing.arrays import Data, Fleet, empty_fleet
from pipeline.solvers.arc_routing.evaluation import measure, settle
from pipeline.solvers.arc_routing.problem import DEPOT, Shift


def fleet_of(data: Data, shifts: Sequence[Sequence[int]], rows: int) -> Fleet:
    """Ways and stops stay as they are given, unless the shift would not fit with them.

    A depot anywhere among a shift's ways is its own.
    """
    fleet = empty_fleet(data, rows)
    for row in range(rows):
        size, depot = 0, DEPOT
        for way in shifts[row] if row < len(shifts) else ():
            if data.clears[way]:
                fleet.stops[row, size] = way
            elif data.job_of[way] < 0:
                depot = way
            else:
                fleet.ways[row, size] = way
                size += 1
        fleet.sizes[row], fleet.ways[row, size] = size, depot
        measure(data, fleet, row)
        if fleet.costs[row] == math.inf:
            settle(data, fleet, row)
    return fleet


def shift_at(fleet: Fleet, row: int) -> Shift:
    ways: list[int] = []
    rest = None
    for gap in range(fleet.sizes[row] + 1):
        ways += [int(fleet.stops[row, gap])] if fleet.stops[row, gap] else []
        if gap == fleet.breaks[row]:
            rest = len(ways)
        ways.append(int(fleet.ways[row, gap]))
    minutes, earliest, latest = fleet.clocks[row].tolist()
    cost = float(fleet.costs[row])
    return Shift(tuple(ways[:-1]), cost, minutes, (earliest, latest), rest, ways[-1])


def settled(data: Data, ways: Sequence[int]) -> Shift:
    """The best shift with these jobs in this order. Its cost is infinite if it does not fit."""
    fleet = fleet_of(data, [ways], 1)
    settle(data, fleet, 0)
    return shift_at(fleet, 0)
