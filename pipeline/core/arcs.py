"""How edges, arcs and kerbs are numbered.

Edge `e` has two arcs: `2e` runs as the edge is drawn, and `2e + 1` against it. An arc also stands
for the kerb on its left. Anything else that has two directions may be numbered the same way.
"""

from typing import TypeVar

from pipeline.core.arrays import Ints

Arcs = TypeVar("Arcs", int, Ints)


def edge_of(arc: Arcs) -> Arcs:
    return arc >> 1


def opposite(arc: Arcs) -> Arcs:
    """The way back along the same edge, and so the kerb across the street."""
    return arc ^ 1


def is_backward(arc: int) -> bool:
    """Whether the arc runs against the direction in which its edge is drawn."""
    return arc & 1 == 1


def arcs_of(edge: int) -> tuple[int, int]:
    """Forward, then backward."""
    return 2 * edge, 2 * edge + 1


def near_kerb(arc: int, drives_on_right: int) -> int:
    """The kerb on a driver's near side along an arc. Given a kerb, the arc that has it there."""
    return arc ^ drives_on_right
