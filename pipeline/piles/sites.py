"""Where a pile could stand, and what each place costs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from pipeline.core.arcs import opposite
from pipeline.districts.context import DistrictContext
from pipeline.streets.network import Network

FREE = 0.001
"""The cost of a pile that will be there anyway."""
_NEAR_A_CORNER = 1.15
_MID_KERB = 3.0
STRANDED = 20.0
METRES_PER_PILE = 1000
"""A detour this long takes a truck about as much time as one more pile does."""
_CORNER_DEGREES = 45


@dataclass(frozen=True)
class Site:
    cost: float
    serves: frozenset[int]
    """The nodes from which a cart can be emptied on to a pile here."""


def find_sites(
    scope: DistrictContext,
    nodes: Collection[int],
    known: Mapping[int, float],
    barred: Collection[int],
    detour_per_pile: float = METRES_PER_PILE,
) -> dict[int, Site]:
    """The sites worth considering for walks over `nodes`. `known` ones come with their costs."""
    network, access = scope.town.network, scope.access
    sites = {}
    for node in sorted({*nodes, *known}):
        serves = frozenset(near for near in access.within_reach(node) if near in nodes)
        near_corner = any(is_corner(network, near) for near in serves)
        cost = 1 if is_corner(network, node) else _NEAR_A_CORNER if near_corner else _MID_KERB
        if access.yard_of(node) is None:
            cost += STRANDED
        cost += access.detour(node) / detour_per_pile + 10 * STRANDED * (node in barred)
        if serves:
            sites[node] = Site(known.get(node, cost), serves)
    return {
        node: site
        for node, site in sites.items()
        if node in known or not any(_is_better(sites, other, node) for other in site.serves)
    }


def sites_serving(sites: Mapping[int, Site], chosen: Iterable[int]) -> dict[int, list[int]]:
    serving: dict[int, list[int]] = defaultdict(list)
    for site in chosen:
        for node in sites[site].serves:
            serving[node].append(site)
    return dict(serving)


def is_corner(network: Network, node: int) -> bool:
    streets = [a for a in network.leaving[node] if network.edge(a).highway != "service"]
    streets = streets or network.leaving[node]
    return (
        len(streets) != 2 or abs(network.turn(opposite(streets[0]), streets[1])) > _CORNER_DEGREES
    )


def _is_better(sites: Mapping[int, Site], one: int, other: int) -> bool:
    first, second = sites[one], sites[other]
    rank = (first.cost, -len(first.serves), one) < (second.cost, -len(second.serves), other)
    return rank and first.serves >= second.serves
