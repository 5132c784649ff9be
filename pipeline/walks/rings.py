"""Where two boulevards cross, going once round the crossing joins its four blocks.

That is shorter than the three there-and-backs of a spanning tree.
"""

from collections.abc import Iterator, Sequence

from scipy.cluster.hierarchy import DisjointSet

from pipeline.streets.moves import Move, walking
from pipeline.streets.walking import Link, WalkingGraph

_LONGEST_SIDE_METRES = 45
_MOST_SIDES = 5


def find_rings(graph: WalkingGraph, pieces: DisjointSet) -> list[Move]:
    """Short closed walks that reach a new piece at each corner. They are merged in `pieces`."""
    moves: list[Move] = []
    for node in sorted(pieces) if pieces.n_subsets > 2 else ():
        for ring in _closed(graph, pieces, node, []):
            for link in ring:
                pieces.merge(node, link.head)
            moves += walking(ring)
            break
    return moves


def _closed(
    graph: WalkingGraph, pieces: DisjointSet, start: int, path: Sequence[Link]
) -> Iterator[list[Link]]:
    reached = {pieces[start], *(pieces[link.head] for link in path)}
    for link in graph.links_from(path[-1].head if path else start):
        if link.metres > _LONGEST_SIDE_METRES or link.head not in pieces:
            continue
        if link.head == start and len(path) >= 2:
            yield [*path, link]
        elif pieces[link.head] not in reached and len(path) < _MOST_SIDES - 1:
            yield from _closed(graph, pieces, start, [*path, link])
