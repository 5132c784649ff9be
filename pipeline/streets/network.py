"""The one graph that every stage works on.

An *edge* is a stretch of road between two nodes, and an *arc* is one direction of it.
`pipeline.core.arcs` says how they are numbered.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import chain, pairwise, starmap
from operator import attrgetter
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.core.arcs import edge_of, is_backward, opposite
from pipeline.core.arrays import Floats
from pipeline.model.plan import Line, Point
from pipeline.osm.classes import is_roundabout, is_safe_on_foot
from pipeline.osm.driving import oneway
from pipeline.osm.model import Addresses, Tags
from pipeline.streets.projection import Projection

Value = TypeVar("Value")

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

    def __reduce__(self) -> tuple[type["Edge"], tuple[object, ...]]:
        return Edge, _edge_fields(self)  # The default is much slower.

    @property
    def highway(self) -> str:
        return self.tags["highway"]


_edge_fields = attrgetter(*(field.name for field in fields(Edge)))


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
    addresses: Addresses = field(default_factory=dict)

    def __getstate__(self) -> dict[str, object]:
        """Geometries are quicker to make again than to pickle."""
        return {k: v for k, v in vars(self).items() if k not in ("geometries", "edge_tree")}

    def edge(self, arc: int) -> Edge:
        return self._edge_of_arc[arc]

    def tail(self, arc: int) -> int:
        return self.tails[arc]

    def head(self, arc: int) -> int:
        return self.heads[arc]

    def metres(self, arc: int) -> float:
        return self.lengths[arc]

    def length(self, arcs: Iterable[int]) -> float:
        return sum(map(self.lengths.__getitem__, arcs))

    def by_tags(self, rule: Callable[[Tags], Value]) -> list[Value]:
        """What `rule` says of each edge. It is asked once for edges that share their tags."""
        distinct, index = self._tag_sets
        return list(map(list(map(rule, distinct)).__getitem__, index))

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
        return float(self.first_headings[arc])

    def turn(self, arrival: int, departure: int) -> float:
        """Degrees to the left, as a driver sees it; negative to the right."""
        return signed_angle(self.headings[departure] - self.headings[opposite(arrival)] - 180)

    def street_degree(self, node: int) -> int:
        return self._street_degrees[node]

    @cached_property
    def tails(self) -> list[int]:
        """For each arc, as are `heads` and `lengths`."""
        return list(self.ends.ravel().tolist())

    @cached_property
    def heads(self) -> list[int]:
        return list(self.ends[:, ::-1].ravel().tolist())

    @cached_property
    def lengths(self) -> list[float]:
        return [edge.metres for edge in self._edge_of_arc]

    @cached_property
    def highways(self) -> list[str]:
        """For each edge, as is `flows`."""
        return self.by_tags(lambda tags: tags["highway"])

    @cached_property
    def flows(self) -> list[int]:
        """1 where traffic runs only from tail to head, -1 only from head to tail, or else 0."""
        return self.by_tags(oneway)

    @cached_property
    def roundabout_arcs(self) -> frozenset[int]:
        return frozenset(np.flatnonzero(np.repeat(self.by_tags(is_roundabout), 2)).tolist())

    @cached_property
    def safe_on_foot(self) -> list[bool]:
        """For each edge, whether a sweeper may walk it on the way to some other."""
        at_any_length = self.by_tags(lambda tags: is_safe_on_foot(tags, math.inf))
        return [
            is_safe or is_safe_on_foot(edge.tags, edge.metres)
            for is_safe, edge in zip(at_any_length, self.edges, strict=True)
        ]

    @cached_property
    def vertices(self) -> tuple[Floats, NDArray[np.int64]]:
        """All the edges' points in metres, end to end, and the row at which each arc starts."""
        lines = [edge.xy for edge in self.edges]
        counts = np.fromiter(map(len, lines), np.int64, len(lines))
        numbers = np.fromiter(chain.from_iterable(chain.from_iterable(lines)), float)
        lasts = counts.cumsum() - 1
        return numbers.reshape(-1, 2), np.column_stack([lasts - counts + 1, lasts]).ravel()

    @cached_property
    def first_headings(self) -> Floats:
        return self._headings_over(0)

    @cached_property
    def headings(self) -> list[float]:
        """Each arc's heading over its first few metres, which hides kinks in the drawing."""
        return list(self._headings_over(_HEADING_METRES).tolist())

    def _headings_over(self, metres: float) -> Floats:
        xy, starts = self.vertices
        stops, steps = starts.reshape(-1, 2)[:, ::-1].ravel(), np.tile([1, -1], len(self.edges))
        far, short = starts + steps, np.arange(len(starts))
        while len(short):
            is_near = np.hypot(*(xy[far[short]] - xy[starts[short]]).T) < metres
            short = short[is_near & (far[short] != stops[short])]
            far[short] += steps[short]
        east, north = (xy[far] - xy[starts]).T
        return np.asarray(np.degrees(np.arctan2(north, east)))

    @cached_property
    def tag_keys(self) -> frozenset[str]:
        """Every key that some edge has."""
        return frozenset().union(*self._tag_sets[0])

    @cached_property
    def _edge_of_arc(self) -> list[Edge]:
        return list(chain.from_iterable(zip(self.edges, self.edges, strict=True)))

    @cached_property
    def _tag_sets(self) -> tuple[list[Tags], list[int]]:
        distinct = {id(edge.tags): edge.tags for edge in self.edges}
        number = {address: index for index, address in enumerate(distinct)}
        return list(distinct.values()), [number[id(edge.tags)] for edge in self.edges]

    @cached_property
    def _street_degrees(self) -> list[int]:
        streets = self.ends[np.array([highway != "service" for highway in self.highways], bool)]
        return list(np.bincount(streets.ravel(), minlength=len(self.points)).tolist())

    @cached_property
    def leaving(self) -> list[list[int]]:
        leaving: list[list[int]] = [[] for _ in self.points]
        for arc, tail in enumerate(self.tails):
            leaving[tail].append(arc)
        return leaving

    @cached_property
    def ends(self) -> NDArray[np.int64]:
        """The tail and the head of each edge."""
        ends = chain.from_iterable(map(attrgetter("tail", "head"), self.edges))
        return np.fromiter(ends, np.int64).reshape(-1, 2)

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
        xy, starts = self.vertices
        owners = np.repeat(np.arange(len(self.edges)), starts[1::2] - starts[::2] + 1)
        lines = shapely.linestrings(xy, indices=owners)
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
    return sum(starmap(math.dist, pairwise(xy)))
