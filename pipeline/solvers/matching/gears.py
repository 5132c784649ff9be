"""Tells work from travel along a path, where fixes are too far apart to show each change.

A second hidden Markov model has the two as its states. Changes are likeliest at the path's nodes,
so a step that was part work and part travel is cut where its time fits best.
"""

import math
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Flags, Floats
from pipeline.solvers.compiled import kernel

_AT_NODE_COST = 0.3
_ELSEWHERE_COST = 4.5
_REPORTED_COST = 2.5
_MOST_NODES = 24


class Speeds(NamedTuple):
    """In metres a second. No work is faster than `limit`. `slack` is a step's error in metres."""

    working: float
    limit: float
    travel: float
    slack: float


@kernel
def _step_cost(speeds: Speeds, worked: float, travelled: float, seconds: float, gear: int) -> float:
    metres = worked + travelled
    needed = worked / speeds.working + travelled / speeds.travel
    speed = metres / needed if needed else (speeds.travel if gear else speeds.working)
    expected = speed * seconds
    width = math.hypot(speeds.slack, 0.12 * expected)
    cost = 0.5 * ((metres - expected) / width) ** 2 + math.log(width)
    if metres < 0.3 * speeds.working * seconds:  # Standing still says nothing.
        return math.log(speeds.slack)
    if metres < expected:  # Held up.
        return min(cost, math.log(max(expected, width)) + 1.8)
    if not worked or (not travelled and metres <= speeds.limit * seconds):
        return min(cost, math.log(width) + 2.5)
    return cost


@kernel
def travel_spans(
    along: Floats, seconds: Floats, joined: Flags, reported: Floats, nodes: Floats, speeds: Speeds
) -> Floats:
    """Rows of the metres at which each stretch of travel starts and ends. They may touch.

    `reported` is the speed that each fix gave, or NaN. `nodes` are sorted metres along the path.
    """
    count = len(along)
    costs, fresh = np.zeros(2), np.zeros(2)
    before, cuts = np.zeros((count, 2), np.int64), np.zeros((count, 2, 2))
    node = 0
    for k in range(1, count):
        if not joined[k]:
            before[k] = np.argmin(costs)
            costs[:] = 0
            continue
        start, end, span = along[k - 1], along[k], seconds[k] - seconds[k - 1]
        while node < len(nodes) and nodes[node] < start:
            node += 1
        after = node
        while after < min(len(nodes), node + _MOST_NODES) and nodes[after] < end:
            after += 1
        fresh[:] = math.inf
        # The other gear is used from `first` to `second`, where `after` stands for the step's end.
        for gear in range(2):
            for first in range(node - 1, after + 1):
                for second in range(after if first < node else min(first + 1, after), after + 1):
                    low = start if first < node else nodes[first] if first < after else end
                    high = nodes[second] if second < after else end
                    changes = int(first < after) + int(second < after)
                    other, own = high - low, end - start - (high - low)
                    final = gear ^ (changes % 2)
                    worked, travelled = (other, own) if gear else (own, other)
                    cost = costs[gear] + _step_cost(speeds, worked, travelled, span, final)
                    cost += _ELSEWHERE_COST if first < node else changes * _AT_NODE_COST
                    if cost < fresh[final]:
                        fresh[final], before[k, final] = cost, gear
                        cuts[k, final, 0], cuts[k, final, 1] = low, high
        costs[:] = fresh
        if reported[k] > speeds.limit:
            costs[0] += _REPORTED_COST
        elif reported[k] > speeds.working / 2:
            costs[1] += _REPORTED_COST / 2
    spans, found = np.zeros((2 * count, 2)), 0
    gear = int(np.argmin(costs))
    for k in range(count - 1, 0, -1):
        low, high, gear = cuts[k, gear, 0], cuts[k, gear, 1], before[k, gear]
        if joined[k]:
            for start, end in ((high, along[k]), (along[k - 1], low)):
                if gear and end > start:
                    spans[found, 0], spans[found, 1] = start, end
                    found += 1
            if not gear and high > low:
                spans[found, 0], spans[found, 1] = low, high
                found += 1
    return spans[:found][::-1].copy()
