"""Kernels for one shift whose order of jobs is given: its ways, stops, break and cost."""

import math
from typing import TypeAlias

from pipeline.core.arrays import Floats
from pipeline.solvers.arc_routing.arrays import Data, Fleet
from pipeline.solvers.in_place import in_place_kernel

Span: TypeAlias = tuple[float, float, float]
"""A run of jobs in time: its least minutes, and the earliest and latest start that give them."""

TOLERANCE = 1e-7


@in_place_kernel
def link(table: Floats, before: int, stop: int, after: int) -> float:
    """The table's entry from one way to another, by way of `stop` unless that is 0."""
    return float(table[before, stop] + table[stop, after] if stop else table[before, after])


@in_place_kernel
def best_stop(data: Data, before: int, after: int, loads: int) -> int:
    """The cheapest stop between two ways that clears `loads`; 0 if there is none."""
    best, least = 0, math.inf
    for rank in range(data.near_stops.shape[2] if loads else 0):
        stop = data.near_stops[before or after, loads, rank]
        if stop and link(data.costs, before, stop, after) < least:
            best, least = stop, link(data.costs, before, stop, after)
    return best


@in_place_kernel
def join(first: Span, minutes: float, second: Span) -> Span:
    """One span after another. It takes for ever if the second cannot be reached in time."""
    ahead = first[0] + minutes
    if first[1] + ahead > second[2] + TOLERANCE:
        return math.inf, 0.0, 0.0
    wait = max(second[1] - ahead - first[2], 0.0)
    earliest = max(second[1] - ahead, first[1]) - wait
    return ahead + wait + second[0], earliest, min(second[2] - ahead, first[2])


@in_place_kernel
def span_at(spans: Floats, shift: int, gap: int) -> Span:
    return spans[shift, gap, 0], spans[shift, gap, 1], spans[shift, gap, 2]


@in_place_kernel
def measure(data: Data, fleet: Fleet, shift: int) -> None:
    """Works out all else about the shift from its ways and stops."""
    size = fleet.sizes[shift]
    before = fleet.ways[shift, size]
    cost = minutes = first = second = 0.0
    spare_first, spare_second, fits = data.capacity[0], data.capacity[1], True
    for gap in range(size + 1 if size else 0):
        way, stop = fleet.ways[shift, gap], fleet.stops[shift, gap]
        cost += link(data.costs, before, stop, way)
        fleet.gap_minutes[shift, gap] = link(data.minutes, before, stop, way)
        minutes += fleet.gap_minutes[shift, gap]
        if gap == size:
            fits &= data.clears[stop] & data.closing == data.closing
            break
        if data.clears[stop] & 1:
            first, spare_first = 0.0, spare_first + data.capacity[0]
        if data.clears[stop] & 2:
            second, spare_second = 0.0, spare_second + data.capacity[1]
        job, before = data.job_of[way], way
        fleet.shift_of[job], fleet.position_of[job] = shift, gap
        first, spare_first = first + data.loads[job, 0], spare_first - data.loads[job, 0]
        second, spare_second = second + data.loads[job, 1], spare_second - data.loads[job, 1]
        fits &= first <= data.capacity[0] and second <= data.capacity[1]
    fleet.spare[shift, 0], fleet.spare[shift, 1] = spare_first, spare_second
    whole = _time_windows(data, fleet, shift) if data.timed else (minutes, 0.0, math.inf)
    fleet.lengths[shift], fleet.breaks[shift] = whole[0], -1
    if data.break_minutes and data.longest / 2 < whole[0] < math.inf:
        whole = _place_break(data, fleet, shift)
        minutes += data.break_minutes
    fleet.clocks[shift, 0], fleet.clocks[shift, 1], fleet.clocks[shift, 2] = whole
    if data.spread_cost and size:
        cost += data.spread_cost * _spread(data, fleet, shift)
    if data.parting_cost:
        cost += data.parting_cost * _parted(data, fleet, shift)
    fits &= whole[0] <= data.longest
    fleet.costs[shift] = cost + whole[0] - minutes if fits else math.inf


@in_place_kernel
def _time_windows(data: Data, fleet: Fleet, shift: int) -> Span:
    size, heads, tails = fleet.sizes[shift], fleet.heads, fleet.tails
    head = tail = (0.0, 0.0, math.inf)
    for gap in range(size + 1):
        back = size - gap
        heads[shift, gap, 0], heads[shift, gap, 1], heads[shift, gap, 2] = head
        tails[shift, back, 0], tails[shift, back, 1], tails[shift, back, 2] = tail
        if back:
            job = data.job_of[fleet.ways[shift, gap]]
            window = 0.0, data.windows[job, 0], data.windows[job, 1]
            head = join(head, fleet.gap_minutes[shift, gap], window)
            job = data.job_of[fleet.ways[shift, back - 1]]
            window = 0.0, data.windows[job, 0], data.windows[job, 1]
            tail = join(window, fleet.gap_minutes[shift, back], tail)
    return join(head, fleet.gap_minutes[shift, size] if size else 0.0, (0.0, 0.0, math.inf))


@in_place_kernel
def _place_break(data: Data, fleet: Fleet, shift: int) -> Span:
    """In the middle half of the shift, where it adds least, and then nearest to the middle."""
    length, size = fleet.lengths[shift], fleet.sizes[shift]
    best, least, elapsed = (math.inf, 0.0, 0.0), math.inf, 0.0
    for gap in range(size):
        minutes = fleet.gap_minutes[shift, gap]
        whole, ends = (length + data.break_minutes, 0.0, math.inf), elapsed + minutes
        if data.timed:
            head, tail = span_at(fleet.heads, shift, gap), span_at(fleet.tails, shift, gap)
            whole = join(head, minutes + data.break_minutes, tail)
            elapsed, ends = head[0], length - tail[0]
        off = max(elapsed - length / 2, length / 2 - ends, 0.0)
        score = whole[0] + off / length * 1e-3 + data.longest * (off > length / 4)
        if score < least and (off <= length / 4 or gap == size - 1):
            best, least, fleet.breaks[shift] = whole, score, gap
        elapsed = ends
    return best


@in_place_kernel
def _spread(data: Data, fleet: Fleet, shift: int) -> float:
    x = y = total = spread = 0.0
    for gap in range(fleet.sizes[shift]):
        job = data.job_of[fleet.ways[shift, gap]]
        worth = data.worth[job]
        x, y, total = (
            x + worth * data.points[job, 0],
            y + worth * data.points[job, 1],
            total + worth,
        )
    fleet.middles[shift, 0], fleet.middles[shift, 1] = x / total, y / total
    for gap in range(fleet.sizes[shift]):
        spread += off_centre(data, fleet, shift, data.job_of[fleet.ways[shift, gap]])
    return spread


@in_place_kernel
def _parted(data: Data, fleet: Fleet, shift: int) -> float:
    """It reads only this shift, since another that has changed may not be measured yet."""
    ways, size, worth = fleet.ways[shift], fleet.sizes[shift], 0.0
    for gap in range(size):
        job = data.job_of[ways[gap]]
        partner = data.partners[job]
        if data.job_of[ways[min(fleet.position_of[partner], size)]] != partner:
            worth += data.worth[job]
    return worth


@in_place_kernel
def off_centre(data: Data, fleet: Fleet, shift: int, job: int) -> float:
    """The job's worth, times its distance from the middle of the shift."""
    x = data.points[job, 0] - fleet.middles[shift, 0]
    y = data.points[job, 1] - fleet.middles[shift, 1]
    return float(data.worth[job] * math.sqrt(x * x + y * y))


@in_place_kernel
def settle(data: Data, fleet: Fleet, shift: int) -> None:
    """Chooses the best ways and stops for the shift's order of jobs, and measures it."""
    if fleet.sizes[shift]:
        _choose_ways(data, fleet, shift)
        if data.first_ways[0] > 1:
            _choose_stops(data, fleet, shift)
    measure(data, fleet, shift)


@in_place_kernel
def _choose_ways(data: Data, fleet: Fleet, shift: int) -> None:
    """A shortest path through the ways of each job in turn."""
    size = fleet.sizes[shift]
    depot = fleet.ways[shift, size]
    low, high, fleet.scratch[0, depot] = depot, depot + 1, 0.0
    for gap in range(size + 1):
        job, stop = data.job_of[fleet.ways[shift, gap]], fleet.stops[shift, gap]
        first, last = depot, depot + 1
        if gap < size:
            first, last = data.first_ways[job], data.first_ways[job + 1]
        for way in range(first, last):
            least = math.inf
            for before in range(low, high):
                cost = fleet.scratch[0, before] + link(data.costs, before, stop, way)
                if cost < least:
                    least, fleet.trail[0, way] = cost, before
            fleet.scratch[0, way] = least
        low, high = first, last
    for gap in range(size, 0, -1):
        fleet.ways[shift, gap - 1] = fleet.trail[0, fleet.ways[shift, gap]]


@in_place_kernel
def _choose_stops(data: Data, fleet: Fleet, shift: int) -> None:
    """The load that fills sooner gets its stops first, so that the other can share them."""
    size, first, second = fleet.sizes[shift], 0.0, 0.0
    for gap in range(size):
        job = data.job_of[fleet.ways[shift, gap]]
        first, second = first + data.loads[job, 0], second + data.loads[job, 1]
        fleet.stops[shift, gap] = 0
    last, depot = fleet.ways[shift, size - 1], fleet.ways[shift, size]
    fleet.stops[shift, size] = best_stop(data, last, depot, data.closing)
    sooner = int(second / data.capacity[1] > first / data.capacity[0])
    for load in (sooner, 1 - sooner):
        if (second if load else first) > data.capacity[load]:
            _split(data, fleet, shift, load)


@in_place_kernel
def _split(data: Data, fleet: Fleet, shift: int, load: int) -> None:
    """The cheapest gaps in which to clear one load, by a sliding minimum in linear time."""
    size, ways, stops = fleet.sizes[shift], fleet.ways[shift], fleet.stops[shift]
    extra, filled = fleet.scratch[0], fleet.scratch[1]
    previous, queue, chosen = fleet.trail[0], fleet.trail[1], fleet.trail[2]
    extra[0], filled[0], queue[0], front, back = 0.0, 0.0, 0, 0, 1
    for gap in range(1, size + 1):
        before, after = ways[gap - 1], ways[gap]
        filled[gap] = filled[gap - 1] + data.loads[data.job_of[before], load]
        while front < back and filled[gap] - filled[queue[front]] > data.capacity[load]:
            front += 1
        if front == back:
            return
        previous[gap] = queue[front]
        chosen[gap] = best_stop(data, before, after, data.clears[stops[gap]] | 1 << load)
        if chosen[gap]:
            extra[gap] = extra[queue[front]] + link(data.costs, before, chosen[gap], after)
            extra[gap] -= link(data.costs, before, stops[gap], after)
            while front < back and extra[queue[back - 1]] >= extra[gap]:
                back -= 1
            queue[back], back = gap, back + 1
    gap = previous[size]
    while gap:
        stops[gap], gap = chosen[gap], previous[gap]
