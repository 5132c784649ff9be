"""Places the piles for all walks together, and orders each walk to suit them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline.budget import Budget
from pipeline.parallel import run_all
from pipeline.piles.annealing import PileProblem, anneal
from pipeline.piles.cover import Round, cheapest_cover, greedy_cover
from pipeline.piles.merging import merge_piles
from pipeline.piles.sites import Site, find_sites, is_corner, sites_serving
from pipeline.scope import Scope
from pipeline.walks.moves import Move, backwards, load_of
from pipeline.walks.tours import Tour

FREE = 0.001
"""The cost of a pile that will be there anyway."""

_HEAVY_MOVES = 25_000
_MIP_NODES = 1


def place_piles(
    scope: Scope,
    tours: Sequence[Tour],
    budget: Budget,
    known: Mapping[int, float],
    barred: Collection[int] = (),
) -> tuple[list[Tour], dict[int, Site]]:
    """The re-ordered tours and the chosen sites. `known` sites come with their own costs."""
    cart = scope.settings.sweepers.cart_metres + 1e-6
    sites = find_sites(scope, {move.tail for tour in tours for move in tour.moves}, known, barred)
    chosen = greedy_cover(_fixed_rounds(scope, tours), sites, cart)
    ordered, chosen = _annealed(scope, tours, sites, chosen | (sites.keys() & known.keys()), budget)
    if not budget.is_spent():
        chosen = cheapest_cover(_fixed_rounds(scope, ordered), sites, cart, chosen, _MIP_NODES)
    used = {node: site for node, site in sites.items() if node in chosen or site.cost <= FREE}
    if budget.is_spent() or known:
        return ordered, used
    return merge_piles(scope, ordered, used, budget.seed)


def _annealed(
    scope: Scope, tours: Sequence[Tour], sites: Mapping[int, Site], chosen: set[int], budget: Budget
) -> tuple[list[Tour], set[int]]:
    """Searches among corners only, and the places between them that are `chosen` at the start."""
    network, cart = scope.town.network, scope.settings.sweepers.cart_metres + 1e-6
    corners = {move.tail for tour in tours for move in tour.moves if is_corner(network, move.tail)}
    corners |= {move.head for tour in tours for move in _turning_back(tour.moves)}
    sites = {node: site for node, site in sites.items() if node in chosen or site.serves & corners}
    stops = corners | sites_serving(sites, chosen).keys()
    stretches = [_stretches(tour.moves, stops) for tour in tours]
    rounds = [_round(scope, tour, own) for tour, own in zip(tours, stretches, strict=True)]
    problems = [
        PileProblem(rounds, sites, corners, chosen, cart, budget.branch(run))
        for run in range(budget.runs)
    ]
    layouts = run_all(anneal, problems, heavy=len(sites) * budget.pile_moves > _HEAVY_MOVES)
    best = min(layouts, key=lambda layout: layout.cost)
    ordered = [
        replace(
            tour,
            moves=[m for k in order for m in (backwards(own[k >> 1]) if k & 1 else own[k >> 1])],
        )
        for tour, own, order in zip(tours, stretches, best.orders, strict=True)
    ]
    return ordered, set(best.chosen)


def _fixed_rounds(scope: Scope, tours: Sequence[Tour]) -> list[Round]:
    return [_round(scope, tour, [[move] for move in tour.moves]) for tour in tours]


def _turning_back(moves: Sequence[Move]) -> list[Move]:
    return [move for move, onward in pairwise(moves) if onward == move.reversed()]


def _stretches(moves: Sequence[Move], stops: Collection[int]) -> list[list[Move]]:
    cuts = [index for index, move in enumerate(moves) if move.tail in stops]
    twice = [*moves, *moves]
    return [twice[start:end] for start, end in pairwise([*cuts, cuts[0] + len(moves)])]


def _round(scope: Scope, tour: Tour, stretches: Sequence[Sequence[Move]]) -> Round:
    nodes = [stretch[0].tail for stretch in stretches]
    loads = [sum(load_of(scope.town, move) for move in stretch) for stretch in stretches]
    return Round(nodes, loads, frozenset(tour.starts or nodes))
