"""The graph that positions are matched to, and the short searches over it."""

import heapq
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.compiled import kernel

_METRES_PER_NAT = 25.0
"""The detour that is as unlikely as one unit of a turn's cost."""


class Graph(NamedTuple):
    """Arcs are numbered as in `core.arcs`. A cost is a negative log likelihood.

    The turns out of arc `a` are `turn_starts[a]` up to `turn_starts[a + 1]`. Sites are places
    at short steps along each edge, with their metres from its tail and its direction there.
    """

    metres: Floats
    arc_costs: Floats
    turn_starts: Ints
    turn_arcs: Ints
    turn_costs: Floats
    site_edges: Ints
    site_offsets: Floats
    site_xy: Floats
    site_directions: Floats


class Reach(NamedTuple):
    """What the last search found for each arc. It holds only where `marks` has its mark."""

    marks: Ints
    metres: Floats
    costs: Floats
    before: Ints

    @classmethod
    def over(cls, graph: Graph) -> "Reach":
        count = len(graph.metres)
        return cls(np.full(count, -1), np.zeros(count), np.zeros(count), np.full(count, -1))


@kernel
def spread(graph: Graph, reach: Reach, source: int, limit: float, mark: int) -> None:
    """The likeliest ways from the end of `source` to the starts of arcs within `limit` metres."""
    heap = [(0.0, 0.0, 0.0, source, -2)]
    while heap:
        _, metres, cost, arc, before = heapq.heappop(heap)
        is_start = before == -2
        if not is_start:
            if reach.marks[arc] == mark:
                continue
            reach.marks[arc], reach.before[arc] = mark, before
            reach.metres[arc], reach.costs[arc] = metres, cost
            metres += graph.metres[arc]
        if metres > limit:
            continue
        for turn in range(graph.turn_starts[arc], graph.turn_starts[arc + 1]):
            onward = graph.turn_arcs[turn]
            if reach.marks[onward] != mark:
                total = cost + graph.turn_costs[turn] + graph.arc_costs[onward]
                key = metres + _METRES_PER_NAT * total
                heapq.heappush(heap, (key, metres, total, onward, -1 if is_start else arc))
