"""First tours: from the assignment relaxation, or from a fractional LP solution."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from pipeline.solvers.tsp.tour import Floats, Ints


def cheapest_successors(costs: Floats) -> Ints:
    """The cheapest way to give each stop another as successor. It may form several cycles."""
    costs = costs.copy()
    np.fill_diagonal(costs, np.inf)
    return np.asarray(linear_sum_assignment(costs)[1], dtype=np.int64)


def cycles_of(successors: Ints) -> list[list[int]]:
    following = dict(enumerate(successors.tolist()))
    cycles = []
    for stop in range(len(successors)):
        cycle = []
        while stop in following:
            cycle.append(stop)
            stop = following.pop(stop)
        if cycle:
            cycles.append(cycle)
    return cycles


def patch(costs: Floats, successors: Ints) -> list[int]:
    """Karp's patching: splice each cycle into the largest by the cheapest exchange of two arcs."""
    successors = successors.copy()
    joined, *others = sorted(cycles_of(successors), key=len, reverse=True)
    inside = np.zeros(len(costs), dtype=bool)
    inside[joined] = True
    for _ in others:
        here, there = np.flatnonzero(inside), np.flatnonzero(~inside)
        extra = (
            costs[np.ix_(here, successors[there])]
            + costs[np.ix_(there, successors[here])].T
            - costs[here, successors[here]][:, None]
            - costs[there, successors[there]]
        )
        row, column = divmod(int(extra.argmin()), len(there))
        a, b = here[row], there[column]
        stop = b
        while not inside[stop]:
            inside[stop] = True
            stop = successors[stop]
        successors[[a, b]] = successors[[b, a]]
    return cycles_of(successors)[0]


def round_flow(costs: Floats, tails: Ints, heads: Ints, flow: Floats) -> list[int]:
    """A tour that takes the arcs with most flow first, as long as they form paths."""
    size = len(costs)
    successors = np.full(size, -1, dtype=np.int64)
    first_of = {stop: stop for stop in range(size)}  # a path's last stop -> its first
    last_of = dict(first_of)
    ranked = np.lexsort((costs[tails, heads], -flow.round(6)))
    for tail, head in zip(tails[ranked].tolist(), heads[ranked].tolist(), strict=True):
        if tail in first_of and head in last_of and first_of[tail] != head:
            successors[tail] = head
            first, last = first_of.pop(tail), last_of.pop(head)
            first_of[last], last_of[first] = first, last
    ends, starts = np.array(list(first_of)), np.array(list(first_of.values()))
    joins = cheapest_successors(costs[np.ix_(ends, starts)]) if len(ends) > 1 else [0]
    successors[ends] = starts[joins]
    return patch(costs, successors)
