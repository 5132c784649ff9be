"""Reductions of a large table of costs, compiled, since NumPy's make several copies of it."""

import math

import numpy as np

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.in_place import in_place_kernel


def between_groups(costs: Floats, firsts: Ints) -> Floats:
    """The least cost from any place of one group to any of another.

    Group `k` has the rows and columns from `firsts[k]` up to `firsts[k + 1]`.
    """
    least = np.empty((len(firsts) - 1, len(firsts) - 1))
    table = np.require(costs, float, ["C", "W"])
    _between_groups(table, np.array(firsts, np.int64), np.empty(table.shape[1]), least)
    return least


def least_columns(costs: Floats, count: int) -> Ints:
    """The columns of each row's lowest entries, lowest first. Of equals, the leftmost are first."""
    columns = np.empty((len(costs), min(count, costs.shape[1])), np.int64)
    _least_columns(np.require(costs, float, ["C", "W"]), columns)
    return columns


@in_place_kernel
def _between_groups(costs: Floats, firsts: Ints, lowest: Floats, least: Floats) -> None:
    for group in range(len(least)):
        for column in range(len(lowest)):
            lowest[column] = math.inf
        for row in range(firsts[group], firsts[group + 1]):
            for column in range(len(lowest)):
                lowest[column] = min(lowest[column], costs[row, column])
        for other in range(len(least)):
            best = math.inf
            for column in range(firsts[other], firsts[other + 1]):
                best = min(best, lowest[column])
            least[group, other] = best


@in_place_kernel
def _least_columns(costs: Floats, columns: Ints) -> None:
    count = columns.shape[1]
    for row in range(len(costs) if count else 0):
        own, kept, worst = costs[row], columns[row], math.inf
        for column in range(len(own)):
            if column < count or own[column] < worst:
                place = min(column, count - 1)
                while place and own[kept[place - 1]] > own[column]:
                    kept[place] = kept[place - 1]
                    place -= 1
                kept[place] = column
                worst = own[kept[min(column, count - 1)]]
