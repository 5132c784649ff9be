"""First solutions, from the cheapest flow through the jobs. On dense networks it is near best."""

import math

import numpy as np
from scipy.optimize import linear_sum_assignment

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.arc_routing.arrays import Data, data_of
from pipeline.solvers.arc_routing.problem import DEPOT, ArcProblem, Shift
from pipeline.solvers.arc_routing.shifts import settled
from pipeline.solvers.nearest import between_groups

_FULL = 0.995
_GUESSES = 3
_SMALL_LOOP = 0.25
"""As a share of the jobs."""


def fill_shift(
    problem: ArcProblem, minutes: float = math.inf, *, whole_loops: bool = False
) -> Shift | None:
    """One shift with as many of the jobs as fit, from the first on; None if the first does not.

    It is kept within `minutes` too, unless the first job alone takes longer. With `whole_loops`,
    jobs that the cheapest flow takes in one small loop move up or down the order together.
    """
    data, _ = data_of(problem, is_searched=False)
    between = between_groups(problem.costs, np.r_[DEPOT, data.first_ways])
    between[0, 1:] = np.minimum.reduceat(problem.costs[DEPOT], data.first_ways[:-1])
    between[1:, 0] = np.minimum.reduceat(problem.costs[:, DEPOT], data.first_ways[:-1])
    order = _loops_together(between[1:, 1:]) if whole_loops else np.arange(problem.jobs)
    between = between[np.ix_(*[np.r_[0, order + 1]] * 2)]
    limit, best = min(minutes, problem.longest), None
    fits, too_many, count, tries = 0, problem.jobs + 1, problem.jobs, 0
    while too_many - fits > 1:
        shift = _tour(data, problem.costs, order[:count], between[: count + 1, : count + 1])
        if shift.cost < math.inf and (shift.minutes <= limit or count == 1):
            best, fits = shift, count
            if shift.minutes > _FULL * limit:
                break
        else:
            too_many = count
        tries, guess = tries + 1, count * limit / max(shift.minutes, 1e-9)
        is_usable = tries <= _GUESSES and fits + 1 <= guess < too_many
        count = int(guess) if is_usable else (fits + too_many) // 2
    return best


def _loops_together(between: Floats) -> Ints:
    ranks = np.arange(len(between))
    if len(between) < 2:
        return ranks
    label = _flow(between)[1]
    sizes = np.bincount(label)[label]
    middles = np.bincount(label, ranks)[label] / sizes
    return np.lexsort((ranks, np.where(sizes <= _SMALL_LOOP * len(between), middles, ranks)))


def _tour(data: Data, costs: Floats, jobs: Ints, between: Floats) -> Shift:
    """`between` starts with the depot, and lets a job be entered one way and left another."""
    shift = settled(data, data.first_ways[jobs[_cycle(between) - 1]].tolist())
    ways = np.array([DEPOT, *(way for way in shift.ways if not data.clears[way])])
    if np.diff(data.first_ways)[jobs].max() == 1:
        return shift
    again = settled(data, ways[_cycle(costs[np.ix_(ways, ways)])].tolist())
    return min(shift, again, key=lambda each: (each.cost, each.minutes))


def _cycle(costs: Floats) -> Ints:
    """The places after place 0 in a cheap round trip: an assignment, joined by Karp's patching."""
    following, label = _flow(costs)
    sizes = {own: int((label == own).sum()) for own in np.unique(label).tolist()}
    while len(sizes) > 1:
        smallest = min(sizes, key=sizes.__getitem__)
        own, others = np.flatnonzero(label == smallest), np.flatnonzero(label != smallest)
        extra = costs[np.ix_(own, following[others])] + costs[np.ix_(others, following[own])].T
        extra -= costs[own, following[own]][:, None] + costs[others, following[others]]
        row, column = divmod(int(extra.argmin()), len(others))
        pair = [own[row], others[column]]
        following[pair] = following[pair[::-1]]
        label[own] = label[pair[1]]
        sizes[int(label[pair[1]])] += sizes.pop(smallest)
    return np.array(_around(following, 0)[1:])


def _flow(costs: Floats) -> tuple[Ints, Ints]:
    """Each place's successor in the cheapest assignment, and a label for its loop."""
    costs = costs.copy()
    np.fill_diagonal(costs, math.inf)
    following = linear_sum_assignment(costs)[1]
    label = np.full(len(costs), -1)
    for place in range(len(costs)):
        if label[place] < 0:
            label[_around(following, place)] = place
    return following, label


def _around(following: Ints, start: int) -> list[int]:
    places = [start]
    while (place := int(following[places[-1]])) != start:
        places.append(place)
    return places
