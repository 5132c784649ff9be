"""Where no truck comes, a sweeper wheels the full cart out to a corner that one does, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from pipeline.beats.units import Unit
from pipeline.scope import Scope
from pipeline.walks.moves import Move, backwards, load_of, walking
from pipeline.walks.tours import Tour

_LONGEST_SPUR_METRES = 1000
_USUAL_CARTLOAD_SHARE = 0.7


def spur_from(scope: Scope, node: int) -> list[Move] | None:
    """The way to the nearest place that trucks reach; None if that is too far."""
    search = scope.town.walking.search([node])
    for other, _ in search.within(_LONGEST_SPUR_METRES):
        if scope.access.yard_of(other):
            return walking(search.path_to(other))
    return None


def spur_allowance(scope: Scope, unit: Unit) -> float:
    """About how many minutes of spurs the unit's leaves will need."""
    town, sweepers = scope.town, scope.settings.sweepers
    metres = {node: _metres(spur_from(scope, node) or ()) for node in unit.nodes(town)}
    carried = sum(
        town.load(kerb) * min(metres[town.network.tail(kerb)], metres[town.network.head(kerb)])
        for kerb in unit.kerbs
    )
    return sweepers.walking_minutes(2 * carried / (sweepers.cart_metres * _USUAL_CARTLOAD_SHARE))


def with_spurs(scope: Scope, tour: Tour) -> Tour:
    """The tour with the shortest spurs that keep all piles within trucks' reach, as time allows."""
    spurs = {move.tail: spur_from(scope, move.tail) for move in tour.moves}
    if not any(spurs.values()):
        return tour
    metres = {node: _metres(spur) for node, spur in spurs.items() if spur is not None}
    first = min(range(len(tour.moves)), key=lambda k: metres.get(tour.moves[k].tail, 1e9))
    moves = [*tour.moves[first:], *tour.moves[:first]]
    spare, taken = tour.spare_minutes, set()
    for cost, index in sorted((metres[moves[k].tail], k) for k in _drops(scope, moves, metres)):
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


def _drops(scope: Scope, moves: Sequence[Move], metres: Mapping[int, float]) -> list[int]:
    """The moves before which to empty the cart, for the least walking; the first is always one."""
    cart = scope.settings.sweepers.cart_metres
    best: list[tuple[float, int]] = [(0, 0)]
    for end in range(1, len(moves) + 1):
        load, options = 0.0, []
        for start in reversed(range(end)):
            load += load_of(scope.town, moves[start])
            if load > cart and options:
                break
            options.append((best[start][0] + metres.get(moves[start].tail, 1e6) + 1, start))
        best.append(min(options))
    chosen = [best[-1][1]]
    while chosen[-1]:
        chosen.append(best[chosen[-1]][1])
    return [index for index in chosen if moves[index].tail in metres]


def _metres(moves: Sequence[Move]) -> float:
    return sum(move.metres for move in moves)
