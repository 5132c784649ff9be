"""A walk as numbers, for kernels. Its moves are numbered both ways round, as arcs are."""

from collections.abc import Sequence

import numpy as np

from pipeline.core.arrays import Ints
from pipeline.streets.moves import Move


def both_ways(moves: Sequence[Move]) -> list[Move]:
    """The move that each number stands for."""
    return [way for move in moves for way in (move, move.reversed())]


def first_order(moves: Sequence[Move]) -> Ints:
    """The numbers of the moves as they are."""
    return np.arange(0, 2 * len(moves), 2, dtype=np.int64)
