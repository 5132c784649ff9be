"""Driving distances among thousands of places: exact between near ones, and estimated beyond."""

import math

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats, Ints
from pipeline.routing.dijkstra import Search, new_search, settle
from pipeline.routing.service_areas import ServiceArea
from pipeline.solvers.in_place import in_place_kernel
from pipeline.solvers.vrp.chain import FURTHEST

_ROAD_OVER_STRAIGHT_LINE = 1.6
"""On the high side, so that a search does not prefer the hops that are only estimated."""


def near_distances(
    yard: ServiceArea, sources: Ints, targets: Ints, xy: Floats, exact: int
) -> NDArray[np.uint16]:
    """Place `k` lies at `xy[k]`, is entered as `targets[k]` and is left from `sources[k]`.

    Each row is exact for the `exact` nearest targets, and for all if it starts at the depot.
    """
    search = new_search(yard.moves)
    wanted = np.zeros(len(search.metres), bool)
    wanted[targets] = True
    distinct = int(wanted.sum())
    enough = np.where(sources == yard.from_depot, distinct, min(exact, distinct))
    order = np.argsort(targets, kind="stable")
    firsts = np.searchsorted(targets[order], np.arange(len(wanted) + 1))
    matrix = np.empty((len(sources), len(targets)), np.uint16)
    places = np.ascontiguousarray((xy - xy[0]).T * _ROAD_OVER_STRAIGHT_LINE, np.float32)
    _fill(search, sources, wanted, enough, (order, firsts), places, float(FURTHEST), matrix)
    return matrix


@in_place_kernel
def _fill(
    search: Search,
    sources: Ints,
    wanted: NDArray[np.bool_],
    enough: Ints,
    columns: tuple[Ints, Ints],
    places: NDArray[np.float32],
    furthest: float,
    matrix: NDArray[np.uint16],
) -> None:
    order, firsts = columns
    xs, ys, most = places[0], places[1], np.float32(furthest)
    for row in range(len(sources)):
        found = settle(search, sources[row], wanted, enough[row])
        radius = np.float32(search.metres[search.settled[found - 1]] if found else 0.0)
        x, y, own = xs[row], ys[row], matrix[row]
        for column in range(len(xs)):
            east, north = xs[column] - x, ys[column] - y
            straight = np.float32(math.sqrt(east * east + north * north))
            own[column] = min(max(straight, radius), most)
        for vertex in search.settled[:found]:
            for column in order[firsts[vertex] : firsts[vertex + 1]]:
                own[column] = min(search.metres[vertex] + 0.5, furthest)
