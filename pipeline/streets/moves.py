"""What a walk is made of."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pipeline.core.arcs import opposite
from pipeline.model.settings import Sweepers
from pipeline.streets.network import Network
from pipeline.streets.town import Town
from pipeline.streets.walking import Link


class Move(NamedTuple):
    """From one node to the next along `arc`, or across a median where that is None."""

    tail: int
    head: int
    metres: float
    arc: int | None
    kerb: int | None = None
    """The kerb swept on the way: `arc` if it is on the left, its opposite on the right."""

    def reversed(self) -> "Move":
        arc = None if self.arc is None else opposite(self.arc)
        return Move(self.head, self.tail, self.metres, arc, self.kerb)


def sweeping(network: Network, kerb: int) -> Move:
    return Move(network.tail(kerb), network.head(kerb), network.metres(kerb), kerb, kerb)


def walking(links: Iterable[Link]) -> list[Move]:
    return [Move(link.tail, link.head, link.metres, link.arc) for link in links]


def backwards(moves: Sequence[Move]) -> list[Move]:
    return [move.reversed() for move in reversed(moves)]


def metres_of(moves: Iterable[Move]) -> float:
    return sum(move.metres for move in moves)


def load_of(town: Town, move: Move) -> float:
    return 0 if move.kerb is None else town.load(move.kerb)


def minutes_of(town: Town, moves: Iterable[Move], sweepers: Sweepers, pace: float = 1) -> float:
    return sum(
        sweepers.walking_minutes(move.metres)
        if move.kerb is None
        else sweepers.sweeping_minutes(town.load(move.kerb)) / pace
        for move in moves
    )
