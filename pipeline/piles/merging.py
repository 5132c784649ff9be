"""Does without a pile where its sweepers can wheel the cart a few metres to another one.

Plans use `joint`, which does this in compiled code. This plain form is for programs that call it.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import product
from random import Random

from pipeline.core.arcs import edge_of, is_backward
from pipeline.districts.context import DistrictContext
from pipeline.piles.reordering import Reordering
from pipeline.piles.sites import Site, is_corner
from pipeline.streets.moves import Move, backwards, load_of, metres_of, walking
from pipeline.walks.tours import Tour

_LONGEST_SPUR_METRES = 175
_MOST_WALKING_METRES = (100, 250, 350)
"""For each pile saved, in each pass. The last takes about as long as a truck's stop and detour."""
_MOST_IDLE_SHARE = 0.09
"""Of the kerb swept. Sweepers who walk this much already are not sent further."""


def merge_piles(
    scope: DistrictContext, tours: Sequence[Tour], sites: Mapping[int, Site], seed: int
) -> tuple[list[Tour], dict[int, Site]]:
    """The tours with their new spurs, and the sites that are left."""
    tours, sites, random = list(tours), dict(sites), Random(seed)
    swept = metres_of(move for tour in tours for move in tour.moves if move.kerb is not None)
    dearest_first = sorted(sites, key=lambda node: (-sites[node].cost, node))
    for most, node in product(_MOST_WALKING_METRES, dearest_first):
        if node not in sites:
            continue
        served = {n for other, site in sites.items() if other != node for n in site.serves}
        room = swept * (1 + _MOST_IDLE_SHARE) - sum(metres_of(tour.moves) for tour in tours)
        changed, allowance = {}, most if scope.access.yard_of(node) is None else min(most, room)
        for number, tour in enumerate(tours):
            if any(move.tail in sites[node].serves for move in tour.moves):
                if (found := _with_only(scope, tour, served, allowance, random)) is None:
                    break
                changed[number] = found
                allowance -= metres_of(found.moves) - metres_of(tour.moves)
        else:
            del sites[node]
            tours = [changed.get(number, tour) for number, tour in enumerate(tours)]
    return tours, sites


def _with_only(
    scope: DistrictContext, tour: Tour, served: set[int], allowance: float, random: Random
) -> Tour | None:
    """The tour re-ordered, with at most one spur more, so that it needs only the `served` nodes."""
    sweepers, spurs = scope.settings.sweepers, {}
    for index, move in enumerate(tour.moves):
        if move.tail not in served and move.tail not in spurs:
            path = scope.town.walking.path([move.tail], served, _LONGEST_SPUR_METRES)
            spurs[move.tail] = index, walking(path or ())
    options = sorted((metres_of(spur), index, spur) for index, spur in spurs.values() if spur)
    for metres, index, spur in [(0, 0, []), *options]:
        spare = tour.spare_minutes - sweepers.walking_minutes(2 * metres)
        if spur and (spare < 0 or 2 * metres > allowance):
            break
        moves = [*tour.moves[:index], *spur, *backwards(spur), *tour.moves[index:]]
        if ordered := _ordered(scope, moves, tour.starts, served, random):
            return replace(tour, moves=ordered, spare_minutes=spare)
    return None


def _ordered(
    scope: DistrictContext,
    moves: Sequence[Move],
    starts: Collection[int],
    served: set[int],
    random: Random,
) -> list[Move] | None:
    nodes, loads = [move.tail for move in moves], [load_of(scope.town, move) for move in moves]
    corners = {node for node in set(nodes) if is_corner(scope.town.network, node)}
    cart = scope.settings.sweepers.cart_metres + 1e-6
    walk = Reordering(nodes, loads, corners, frozenset(starts or nodes), cart)
    order = walk.order_for(sum(bit for node, bit in walk.bits.items() if node in served), random)
    return (
        None
        if order is None
        else [moves[edge_of(k)].reversed() if is_backward(k) else moves[edge_of(k)] for k in order]
    )
