"""Traces the faces that streets enclose, so that each side of a street has at most one."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.core.arcs import is_backward, opposite
from pipeline.model.plan import Line, Point
from pipeline.osm.classes import is_bridge, is_tunnel, layer
from pipeline.streets.network import Network


@dataclass(frozen=True, slots=True)
class Face:
    """An enclosed area. Its arcs run anticlockwise, up and down any dead end inside it."""

    arcs: tuple[int, ...]
    ring: Line
    area: float
    perimeter: float

    def __reduce__(self) -> tuple[type["Face"], tuple[object, ...]]:
        return Face, (self.arcs, self.ring, self.area, self.perimeter)  # The default is slower.

    def polygon(self) -> shapely.Geometry:
        outline = shapely.Polygon(self.ring)
        return shapely.make_valid(outline, method="structure", keep_collapsed=False)


def trace_faces(network: Network, edges: Sequence[int]) -> list[Face]:
    """The faces of `edges`, which must not cross each other: see `flatten`."""
    included = (2 * np.unique(np.array(edges, int))[:, None] + (0, 1)).ravel()
    tails = network.ends.ravel()
    fans = included[np.lexsort((network.first_headings[included], tails[included]))]
    # An arc is followed by the one just clockwise of its opposite, in the fan round their node.
    firsts = np.flatnonzero(np.diff(tails[fans], prepend=-1))
    before = np.arange(len(fans)) - 1
    before[firsts] = np.r_[firsts[1:], len(fans)][: len(firsts)] - 1
    following = dict(zip(map(opposite, fans.tolist()), fans[before].tolist(), strict=True))
    faces = []
    for arc in included.tolist():
        if arc not in following:
            continue
        arcs: list[int] = []
        points: list[Point] = []
        while arc in following:
            arcs.append(arc)
            xy = network.edge(arc).xy
            points += xy[:0:-1] if is_backward(arc) else xy[:-1]
            arc = following.pop(arc)
        ring = tuple(points)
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
    first, second = shapely.STRtree(lines).query(lines)
    first, second = first[first < second], second[first < second]
    ends = network.ends[ids]
    meets = (ends[first, :, None] == ends[second, None, :]).reshape(-1, 4)
    joined, sides = meets.any(axis=1), np.divmod(meets.argmax(axis=1), 2)
    is_clear = joined & _fan_apart(network, 2 * ids[first] + sides[0], 2 * ids[second] + sides[1])
    first, second, joined = first[~is_clear], second[~is_clear], joined[~is_clear]
    clash = shapely.intersects(lines[first], lines[second])
    clash[joined] = shapely.relate_pattern(lines[first[joined]], lines[second[joined]], "T********")
    pairs = sorted(zip(ids[first[clash]].tolist(), ids[second[clash]].tolist(), strict=True))
    clashes = Counter(edge for pair in pairs for edge in pair)
    dropped = set(ids[~shapely.is_simple(lines)].tolist())
    for pair in pairs:
        if dropped.isdisjoint(pair):
            dropped.add(max(pair, key=lambda e: (_off_ground(network, e), clashes[e], e)))
    level = [pair for pair in pairs if not any(_off_ground(network, edge) for edge in pair)]
    return [edge for edge in edges if edge not in dropped], level


def _fan_apart(
    network: Network, one: NDArray[np.int64], other: NDArray[np.int64]
) -> NDArray[np.bool_]:
    """True where two arcs from one node keep to separate wedges, and so cannot cross."""
    xy, starts = network.vertices
    places, counts = xy[:, 0] + 1j * xy[:, 1], starts[1::2] - starts[::2] + 1
    bearings, spreads = np.exp(1j * np.radians(network.first_headings)), np.empty(len(starts))
    for side in (0, 1):
        seen = places - np.repeat(places[starts[side::2]], counts)
        aside = abs(np.angle(seen * np.repeat(bearings[side::2].conj(), counts)))
        aside[starts[side::2]] = 0
        spreads[side::2] = np.maximum.reduceat(aside, starts[::2])
    is_wedge = np.maximum(spreads[one], spreads[other]) < np.pi / 2
    between = abs(np.angle(bearings[one] * bearings[other].conj()))
    return np.asarray(is_wedge & (between > spreads[one] + spreads[other] + 1e-6))


def _off_ground(network: Network, edge: int) -> bool:
    tags = network.edges[edge].tags
    return is_bridge(tags) or is_tunnel(tags) or layer(tags) != 0


def _signed_area(ring: Line) -> float:
    turned = (*ring[1:], *ring[:1])
    return sum([x * v - u * y for (x, y), (u, v) in zip(ring, turned, strict=True)]) / 2
