"""Bounds on far distances from above, by way of a few hubs. Exact searches would take too long."""

import math

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.solvers.in_place import in_place_kernel


def fill_gaps(tables: Floats, inward: Floats, outward: Floats) -> None:
    """Where the first table is infinite, every table gets the least sum through a hub.

    `inward` has a row for each hub with its distance from each of the tables' last rows, and
    `outward` one with its distance to each of their last columns.
    """
    there, onward = np.ascontiguousarray(inward), np.ascontiguousarray(outward)
    _fill_gaps(tables, there, onward, np.empty(onward.shape[1]))


@in_place_kernel
def _fill_gaps(tables: Floats, inward: Floats, outward: Floats, least: Floats) -> None:
    top, left = tables.shape[1] - inward.shape[1], tables.shape[2] - len(least)
    for row in range(inward.shape[1]):
        for column in range(len(least)):
            least[column] = math.inf
        for hub in range(len(inward)):
            there, onward = inward[hub, row], outward[hub]
            for column in range(len(least)):
                least[column] = min(least[column], there + onward[column])
        known = tables[0, top + row, left:]
        for table in range(len(tables) - 1, -1, -1):
            own = tables[table, top + row, left:]
            for column in range(len(least)):
                own[column] = least[column] if known[column] == math.inf else own[column]
