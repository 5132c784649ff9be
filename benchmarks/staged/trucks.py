"""A north and a south truck, each ordered on corner-to-corner distances and then patched."""

from collections.abc import Iterator, Sequence

import numpy as np

from pipeline.districts.context import DistrictContext
from pipeline.routing.distances import Distances
from pipeline.routing.service_areas import ServiceArea
from pipeline.solvers.tsp import solve_atsp


def truck_tours(
    scope: DistrictContext, piles: Sequence[int]
) -> Iterator[tuple[list[int], list[int]]]:
    """Each truck's piles in order, and the arcs that it drives."""
    for yard in scope.access.yards:
        own = [pile for pile in piles if scope.access.yard_of(pile) is yard]
        own.sort(key=lambda pile: scope.town.network.xy[pile][1])
        for half in filter(None, (own[: len(own) // 2], own[len(own) // 2 :])):
            yield _tour(scope, yard, half)


def _tour(
    scope: DistrictContext, yard: ServiceArea, piles: Sequence[int]
) -> tuple[list[int], list[int]]:
    arrivals = [scope.access.arrivals(pile, yard) for pile in piles]
    states = [state for own in arrivals for state in own]
    roads = Distances(yard, states)
    by_heading = roads.matrix([yard.from_depot, *states], [yard.to_depot, *states])
    firsts = np.cumsum([0, 1, *map(len, arrivals[:-1])])
    by_corner = np.minimum.reduceat(np.minimum.reduceat(by_heading, firsts), firsts, axis=1)
    metres = np.minimum(by_corner, 1e9).round().astype(np.int64)
    order = [stop - 1 for stop in solve_atsp(metres, backend=scope.settings.solver.tsp).order[1:]]

    # The patch: each leg is driven from the heading in which the last one arrived.
    path = [yard.from_depot]
    for targets in (*(arrivals[stop] for stop in order), [yard.to_depot]):
        path += roads.path(path[-1], targets[int(roads.matrix(path[-1:], targets).argmin())])
    return [piles[stop] for stop in order], [yard.graph.arcs[state] for state in path[1:-1]]
