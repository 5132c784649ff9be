"""Finds the arcs that a line follows."""

from collections import defaultdict

from pipeline.core.arcs import is_backward
from pipeline.model.plan import Line, Point
from pipeline.streets.town import Town


def trace(town: Town, line: Line) -> list[int] | None:
    """None unless the line is whole arcs, each starting at the node where the last one ends."""
    edges, starts = town.network.edges, arcs_by_start(town)
    arcs: list[int] = []
    vertex, node, last = 0, None, len(line) - 1
    while vertex < last:
        ahead = line[vertex + 1]
        for arc in starts.get(line[vertex], ()):
            edge = edges[arc >> 1]  # Calling `edge_of` and `is_backward` is too slow here.
            if ahead != edge.line[-2 if arc & 1 else 1]:
                continue
            if arc & 1:
                tail, head, own = edge.head, edge.tail, edge.line[::-1]
            else:
                tail, head, own = edge.tail, edge.head, edge.line
            if line[vertex : vertex + len(own)] == own and node in (None, tail):
                arcs.append(arc)
                vertex, node = vertex + len(own) - 1, head
                break
        else:
            return None
    return arcs or None


def arcs_by_start(town: Town) -> dict[Point, list[int]]:
    """Duplicates come last. Kept with the town."""

    def index() -> dict[Point, list[int]]:
        starts, duties = defaultdict(list), town.duties
        for arc in sorted(range(len(duties)), key=lambda a: duties[a].reason == "duplicate"):
            starts[town.network.edge(arc).line[-1 if is_backward(arc) else 0]].append(arc)
        return dict(starts)

    return town.remember("arcs by start", index)
