"""Places the piles for all walks together, and orders each walk to suit them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline.core.arcs import edge_of, is_backward
from pipeline.core.parallel import run_all
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget
from pipeline.piles.annealing import PileLayout, PileProblem, anneal
from pipeline.piles.circuit import CircuitProblem, shorten
from pipeline.piles.cover import Round, cheapest_cover, greedy_cover
from pipeline.piles.merging import merge_piles
from pipeline.piles.sites import Site, find_sites, is_corner, sites_serving
from pipeline.routing.rough_distances import rough_distances
from pipeline.streets.moves import Move, backwards, load_of
from pipeline.walks.tours import Tour

FREE = 0.001
"""The cost of a pile that will be there anyway."""

_HEAVY_MOVES = 50_000
_MIP_NODES = 1


def place_piles(
    scope: DistrictContext,
    tours: Sequence[Tour],
    budget: Budget,
    known: Mapping[int, float],
    barred: Collection[int] = (),
) -> tuple[list[Tour], dict[int, Site]]:
    """The re-ordered tours and the chosen sites. `known` sites come with their own costs."""
    cart = scope.settings.sweepers.cart_metres + 1e-6
    sites = find_sites(scope, {move.tail for tour in tours for move in tour.moves}, known, barred)
    chosen = greedy_cover(_fixed_rounds(scope, tours), sites, cart)
    search = _Search(scope, tours, sites, chosen | (sites.keys() & known.keys()))
    tours, chosen = search.fewest(budget)
    if not budget.is_spent():
        chosen = cheapest_cover(_fixed_rounds(scope, tours), sites, cart, chosen, _MIP_NODES)
    used = {node: site for node, site in sites.items() if node in chosen or site.cost <= FREE}
    if budget.is_spent() or known:
        return tours, used
    tours, used = merge_piles(scope, tours, used, budget.seed)
    tours, chosen = _Search(scope, tours, sites, set(used)).handiest(budget)
    return tours, {node: sites[node] for node in sorted(chosen)}


class _Search:
    """Searches among corners only, and the places between them that are `chosen` at the start."""

    def __init__(
        self,
        scope: DistrictContext,
        tours: Sequence[Tour],
        sites: Mapping[int, Site],
        chosen: set[int],
    ) -> None:
        self._scope, self._tours, self._chosen = scope, tours, chosen
        network = scope.town.network
        corners = {m.tail for tour in tours for m in tour.moves if is_corner(network, m.tail)}
        self._corners = corners | {move.head for t in tours for move in _turning_back(t.moves)}
        self._sites = {n: s for n, s in sites.items() if n in chosen or s.serves & self._corners}
        stops = self._corners | sites_serving(self._sites, chosen).keys()
        self._stretches = [_stretches(tour.moves, stops) for tour in tours]

    def fewest(self, budget: Budget) -> tuple[list[Tour], set[int]]:
        return self._best(run_all(anneal, self._problems(budget), heavy=self._is_heavy(budget)))

    def handiest(self, budget: Budget) -> tuple[list[Tour], set[int]]:
        """No more piles, where trucks drive less for them."""
        access, reach = self._scope.access, self._scope.settings.piles.reach_metres
        stops = [site for site in self._sites if access.yard_of(site) in access.yards[:1]]
        if not stops:
            return list(self._tours), self._chosen
        metres = rough_distances(access.graph, stops, reach)
        problems = [CircuitProblem(piles, stops, metres) for piles in self._problems(budget)]
        return self._best(run_all(shorten, problems, heavy=self._is_heavy(budget)))

    def _is_heavy(self, budget: Budget) -> bool:
        return len(self._sites) * budget.pile_moves > _HEAVY_MOVES

    def _problems(self, budget: Budget) -> list[PileProblem]:
        scope, cart = self._scope, self._scope.settings.sweepers.cart_metres + 1e-6
        rounds = [_round(scope, *pair) for pair in zip(self._tours, self._stretches, strict=True)]
        return [
            PileProblem(rounds, self._sites, self._corners, self._chosen, cart, budget.branch(run))
            for run in range(budget.runs)
        ]

    def _best(self, layouts: Sequence[PileLayout]) -> tuple[list[Tour], set[int]]:
        best = min(layouts, key=lambda layout: layout.cost)
        ordered = [
            replace(
                tour,
                moves=[
                    m
                    for k in order
                    for m in (backwards(own[edge_of(k)]) if is_backward(k) else own[edge_of(k)])
                ],
            )
            for tour, own, order in zip(self._tours, self._stretches, best.orders, strict=True)
        ]
        return ordered, set(best.chosen)


def _fixed_rounds(scope: DistrictContext, tours: Sequence[Tour]) -> list[Round]:
    return [_round(scope, tour, [[move] for move in tour.moves]) for tour in tours]


def _turning_back(moves: Sequence[Move]) -> list[Move]:
    return [move for move, onward in pairwise(moves) if onward == move.reversed()]


def _stretches(moves: Sequence[Move], stops: Collection[int]) -> list[list[Move]]:
    cuts = [index for index, move in enumerate(moves) if move.tail in stops]
    twice = [*moves, *moves]
    return [twice[start:end] for start, end in pairwise([*cuts, cuts[0] + len(moves)])]


def _round(scope: DistrictContext, tour: Tour, stretches: Sequence[Sequence[Move]]) -> Round:
    nodes = [stretch[0].tail for stretch in stretches]
    loads = [sum(load_of(scope.town, move) for move in stretch) for stretch in stretches]
    return Round(nodes, loads, frozenset(tour.starts or nodes))
