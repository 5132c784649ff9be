"""Kernels for ruin and recreate: strings of neighbouring jobs come out, and go back one by one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.solvers.arc_routing.arrays import Data, Fleet
from pipeline.solvers.arc_routing.evaluation import TOLERANCE, measure, settle
from pipeline.solvers.arc_routing.insertion import LONG_SHIFT, find_place, put_in
from pipeline.solvers.arc_routing.loops import find_opening, pick_run
from pipeline.solvers.in_place import draw, in_place_kernel

_LEFT_OUT, _IN_HAND = -1, -2
_RUNS_TRIED = 60


class Copy(NamedTuple):
    """Enough of a fleet to restore it."""

    ways: Ints
    stops: Ints
    sizes: Ints


class Bench(NamedTuple):
    """What an annealing run works with, beside its fleet."""

    saved: Copy
    best: Copy
    record: Floats
    """The objective of `best`."""
    touched: Flags
    in_hand: Ints
    keys: Floats
    gaps: Ints
    penalties: Floats
    """For leaving each job out."""
    random: NDArray[np.uint64]
    removed: float
    longest_string: int
    blink: float
    loop_share: float


@in_place_kernel
def anneal(data: Data, fleet: Fleet, bench: Bench, iterations: int, temperature: float) -> None:
    """Leaves the present solution in `fleet`, and any better than the record in `bench.best`."""
    value, left_out = _objective(fleet, bench)
    for _ in range(iterations):
        allowed, count = -temperature * math.log(draw(bench.random)), 0
        if draw(bench.random) < bench.loop_share:
            _move_loop(data, fleet, bench, allowed)
        else:
            count = _ruin(data, fleet, bench, left_out)
            _recreate(data, fleet, bench, count)
        new_value, new_left_out = _objective(fleet, bench)
        accepted = new_value < value + allowed
        if accepted:
            value, left_out = new_value, new_left_out
        else:
            for job in bench.in_hand[:count]:
                fleet.shift_of[job] = _LEFT_OUT
        is_record = value < bench.record[0] - TOLERANCE
        for shift in range(len(fleet.sizes)):
            if bench.touched[shift] and not accepted:
                _copy(bench.saved, Copy(fleet.ways, fleet.stops, fleet.sizes), shift)
                measure(data, fleet, shift)
            if is_record:
                _copy(Copy(fleet.ways, fleet.stops, fleet.sizes), bench.best, shift)
                bench.record[0] = value
            bench.touched[shift] = False


@in_place_kernel
def _objective(fleet: Fleet, bench: Bench) -> tuple[float, int]:
    value, placed = 0.0, 0
    for shift in range(len(fleet.sizes)):
        value, placed = value + fleet.costs[shift], placed + fleet.sizes[shift]
    left_out = len(fleet.shift_of) - placed
    for job in range(len(fleet.shift_of) if left_out else 0):
        if fleet.shift_of[job] < 0:
            value += bench.penalties[job]
    return value, left_out


@in_place_kernel
def _copy(source: Copy, target: Copy, shift: int) -> None:
    target.sizes[shift] = source.sizes[shift]
    for gap in range(source.sizes[shift] + 1):
        target.ways[shift, gap] = source.ways[shift, gap]
        target.stops[shift, gap] = source.stops[shift, gap]


@in_place_kernel
def _touch(fleet: Fleet, bench: Bench, shift: int) -> None:
    if not bench.touched[shift]:
        bench.touched[shift] = True
        _copy(Copy(fleet.ways, fleet.stops, fleet.sizes), bench.saved, shift)


@in_place_kernel
def _move_loop(data: Data, fleet: Fleet, bench: Bench, allowed: float) -> None:
    """Moves the first of some random runs that promises to add less than `allowed`."""
    shift = target = -1
    first = last = gap = start = 0
    for _ in range(_RUNS_TRIED):
        shift, first, last = run = pick_run(data, fleet, bench.random)
        if shift >= 0:
            target, gap, start = find_opening(data, fleet, run, allowed, bench.random)
            if target >= 0:
                break
    if target < 0:
        return
    _touch(fleet, bench, shift)
    _touch(fleet, bench, target)
    count = last - first + 1
    for index in range(count):
        way = fleet.ways[shift, first + (start - first + index) % count]
        bench.in_hand[index], fleet.shift_of[data.job_of[way]] = way, _IN_HAND
    _close_up(data, fleet, shift, first)
    gap -= count if target == shift and gap > last else 0
    ways, stops = fleet.ways[target], fleet.stops[target]
    for position in range(fleet.sizes[target], gap - 1, -1):
        ways[position + count], stops[position + count] = ways[position], stops[position]
    for index in range(count):
        ways[gap + index], stops[gap + index] = bench.in_hand[index], 0
    fleet.sizes[target] += count
    settle(data, fleet, target)
    if target != shift:
        settle(data, fleet, shift)


@in_place_kernel
def _ruin(data: Data, fleet: Fleet, bench: Bench, left_out: int) -> int:
    """Takes jobs around a random one in hand, with some that were left out. Returns how many."""
    jobs, random, used = len(fleet.shift_of), bench.random, 0
    for size in fleet.sizes:
        used += size > 0
    longest = min(float(bench.longest_string), max(1.0, (jobs - left_out) / max(used, 1)))
    strings = int(1 + draw(random) * max(4 * bench.removed / (1 + longest) - 1, 1.0))
    seed = int(draw(random) * jobs)
    if left_out and draw(random) < 0.5:
        while fleet.shift_of[seed] != _LEFT_OUT:
            seed = int(draw(random) * jobs)
    count, retried = 0, 0
    for job in data.neighbours[seed]:
        shift = fleet.shift_of[job]
        if shift == _LEFT_OUT and retried < bench.removed:
            fleet.shift_of[job], bench.in_hand[count] = _IN_HAND, job
            count, retried = count + 1, retried + 1
        elif shift >= 0 and strings:
            if not bench.touched[shift] or fleet.sizes[shift] > LONG_SHIFT:
                count, strings = _take_string(data, fleet, bench, job, longest, count), strings - 1
        elif not (strings or left_out):
            break
    for shift in range(len(fleet.sizes)):
        if bench.touched[shift]:
            settle(data, fleet, shift)
    return count


@in_place_kernel
def _take_string(data: Data, fleet: Fleet, bench: Bench, job: int, most: float, count: int) -> int:
    """Half of the time, a stretch inside the string stays."""
    shift, random = fleet.shift_of[job], bench.random
    _touch(fleet, bench, shift)
    size, position = fleet.sizes[shift], fleet.position_of[job]
    length, kept = int(1 + draw(random) * min(float(size), most)), 0
    if 1 < length < size and draw(random) < 0.5:
        kept = 1
        while length + kept < size and draw(random) > 0.1:
            kept += 1
    low, high = max(0, position - length - kept + 1), min(position, size - length - kept)
    start = low + int(draw(random) * (high - low + 1))
    hole = start + 1 + int(draw(random) * (length - 1))
    for gap in range(start, start + length + kept):
        if not hole <= gap < hole + kept:
            taken = data.job_of[fleet.ways[shift, gap]]
            fleet.shift_of[taken], bench.in_hand[count] = _IN_HAND, taken
            count += 1
    _close_up(data, fleet, shift, start)
    return count


@in_place_kernel
def _close_up(data: Data, fleet: Fleet, shift: int, start: int) -> None:
    """Drops the jobs that no longer belong to the shift, from position `start` on."""
    ways, stops, size, stop = fleet.ways[shift], fleet.stops[shift], start, 0
    for gap in range(start, fleet.sizes[shift]):
        job, stop = data.job_of[ways[gap]], stops[gap] or stop
        if fleet.shift_of[job] == shift:
            ways[size], stops[size], fleet.position_of[job] = ways[gap], stop, size
            size, stop = size + 1, 0
    ways[size], stops[size] = ways[fleet.sizes[shift]], stops[fleet.sizes[shift]]
    fleet.sizes[shift] = size


@in_place_kernel
def _recreate(data: Data, fleet: Fleet, bench: Bench, count: int) -> None:
    _sort_hand(data, bench, count)
    for job in bench.in_hand[:count]:
        fleet.shift_of[job] = _LEFT_OUT
        place = find_place(data, fleet, job, bench.blink, bench.random, bench.gaps)
        shift, gap, way, ahead, behind = place
        if shift < 0:
            continue
        _touch(fleet, bench, shift)
        put_in(fleet, shift, gap, way, ahead, behind)
        measure(data, fleet, shift)
        if fleet.costs[shift] == math.inf:
            settle(data, fleet, shift)
        if fleet.costs[shift] == math.inf:
            fleet.shift_of[job] = _LEFT_OUT
            _close_up(data, fleet, shift, gap)
            settle(data, fleet, shift)
    for shift in range(len(fleet.sizes)):
        # The cheapest ways are not always those that wait least.
        if bench.touched[shift] and not (data.timed and draw(bench.random) < 0.5):
            settle(data, fleet, shift)


@in_place_kernel
def _sort_hand(data: Data, bench: Bench, count: int) -> None:
    """At random, or by load, by distance from the depot, or by the end of the window."""
    rule, jobs, keys = draw(bench.random) * (13 if data.timed else 11), bench.in_hand, bench.keys
    for index in range(count):
        job = jobs[index]
        key = draw(bench.random)
        if 4 <= rule < 8:
            key = -data.loads[job, 0]
        elif 8 <= rule < 11:
            key = data.costs[0, data.first_ways[job]] * (-1 if rule < 10 else 1)
        elif rule >= 11:
            key += data.windows[job, 1]
        hole = index
        while hole and keys[hole - 1] > key:
            jobs[hole], keys[hole], hole = jobs[hole - 1], keys[hole - 1], hole - 1
        jobs[hole], keys[hole] = job, key
