"""Keeps each pile within one truckload, by emptying some carts earlier on their way to it."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from pipeline.core.units import to_litres
from pipeline.districts.context import DistrictContext
from pipeline.model.calendar import Days
from pipeline.piles.drops import Walk
from pipeline.piles.sites import is_corner
from pipeline.streets.moves import load_of

Heaps: TypeAlias = Mapping[tuple[int, int], float]
"""Litres, by a pile's node and the day."""


class _Drop(NamedTuple):
    """A place to empty a cart early. The lowest is the best."""

    is_too_little: bool
    is_new_pile: bool
    is_mid_kerb: bool
    negative_litres: float
    beat: str
    move: int
    pile: int


def relieved(
    scope: DistrictContext,
    walks: Mapping[str, Walk],
    days: Mapping[str, Days],
    standing: Heaps,
    barred: Collection[int],
) -> dict[str, Walk]:
    """The same walks with more drops. `standing` is what other beats bring.

    A pile stays too large only if no cart on its way there passes a place with room.
    """
    walks, capacity = dict(walks), scope.settings.trucks.capacity_m3
    if not capacity:
        return walks
    most, heaps = (
        int(to_litres(capacity)) - 1e-6,
        defaultdict[tuple[int, int], float](float, standing),
    )
    for beat, walk in walks.items():
        for move, litres in _carried(scope, walk):
            for day in days[beat] if move in walk.drops else ():
                heaps[walk.drops[move], day] += litres

    def early_drops(full: int, day: int) -> Iterator[_Drop]:
        piles = {pile for (pile, _), litres in heaps.items() if litres}
        for beat, walk in walks.items():
            for move, litres in _bound_for(scope, walk, full) if day in days[beat] else ():
                node = walk.moves[move].head
                pile = next((n for n in scope.access.within_reach(node) if n in piles), node)
                has_room = all(heaps[pile, own] + litres <= most for own in days[beat])
                if has_room and pile not in barred and scope.access.yard_of(pile):
                    rank = heaps[full, day] - litres > most, pile not in piles
                    is_mid_kerb = not is_corner(scope.town.network, node)
                    yield _Drop(*rank, is_mid_kerb, -litres, beat, move, pile)

    for full, day in sorted(key for key in heaps if scope.access.yard_of(key[0])):
        while heaps[full, day] > most and (drop := min(early_drops(full, day), default=None)):
            walk = walks[drop.beat]
            drops = dict(sorted({**walk.drops, drop.move: drop.pile}.items()))
            walks[drop.beat] = replace(walk, drops=drops)
            for own in days[drop.beat]:
                heaps[full, own] += drop.negative_litres
                heaps[drop.pile, own] -= drop.negative_litres
    return walks


def _carried(scope: DistrictContext, walk: Walk) -> Iterator[tuple[int, float]]:
    """Each move's index, and the litres in the cart at its end."""
    litres = 0.0
    for index, move in enumerate(walk.moves):
        litres += load_of(scope.town, move) * scope.settings.piles.litres_per_100m / 100
        yield index, litres
        litres *= index not in walk.drops


def _bound_for(scope: DistrictContext, walk: Walk, pile: int) -> Iterator[tuple[int, float]]:
    """Like `_carried`, where a cart for this pile holds some of its load but not yet all."""
    haul: list[tuple[int, float]] = []
    for index, litres in _carried(scope, walk) if pile in walk.drops.values() else ():
        if index not in walk.drops:
            haul.append((index, litres))
            continue
        if walk.drops[index] == pile:
            yield from ((move, part) for move, part in haul if 0 < part < litres)
        haul = []
