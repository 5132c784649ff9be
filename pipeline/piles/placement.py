"""Places the piles for all walks together, and orders each walk and the trucks to suit them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import pairwise

from pipeline.core.arcs import edge_of, is_backward
from pipeline.core.parallel import cores
from pipeline.core.search import Searched
from pipeline.core.units import travel_metres
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget
from pipeline.piles.cover import Round, greedy_cover
from pipeline.piles.flat import flatten
from pipeline.piles.joint import JointProblem, PileParams, search_piles, walks_with_spurs
from pipeline.piles.sites import FREE, Site, find_sites, is_corner, sites_serving
from pipeline.piles.stops import first_tour, roads_between
from pipeline.streets.moves import Move, backwards, load_of, metres_of, walking
from pipeline.walks.tours import Tour

__all__ = ["FREE", "Placement", "place_piles", "place_with_trucks"]


@dataclass(frozen=True)
class Placement:
    tours: list[Tour]
    """Re-ordered, and with their spurs."""
    sites: dict[int, Site]
    truck_order: list[int]
    """The sites on the trucks' main network, as the search would collect them."""


def place_piles(
    scope: DistrictContext,
    tours: Sequence[Tour],
    budget: Budget,
    known: Mapping[int, float],
    barred: Collection[int] = (),
) -> tuple[list[Tour], dict[int, Site]]:
    """The tours and sites of `place_with_trucks`."""
    found = place_with_trucks(scope, tours, budget, known, barred).result
    return found.tours, found.sites


def place_with_trucks(
    scope: DistrictContext,
    tours: Sequence[Tour],
    budget: Budget,
    known: Mapping[int, float],
    barred: Collection[int] = (),
    params: PileParams | None = None,
) -> Searched[Placement]:
    """The best of the budget's runs. `known` sites come with their own costs.

    Where some are known, trucks keep their earlier order, so driving is left out of the search.
    """
    params, sweepers = params or PileParams(), scope.settings.sweepers
    cart = sweepers.cart_metres + 1e-6
    walked = {move.tail for tour in tours for move in tour.moves}
    detour = params.driving_metres_per_pile if known else params.dead_end_metres_per_pile
    sites = find_sites(scope, walked, known, barred, detour)
    chosen = greedy_cover([round_of(scope, tour) for tour in tours], sites, cart)
    chosen |= sites.keys() & known.keys()
    corners = _turning_places(scope, tours)
    stops = corners | _along_long_kerbs(scope, tours, corners) | sites_serving(sites, chosen).keys()
    nodes = [node for node, site in sites.items() if node in chosen or site.serves & stops]
    toured = 0 if known else len(chosen)
    roads = roads_between(scope, nodes, toured, params.neighbours, params.exact_distances)
    number = {node: index for index, node in enumerate(nodes, roads.breaks)}
    stretches = [_stretches(tour.moves, stops) for tour in tours]
    swept = metres_of(move for tour in tours for move in tour.moves if move.kerb is not None)
    problem = JointProblem(
        *flatten(
            [round_of(scope, *pair) for pair in zip(tours, stretches, strict=True)],
            [0.0] * roads.breaks + [sites[node].cost for node in nodes],
            _reach(scope, stops, {number[n]: sites[n] for n in nodes}, params.longest_spur_metres),
            corners,
            [travel_metres(tour.spare_minutes, sweepers.walking_kmh) for tour in tours],
            cart,
        ),
        roads,
        chosen=[number[node] for node in chosen],
        tour=first_tour(roads, [number[node] for node in chosen]),
        most_walking=swept * (1 + params.most_idle_share) - sum(metres_of(t.moves) for t in tours),
    )
    with ThreadPoolExecutor(min(cores(), budget.runs)) as pool:
        branches = map(budget.branch, range(budget.runs))
        runs = list(pool.map(lambda own: search_piles(problem, own, params), branches))
    best = min(runs, key=lambda run: run.result.cost)
    site_at = {number[node]: sites[node] for node in nodes}
    ordered = [
        _rebuilt(scope, tour, own, order, {place: site_at[site] for place, site in spurs.items()})
        for tour, own, (order, spurs) in zip(
            tours, stretches, walks_with_spurs(problem, best.result), strict=True
        )
    ]
    used = {node: sites[node] for node in nodes if best.result.is_open[number[node]]}
    truck_order = [nodes[stop - roads.breaks] for stop in best.result.tour if stop >= roads.breaks]
    return Searched(Placement(ordered, used, truck_order), best.statistics)


def round_of(
    scope: DistrictContext, tour: Tour, stretches: Sequence[Sequence[Move]] | None = None
) -> Round:
    """The tour as its cart sees it, move by move unless they are grouped into `stretches`."""
    stretches = stretches or [[move] for move in tour.moves]
    nodes = [stretch[0].tail for stretch in stretches]
    loads = [sum(load_of(scope.town, move) for move in stretch) for stretch in stretches]
    return Round(nodes, loads, frozenset(tour.starts or nodes))


def _turning_places(scope: DistrictContext, tours: Sequence[Tour]) -> set[int]:
    """Corners, and where a walk turns back already."""
    nodes = {move.tail for tour in tours for move in tour.moves}
    ends = {a.head for tour in tours for a, b in pairwise(tour.moves) if b == a.reversed()}
    return ends | {node for node in nodes if is_corner(scope.town.network, node)}


def _along_long_kerbs(scope: DistrictContext, tours: Sequence[Tour], corners: set[int]) -> set[int]:
    """Nodes between corners that are so far apart that a pile may have to stand there."""
    return {
        move.tail
        for tour in tours
        for stretch in _stretches(tour.moves, corners | {tour.moves[0].tail})
        if sum(load_of(scope.town, m) for m in stretch) > scope.settings.sweepers.cart_metres / 2
        for move in stretch
    }


def _stretches(moves: Sequence[Move], stops: Collection[int]) -> list[list[Move]]:
    cuts = [index for index, move in enumerate(moves) if move.tail in stops]
    twice = [*moves, *moves]
    return [twice[start:end] for start, end in pairwise([*cuts, cuts[0] + len(moves)])]


def _reach(
    scope: DistrictContext, stops: Collection[int], sites: Mapping[int, Site], longest_spur: float
) -> dict[int, list[tuple[float, int]]]:
    """For each stop, the sites that a spur gets to, with its metres there and back."""
    serving, reach = sites_serving(sites, sites), defaultdict[int, list[tuple[float, int]]](list)
    for stop in stops:
        metres: dict[int, float] = {}
        for node, away in scope.town.walking.search([stop]).within(longest_spur):
            for site in serving.get(node, ()):
                metres.setdefault(site, 0 if node == stop else 2 * away + 1e-3)
        reach[stop] = [(own, site) for site, own in metres.items()]
    return reach


def _rebuilt(
    scope: DistrictContext,
    tour: Tour,
    stretches: Sequence[Sequence[Move]],
    order: Sequence[int],
    spurs: Mapping[int, Site],
) -> Tour:
    moves: list[Move] = []
    for place, number in enumerate(order):
        own = stretches[edge_of(number)]
        stretch = backwards(own) if is_backward(number) else own
        if place in spurs:
            spur = walking(scope.town.walking.path([stretch[0].tail], spurs[place].serves) or ())
            moves += [*spur, *backwards(spur)]
        moves += stretch
    added = scope.settings.sweepers.walking_minutes(metres_of(moves) - metres_of(tour.moves))
    return replace(tour, moves=moves, spare_minutes=tour.spare_minutes - added)
