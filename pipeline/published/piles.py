"""Each sweeper's fewest piles, with no regard to the others; then near piles merge."""

import math
from collections.abc import Collection, Iterable, Mapping

from pipeline.districts.context import DistrictContext
from pipeline.piles.placement import round_of
from pipeline.piles.sites import STRANDED, is_corner
from pipeline.solvers.models.corners import CartRound
from pipeline.walks.tours import Tour

_MID_KERB = 3


def cart_round(
    scope: DistrictContext, tour: Tour, known: Mapping[int, float], barred: Collection[int]
) -> CartRound:
    """The paper's town had no long kerbs and no corners that trucks cannot reach: those cost more.

    `known` nodes come with their own costs.
    """
    walk = round_of(scope, tour)
    costs = {
        node: (1 if is_corner(scope.town.network, node) else _MID_KERB)
        + STRANDED * (scope.access.yard_of(node) is None)
        + 10 * STRANDED * (node in barred)
        for node in walk.nodes
    }
    cart = scope.settings.sweepers.cart_metres + 1e-6
    return CartRound(walk.nodes, walk.loads, cart, {**costs, **known}, walk.starts)


def merge(
    scope: DistrictContext, corners: Iterable[int], standing: Collection[int], metres: float
) -> dict[int, int]:
    """For each corner, the one that keeps the pile. `standing` piles stay where they are.

    A pile moves only within its junction, and never out of the trucks' reach.
    """
    xy, access = scope.town.network.xy, scope.access
    merged = {node: node for node in standing}
    for corner in sorted(set(corners) - merged.keys(), key=lambda n: (not access.yard_of(n), n)):
        near = (
            node
            for node in access.within_reach(corner)
            if merged.get(node) == node
            and math.dist(xy[corner], xy[node]) <= metres
            and (access.yard_of(node) or not access.yard_of(corner))
        )
        merged[corner] = next(near, corner)
    return merged
