"""Each sweeper's walk and fewest piles, with no regard to the others; then near piles merge."""

import math
from collections.abc import Iterable, Sequence

from pipeline.districts.context import DistrictContext
from pipeline.piles.cover import Round, cheapest_cover
from pipeline.piles.sites import Site, is_corner
from pipeline.streets.moves import Move, load_of
from pipeline.streets.network import Network
from pipeline.walks.crossings import Crossings
from pipeline.walks.hierholzer import euler_tour
from pipeline.walks.postman import augment

MERGED_WITHIN_METRES = 20
_SEARCH_NODES = 10_000


def walk_and_corners(scope: DistrictContext, kerbs: Sequence[int]) -> tuple[list[Move], set[int]]:
    """The postman's walk, turned to end at one of the corners where the cart is emptied."""
    town = scope.town
    moves = augment(town, kerbs)
    assert moves is not None, "a segment is connected"
    walk = euler_tour(moves, Crossings(town.network))
    nodes = [move.tail for move in walk]
    sites = {node: Site(_cost(scope, node), frozenset({node})) for node in nodes}
    cart = Round(nodes, [load_of(town, move) for move in walk], frozenset(nodes))
    capacity = scope.settings.sweepers.cart_metres
    corners = cheapest_cover([cart], sites, capacity, sites.keys(), _SEARCH_NODES)
    start = next(index for index, node in enumerate(nodes) if node in corners)
    return walk[start:] + walk[:start], corners


def merge(network: Network, corners: Iterable[int]) -> dict[int, int]:
    """For each corner, the one that keeps the pile."""
    kept: list[int] = []
    merged = {}
    for corner in sorted(corners):
        here = network.xy[corner]
        near = (k for k in kept if math.dist(here, network.xy[k]) <= MERGED_WITHIN_METRES)
        merged[corner] = next(near, corner)
        if merged[corner] == corner:
            kept.append(corner)
    return merged


def _cost(scope: DistrictContext, node: int) -> float:
    """The published town had no long kerbs and no corners that trucks cannot reach."""
    return (1 if is_corner(scope.town.network, node) else 3) + 20 * (not scope.access.yard_of(node))
