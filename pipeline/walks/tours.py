"""A beat's closed walk, before piles decide its order and where it starts."""

from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.streets.moves import Move, minutes_of, sweeping
from pipeline.walks.crossings import Crossings
from pipeline.walks.hierholzer import euler_tour
from pipeline.walks.postman import augment, connect


@dataclass(frozen=True)
class Tour:
    moves: Sequence[Move]
    base: str | None
    starts: dict[int, float]
    """The corners near enough to the base, with the minutes there and back. Empty with no base."""
    spare_minutes: float


def shortest_day(
    scope: DistrictContext, beat: Assignment
) -> tuple[list[Move], str | None, float] | None:
    """The moves in no order, the base and the day's minutes; None if no walk joins the blocks."""
    town = scope.town
    moves = augment(town, beat.kerbs)
    if moves is None:
        return None
    commute, base = scope.bases.nearest(
        {move.head for move in moves} | {move.tail for move in moves}, beat.base
    )
    commute = commute if base else 0
    if _minutes(scope, beat, moves) + commute > scope.settings.sweepers.max_minutes:
        # The partition counted on each block being joined up within itself, which can be shorter.
        joins = [
            move
            for unit in beat.units
            for move in connect(town.walking, [sweeping(town.network, k) for k in unit.kerbs]) or ()
        ]
        other = augment(town, beat.kerbs, joins) if joins else None
        moves = min(moves, other or moves, key=lambda moves: _minutes(scope, beat, moves))
    return moves, base, _minutes(scope, beat, moves) + commute


def make_tour(scope: DistrictContext, beat: Assignment, crossings: Crossings) -> Tour | None:
    if (day := shortest_day(scope, beat)) is None:
        return None
    moves, base, _ = day
    spare = scope.settings.sweepers.max_minutes - _minutes(scope, beat, moves)
    tour = euler_tour(moves, crossings)
    if base is None:
        return Tour(tour, None, {}, spare)
    commutes = {move.tail: scope.bases.minutes(move.tail, base) for move in tour}
    longest = max(spare, min(commutes.values()))
    starts = {node: minutes for node, minutes in commutes.items() if minutes <= longest}
    return Tour(tour, base, starts, spare - max(starts.values()))


def _minutes(scope: DistrictContext, beat: Assignment, moves: Sequence[Move]) -> float:
    return minutes_of(scope.town, moves, scope.settings.sweepers, min(1, beat.pace))
