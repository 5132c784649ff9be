"""Dynamic programs that carry forward, for each chance, the least distance that takes it."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.pursuit.model import Goal, Pursuit, Tour


def best_in_order(pursuit: Pursuit, order: Sequence[int], goal: Goal, by: float) -> Tour:
    """The best chances for an order that can be kept with no meeting later than minute `by`."""
    reached, metres = pursuit.starts, np.zeros(len(pursuit.starts))
    layers = []
    for position, target in enumerate(order, 1):
        latest = by - (len(order) - position) * pursuit.visit_minutes + 1e-6
        chances = pursuit.targets[target]
        minutes = pursuit.minutes[chances]
        chances = chances[(minutes >= pursuit.ready[reached].min() - 1e-6) & (minutes <= latest)]
        totals = metres[:, None] + pursuit.in_time(reached[:, None], chances[None, :])
        before, least = totals.argmin(0), totals.min(0)
        is_reached = np.isfinite(least)
        layers.append((reached, before[is_reached]))
        reached, metres = chances[is_reached], least[is_reached]
    index = _best_end(pursuit, reached, metres, goal)[1]
    tour = [int(reached[index])]
    for reached, before in reversed(layers):
        index = before[index]
        tour.append(int(reached[index]))
    return tuple(reversed(tour))


def best_order(pursuit: Pursuit, targets: Sequence[int], goal: Goal) -> list[int]:
    """Held and Karp's recursion over the sets of targets. The work doubles with each target."""
    chances = pursuit.targets

    @cache
    def leg(origin: int | None, target: int) -> Floats:
        origins = pursuit.starts if origin is None else chances[origin]
        return pursuit.in_time(origins[:, None], chances[target][None, :])

    @cache
    def least(met: frozenset[int], last: int) -> Floats:
        others = met - {last}
        if not others:
            return np.asarray(leg(None, last).min(0))
        ways = [(least(others, other)[:, None] + leg(other, last)).min(0) for other in others]
        return np.asarray(np.min(ways, axis=0))

    sets = (each for size in range(len(targets)) for each in combinations(targets, size + 1))
    possible = [
        (pursuit.worth(met), frozenset(met), last)
        for met in sets
        for last in met
        if np.isfinite(least(frozenset(met), last)).any()
    ]
    if not possible:
        return []
    most = max(worth for worth, _, _ in possible)
    ends = [
        (*_best_end(pursuit, chances[last], least(met, last), goal), last, met)
        for worth, met, last in possible
        if worth == most
    ]
    _, index, last, met = min(ends, key=lambda end: end[0])
    order = [last]
    while met := met - {last}:
        ways = {other: least(met, other) + leg(other, last)[:, index] for other in met}
        last = min(ways, key=lambda other: ways[other].min())
        index = int(ways[last].argmin())
        order.append(last)
    return order[::-1]


def _best_end(
    pursuit: Pursuit, chances: Ints, metres: Floats, goal: Goal
) -> tuple[tuple[float, float], int]:
    """The cost and the index of the best chance to end at."""
    minutes, metres = (
        np.where(np.isfinite(metres), pursuit.minutes[chances], np.inf),
        metres.round(3),
    )
    first, second = (minutes, metres) if goal == "finish" else (metres, minutes)
    index = int(np.lexsort((second, first))[0])
    return (first[index], second[index]), index
