"""Fixes where a walk starts and at which piles the cart is emptied."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from pipeline.districts.context import DistrictContext
from pipeline.streets.moves import Move, backwards, load_of
from pipeline.walks.crossings import Crossings
from pipeline.walks.spurs import without_idle_spurs
from pipeline.walks.tidying import search_tidy
from pipeline.walks.tours import Tour


@dataclass(frozen=True)
class Walk:
    moves: Sequence[Move]
    drops: Mapping[int, int]
    """The pile's node for each move at whose end the cart is emptied."""
    base: str | None


def finish_walk(
    scope: DistrictContext,
    tour: Tour,
    pile_at: Mapping[int, int],
    pinned: Collection[int],
    crossings: Crossings,
) -> Walk:
    """`pile_at` gives the pile for each node near one. Pinned piles are used whenever passed."""
    cart = scope.settings.sweepers.cart_metres + 2e-6
    loads = {move.kerb: load_of(scope.town, move) for move in tour.moves}

    def drops_of(moves: Sequence[Move]) -> dict[int, int] | None:
        return _fewest_drops(moves, loads, cart, pile_at, pinned)

    def rotations(moves: list[Move]) -> list[list[Move]]:
        starts = pile_at.keys() & (tour.starts or pile_at)
        return [moves[k:] + moves[:k] for k, move in enumerate(moves) if move.tail in starts]

    def awkwardness(moves: list[Move]) -> tuple[float, int, bool, float]:
        commute, drops = tour.starts.get(moves[0].tail, 0), len(drops_of(moves) or ())
        return commute, drops, moves[0].kerb is None, -crossings.between(moves[-1], moves[0])

    tidied = search_tidy(tour.moves, crossings, [loads[m.kerb] for m in tour.moves], pile_at, cart)
    moves = min(rotations(tidied.result), key=awkwardness)
    moves, drops = without_idle_spurs(moves, drops_of(moves) or {})
    there = scope.bases.path(tour.base, moves[0].tail) if tour.base else []
    drops = {len(there) + index: pile for index, pile in drops.items()}
    return Walk([*there, *moves, *backwards(there)], drops, tour.base)


def _fewest_drops(
    moves: Sequence[Move],
    loads: Mapping[int | None, float],
    cart: float,
    pile_at: Mapping[int, int],
    pinned: Collection[int],
) -> dict[int, int] | None:
    """Empty the cart at the last pile before it would overflow; None if there is none."""
    drops: dict[int, int] = {}
    load, last_chance = 0.0, None
    for index, move in enumerate(moves):
        load += loads[move.kerb]
        if load > cart and last_chance:
            drops[last_chance[0]] = pile_at[moves[last_chance[0]].head]
            load, last_chance = load - last_chance[1], None
        if load > cart:
            return None
        if move.head in pile_at and load > 1e-6:
            if pile_at[move.head] in pinned:
                drops[index] = pile_at[move.head]
                load, last_chance = 0, None
            elif last_chance is None or load > last_chance[1]:
                last_chance = index, load
    if last_chance:
        drops[last_chance[0]] = pile_at[moves[last_chance[0]].head]
    return drops
