"""The one graph that every stage works on.

An *edge* is a stretch of road between two nodes, and an *arc* is one direction of it.
`pipeline.core.arcs` says how they are numbered.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.core.arcs import edge_of, is_backward, opposite
from pipeline.core.arrays import Floats
from pipeline.model.plan import Line, Point
from pipeline.osm.model import Tags
from pipeline.streets.projection import Projection

CROSSING_METRES = 35
"""Nodes this near each other along the road can be parts of one junction."""

CLICK_METRES = 60
"""How far a place that the planner gives may be from the street or junction it means."""

SAME_LINE_METRES = 0.75
SHORTEST_OVERLAP_METRES = 10
"""Two ways that keep within `SAME_LINE_METRES` for this long are one street, drawn twice."""

_HEADING_METRES = 8


@dataclass(frozen=True, slots=True)
class Edge:
    key: str
    """Made from the way's id and the place in it, so it outlives changes elsewhere in the map."""
    tail: int
    head: int
    line: Line
    xy: Line
    metres: float
    way: int
    tags: Tags
    street: str | None
    overlaps: tuple[tuple[Tags, bool], ...] = ()
    """Other ways over the same nodes, and whether each is drawn in the same direction."""
    signals: tuple[tuple[float, Tags], ...] = ()
    """Traffic lights between the ends, in metres from the tail."""

    @property
    def highway(self) -> str:
        return self.tags["highway"]


@dataclass(frozen=True)
class Network:
    projection: Projection
    points: Sequence[Point]
    xy: Floats
    node_tags: Mapping[int, Tags]
    edges: Sequence[Edge]
    hops: Mapping[tuple[int, int], tuple[int, ...]]
    """The arcs between two neighbouring OSM nodes, for the hops that turn rules mention."""
    walls: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    """Each street ends just short of a wall or locked gate. For each such end, all at that wall."""
    cut_ends: frozenset[int] = frozenset()
    """Nodes where a street ends only because the extract does."""

    def edge(self, arc: int) -> Edge:
        return self.edges[edge_of(arc)]

    def tail(self, arc: int) -> int:
        edge = self.edges[edge_of(arc)]
        return edge.head if is_backward(arc) else edge.tail

    def head(self, arc: int) -> int:
        edge = self.edges[edge_of(arc)]
        return edge.tail if is_backward(arc) else edge.head

    def metres(self, arc: int) -> float:
        return self.edges[edge_of(arc)].metres

    def length(self, arcs: Iterable[int]) -> float:
        return sum(self.edges[edge_of(arc)].metres for arc in arcs)

    def line(self, arc: int) -> Line:
        line = self.edges[edge_of(arc)].line
        return line[::-1] if is_backward(arc) else line

    def plane_line(self, arc: int) -> Line:
        xy = self.edges[edge_of(arc)].xy
        return xy[::-1] if is_backward(arc) else xy

    def joined_line(self, arcs: Sequence[int]) -> Line:
        return (self.line(arcs[0])[0], *(point for arc in arcs for point in self.line(arc)[1:]))

    def kerb_id(self, arc: int) -> str:
        base, tilde, part = self.edges[edge_of(arc)].key.partition("~")
        return f"{base}{'R' if is_backward(arc) else 'L'}{tilde}{part}"

    def middle(self, edge: int) -> Point:
        return self.projection.to_degrees(self.middles[edge])[0]

    def first_heading(self, arc: int) -> float:
        """Degrees anticlockwise from east of the arc's very first segment."""
        return _heading(*self.plane_line(arc)[:2])

    def turn(self, arrival: int, departure: int) -> float:
        """Degrees to the left, as a driver sees it; negative to the right."""
        return signed_angle(self.headings[departure] - self.headings[opposite(arrival)] - 180)

    def street_degree(self, node: int) -> int:
        return sum(self.edges[edge_of(arc)].highway != "service" for arc in self.leaving[node])

    @cached_property
    def headings(self) -> list[float]:
        """Each arc's heading over its first few metres, which hides kinks in the drawing."""
        headings = []
        for arc in range(2 * len(self.edges)):
            start, *rest = self.plane_line(arc)
            far = next((p for p in rest if math.dist(start, p) >= _HEADING_METRES), rest[-1])
            headings.append(_heading(start, far))
        return headings

    @cached_property
    def leaving(self) -> list[list[int]]:
        leaving: list[list[int]] = [[] for _ in self.points]
        for index, edge in enumerate(self.edges):
            leaving[edge.tail].append(2 * index)
            leaving[edge.head].append(2 * index + 1)
        return leaving

    @cached_property
    def ends(self) -> NDArray[np.int64]:
        """The tail and the head of each edge."""
        return np.array([(edge.tail, edge.head) for edge in self.edges], np.int64).reshape(-1, 2)

    @cached_property
    def ends_without_walls(self) -> NDArray[np.int64]:
        """As `ends`, with one node standing for all those at a wall."""
        nodes = np.arange(len(self.points))
        nodes[list(self.walls)] = [around[0] for around in self.walls.values()]
        return nodes[self.ends]

    @cached_property
    def ruled_edges(self) -> frozenset[int]:
        """Those that a turn restriction mentions."""
        return frozenset(edge_of(arc) for arcs in self.hops.values() for arc in arcs)

    @cached_property
    def geometries(self) -> NDArray[np.object_]:
        owners = np.repeat(np.arange(len(self.edges)), [len(edge.xy) for edge in self.edges])
        lines = shapely.linestrings([p for edge in self.edges for p in edge.xy], indices=owners)
        return np.asarray(lines)

    @cached_property
    def middles(self) -> Floats:
        halfway = shapely.line_interpolate_point(self.geometries, 0.5, normalized=True)
        return np.asarray(shapely.get_coordinates(halfway))

    @cached_property
    def kerb_points(self) -> Floats:
        """A point a few metres off the middle of each arc, on the side of its kerb."""
        ahead = shapely.line_interpolate_point(self.geometries, 0.501, normalized=True)
        along = shapely.get_coordinates(ahead) - self.middles
        left = along[:, ::-1] * (-4, 4) / np.maximum(np.hypot(*along.T), 1e-9)[:, None]
        return np.stack([self.middles + left, self.middles - left], axis=1).reshape(-1, 2)

    @cached_property
    def edge_tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.geometries)

    def nearest_node(self, place: Point, among: Sequence[int]) -> tuple[int, float]:
        distances = np.hypot(*(self.xy[list(among)] - self.projection.to_metres([place])).T)
        nearest = int(distances.argmin())
        return among[nearest], float(distances[nearest])


def signed_angle(degrees: float) -> float:
    return (degrees + 180) % 360 - 180


def line_metres(xy: Iterable[Point]) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(xy))


def _heading(start: Point, end: Point) -> float:
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
