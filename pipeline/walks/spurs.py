"""Where no truck comes, a sweeper wheels the full cart out to a corner that one does, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.budget import Budget
from pipeline.streets.moves import Move, backwards, metres_of
from pipeline.walks.carrying import search_carrying
from pipeline.walks.tours import Tour

_USUAL_CARTLOAD_SHARE = 0.7


def spur_allowance(scope: DistrictContext, unit: Unit) -> float:
    """About how many minutes of spurs the unit's leaves will need."""
    town, sweepers = scope.town, scope.settings.sweepers
    metres = {node: metres_of(scope.exits.path(node) or ()) for node in unit.nodes(town)}
    carried = sum(
        town.load(kerb) * min(metres[town.network.tail(kerb)], metres[town.network.head(kerb)])
        for kerb in unit.kerbs
    )
    return sweepers.walking_minutes(2 * carried / (sweepers.cart_metres * _USUAL_CARTLOAD_SHARE))


def with_spurs(scope: DistrictContext, tour: Tour, budget: Budget) -> Tour:
    """The tour with the shortest spurs that keep all piles within trucks' reach, as time allows."""
    spurs = {move.tail: scope.exits.path(move.tail) for move in tour.moves}
    if not any(spurs.values()):
        return tour
    metres = {node: metres_of(spur) for node, spur in spurs.items() if spur is not None}
    first = min(range(len(tour.moves)), key=lambda k: metres.get(tour.moves[k].tail, 1e9))
    rotated = [*tour.moves[first:], *tour.moves[:first]]
    moves, drops = search_carrying(scope, rotated, metres, budget).result
    spare, taken = tour.spare_minutes, set()
    for cost, index in sorted((metres[moves[k].tail], k) for k in drops):
        if (minutes := scope.settings.sweepers.walking_minutes(2 * cost)) <= spare:
            spare -= minutes
            taken.add(index)
    longer = []
    for index, move in enumerate(moves):
        spur = spurs[move.tail] or [] if index in taken else []
        longer += [*spur, *backwards(spur), move]
    return replace(tour, moves=longer, spare_minutes=spare)


def without_idle_spurs(
    moves: Sequence[Move], drops: Mapping[int, int]
) -> tuple[list[Move], dict[int, int]]:
    """Take out each there-and-back on foot that leads to no drop."""
    kept, moved = list[Move](), dict[int, int]()
    for index, move in enumerate(moves):
        if (
            move.kerb is None
            and kept
            and kept[-1] == move.reversed()
            and len(kept) - 1 not in moved
        ):
            kept.pop()
        else:
            kept.append(move)
        if index in drops:
            moved[len(kept) - 1] = drops[index]
    return kept, moved
