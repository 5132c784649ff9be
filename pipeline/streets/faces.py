"""Traces the faces that streets enclose, so that each side of a street has at most one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pipeline.core.arcs import edge_of, opposite
from pipeline.model.plan import Line
from pipeline.osm.classes import is_bridge, is_tunnel, layer
from pipeline.streets.network import Network


@dataclass(frozen=True, slots=True)
class Face:
    """An enclosed area. Its arcs run anticlockwise, up and down any dead end inside it."""

    arcs: tuple[int, ...]
    ring: Line
    area: float
    perimeter: float

    def polygon(self) -> shapely.Geometry:
        outline = shapely.Polygon(self.ring)
        return shapely.make_valid(outline, method="structure", keep_collapsed=False)


def trace_faces(network: Network, edges: Sequence[int]) -> list[Face]:
    """The faces of `edges`, which must not cross each other: see `flatten`."""
    included = set(edges)
    following: dict[int, int] = {}
    for leaving in network.leaving:
        fan = sorted((a for a in leaving if edge_of(a) in included), key=network.first_heading)
        for index, arc in enumerate(fan):
            following[opposite(arc)] = fan[index - 1]
    faces = []
    for start in sorted(following):
        arcs, arc = [], start
        while arc in following:
            arcs.append(arc)
            arc = following.pop(arc)
        ring = tuple(point for arc in arcs for point in network.plane_line(arc)[:-1])
        # The outer edge of the town, and of each island in it, runs clockwise.
        if (area := _signed_area(ring)) > 0.1:
            faces.append(Face(tuple(arcs), ring, area, network.length(arcs)))
    return faces


def flatten(network: Network, edges: Sequence[int]) -> tuple[list[int], list[tuple[int, int]]]:
    """Drop one edge of each pair that crosses without a node: the bridge or tunnel, if any.

    Returns the edges that are left, and the pairs that cross although both are at ground level.
    """
    ids = np.array(edges, dtype=int)
    lines = network.geometries[ids]
    first, second = shapely.STRtree(lines).query(lines, "intersects")
    first, second = first[first < second], second[first < second]
    ends = np.array([(network.edges[e].tail, network.edges[e].head) for e in edges]).reshape(-1, 2)
    joined = (ends[first, :, None] == ends[second, None, :]).any(axis=(1, 2))
    clash = ~joined | shapely.relate_pattern(lines[first], lines[second], "T********")
    pairs = sorted(zip(ids[first[clash]].tolist(), ids[second[clash]].tolist(), strict=True))
    clashes = Counter(edge for pair in pairs for edge in pair)
    dropped = set(ids[~shapely.is_simple(lines)].tolist())
    for pair in pairs:
        if dropped.isdisjoint(pair):
            dropped.add(max(pair, key=lambda e: (_off_ground(network, e), clashes[e], e)))
    level = [pair for pair in pairs if not any(_off_ground(network, edge) for edge in pair)]
    return [edge for edge in edges if edge not in dropped], level


def _off_ground(network: Network, edge: int) -> bool:
    tags = network.edges[edge].tags
    return is_bridge(tags) or is_tunnel(tags) or layer(tags) != 0


def _signed_area(ring: Line) -> float:
    turned = (*ring[1:], *ring[:1])
    return sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(ring, turned, strict=True)) / 2
