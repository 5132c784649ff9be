"""Finds the arcs that a line follows."""

from collections import defaultdict

from pipeline.model.plan import Line, Point
from pipeline.streets.town import Town


def trace(town: Town, line: Line) -> list[int] | None:
    """None unless the line is whole arcs, each starting at the node where the last one ends."""
    network, starts = town.network, town.remember("arcs by start", lambda: _arcs_by_start(town))
    arcs: list[int] = []
    vertex = 0
    while vertex < len(line) - 1:
        for arc in starts.get((line[vertex], line[vertex + 1]), ()):
            own = network.line(arc)
            joined = not arcs or network.head(arcs[-1]) == network.tail(arc)
            if joined and line[vertex : vertex + len(own)] == own:
                arcs.append(arc)
                vertex += len(own) - 1
                break
        else:
            return None
    return arcs or None


def _arcs_by_start(town: Town) -> dict[tuple[Point, Point], list[int]]:
    starts = defaultdict(list)
    for arc in sorted(range(len(town.duties)), key=lambda a: town.duties[a].reason == "duplicate"):
        line = town.network.line(arc)
        starts[line[0], line[1]].append(arc)
    return dict(starts)
