"""Orders an Eulerian set of moves into one closed walk."""

from collections import defaultdict
from collections.abc import Sequence

from pipeline.streets.moves import Move
from pipeline.walks.crossings import Crossings


def euler_tour(moves: Sequence[Move], crossings: Crossings) -> list[Move]:
    """Hierholzer's algorithm, going on at each corner by the move that crosses least."""
    unused: dict[int, list[tuple[int, Move]]] = defaultdict(list)
    for number, move in enumerate(moves):
        unused[move.tail].append((number, move))
        unused[move.head].append((number, move.reversed()))

    def take(number: int, move: Move) -> Move:
        unused[move.tail].remove((number, move))
        unused[move.head].remove((number, move.reversed()))
        return move

    trail, tour = [take(0, moves[0])], []
    while trail:
        if choices := unused[trail[-1].head]:
            trail.append(take(*min(choices, key=lambda c: crossings.between(trail[-1], c[1]))))
        else:
            tour.append(trail.pop())
    return tour[::-1]
