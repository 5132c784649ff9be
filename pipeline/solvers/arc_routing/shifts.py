"""Moves shifts into and out of the kernels' arrays."""

import math
from collections.abc import Sequence

from pipeline.solvers.arc_routing.arrays import Data, Fleet, empty_fleet
from pipeline.solvers.arc_routing.evaluation import measure, settle
from pipeline.solvers.arc_routing.problem import Shift


def fleet_of(data: Data, shifts: Sequence[Sequence[int]], rows: int) -> Fleet:
    """Ways and stops stay as they are given, unless the shift would not fit with them."""
    fleet = empty_fleet(data, rows)
    for row in range(rows):
        size = 0
        for way in shifts[row] if row < len(shifts) else ():
            if data.clears[way]:
                fleet.stops[row, size] = way
            else:
                fleet.ways[row, size] = way
                size += 1
        fleet.sizes[row] = size
        measure(data, fleet, row)
        if fleet.costs[row] == math.inf:
            settle(data, fleet, row)
    return fleet


def shift_at(fleet: Fleet, row: int) -> Shift:
    ways: list[int] = []
    rest = None
    for gap in range(fleet.sizes[row] + 1):
        ways += [int(way) for way in (fleet.stops[row, gap], fleet.ways[row, gap]) if way]
        if gap == fleet.breaks[row]:
            rest = len(ways) - 1
    minutes, earliest, latest = fleet.clocks[row].tolist()
    return Shift(tuple(ways), float(fleet.costs[row]), minutes, (earliest, latest), rest)


def settled(data: Data, ways: Sequence[int]) -> Shift:
    """The best shift with these jobs in this order. Its cost is infinite if it does not fit."""
    fleet = fleet_of(data, [ways], 1)
    settle(data, fleet, 0)
    return shift_at(fleet, 0)
