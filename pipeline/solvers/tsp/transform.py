"""Jonker and Volgenant's transform, which lets a symmetric solver order asymmetric stops.

Stop i becomes an arrival node i and a departure node n + i, joined at no cost. Driving from i to j
is the edge from n + i to j, and carries a toll so high that a best tour uses every free edge.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.solvers.tsp.tour import Ints

_INT32 = 2**31 - 1
_LKH_HEADROOM = 400  # LKH multiplies each weight by 100, then adds node penalties


@dataclass(frozen=True)
class Symmetric:
    """`exact` is false where distances were rounded to fit the solvers' 32-bit integers."""

    weights: Ints
    exact: bool


def to_symmetric(distances: Ints, known_length: int) -> Symmetric:
    """`known_length` is that of any tour; the shorter it is, the smaller the weights."""
    size = len(distances)
    highest_toll = _INT32 // max(4 * size, 2 * _LKH_HEADROOM)
    unit = known_length // highest_toll + 1
    toll = known_length // unit + 1
    weights = np.full((2 * size, 2 * size), 2 * toll, dtype=np.int64)
    driving = np.minimum(distances // unit, toll) + toll
    np.fill_diagonal(driving, 0)
    weights[size:, :size], weights[:size, size:] = driving, driving.T
    np.fill_diagonal(weights, 0)
    return Symmetric(weights, exact=unit == 1)


def from_symmetric(nodes: Sequence[int], size: int) -> list[int] | None:
    """The stops in driving order, or None unless `nodes` is a tour that uses every free edge."""
    if sorted(nodes) != list(range(2 * size)):
        return None
    start = nodes.index(0)
    forward = [*nodes[start:], *nodes[:start]]
    for tour in (forward, [0, *forward[:0:-1]]):
        if [stop + size for stop in tour[::2]] == tour[1::2]:
            return tour[::2]
    return None
