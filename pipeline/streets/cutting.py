"""Cuts OSM ways into the edges of a network."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from pipeline.model.plan import Line, Point
from pipeline.osm.classes import street_name
from pipeline.osm.driving import is_signal
from pipeline.osm.footpaths import flat_nodes
from pipeline.osm.model import OsmMap, Tags, Way
from pipeline.streets.junctions import Copies, FlatWays, find_stretches
from pipeline.streets.network import (
    Edge,
    Network,
    line_metres,
)
from pipeline.streets.projection import Projection

LONGEST_EDGE_METRES = 240
"""Longer stretches get nodes of their own, where a pile can stand or a beat can end."""

_SNAP_METRES = 2
_SHORT_OF_A_WALL_METRES = 0.1


class _Vertex(NamedTuple):
    point: Point
    xy: Point
    osm: int | None
    hop: int
    """The index, in the stretch, of the OSM segment that starts at or runs through this vertex."""


def merge_coincident_nodes(osm: OsmMap) -> OsmMap:
    """Make one node of neighbours at the same spot, since a road of no length has no heading.

    OSM cuts each street at the 180th meridian, with a node for either side. Those are one too.
    """
    ids = np.fromiter(osm.points, np.int64, len(osm.points))
    places = np.fromiter(chain.from_iterable(osm.points.values()), float).view(complex)
    order = np.argsort(places)
    shared = set(ids[order[1:][np.diff(places[order]) == 0]].tolist())
    twins = [
        hop
        for way in osm.ways
        if not shared.isdisjoint(way.nodes)
        for hop in pairwise(way.nodes)
        if osm.points[hop[0]] == osm.points[hop[1]]
    ]
    east, west = (
        dict(zip(places.imag[at].tolist(), ids[at].tolist(), strict=True))
        for at in (places.real == 180, places.real == -180)
    )
    twins += [(node, east[lat]) for lat, node in west.items() if lat in east]
    if not twins:
        return osm
    groups = DisjointSet(node for hop in twins for node in hop)
    for a, b in twins:
        groups.merge(a, b)
    kept = {node: min(group) for group in groups.subsets() for node in group}

    def merged(nodes: tuple[int, ...]) -> tuple[int, ...]:
        renamed = [kept.get(node, node) for node in nodes]
        return (renamed[0], *(b for a, b in pairwise(renamed) if a != b))

    renamed, node_tags = set(kept), dict(osm.node_tags)
    for node in sorted(kept.keys() & osm.node_tags.keys()):
        node_tags[kept[node]] = {**node_tags.get(kept[node], {}), **osm.node_tags[node]}
    ways = (
        way if renamed.isdisjoint(way.nodes) else replace(way, nodes=merged(way.nodes))
        for way in osm.ways
    )
    rules = (replace(rule, path=merged(rule.path)) for rule in osm.turn_rules)
    return replace(
        osm,
        node_tags=node_tags,
        ways=tuple(way for way in ways if len(way.nodes) > 1),
        turn_rules=tuple(rule for rule in rules if len(rule.path) > 2),
    )


def build_network(
    osm: OsmMap, longest_metres: float = LONGEST_EDGE_METRES, walls: Collection[int] = ()
) -> Network:
    """`walls` are OSM nodes that nobody passes: the streets that meet there are left unjoined."""
    ids, owner = flat_nodes([way.nodes for way in osm.ways])
    used, ranks, uses = np.unique(ids, return_inverse=True, return_counts=True)
    points = list(map(osm.points.__getitem__, used.tolist()))
    degrees = np.fromiter(chain.from_iterable(points), float).reshape(-1, 2)
    projection = Projection(degrees)
    plane = projection.to_metres(degrees)
    xy = dict(zip(used.tolist(), zip(*plane.T.tolist(), strict=True), strict=True))
    drawing = FlatWays(ids, owner, (plane[:, 0] + 1j * plane[:, 1])[ranks], uses[ranks] > 1)
    builder = _Builder(osm, xy, projection, longest_metres, walls)
    for stretch in find_stretches(osm, drawing, xy):
        builder.add(*stretch)
    return builder.network()


class _Builder:
    """Numbers nodes and edges in the order in which stretches are added."""

    def __init__(
        self,
        osm: OsmMap,
        xy: Mapping[int, Point],
        projection: Projection,
        longest: float,
        walls: Collection[int],
    ) -> None:
        self._osm, self._xy, self._projection = osm, xy, projection
        self._longest, self._walls = longest, walls
        self._ruled = {frozenset(hop) for rule in osm.turn_rules for hop in pairwise(rule.path)}
        self._signals = {node: tags for node, tags in osm.node_tags.items() if is_signal(tags)}
        self._ruled_nodes = set[int]().union(*self._ruled)
        self._numbers: dict[int | _Vertex, int] = {}
        self._edges: list[Edge] = []
        self._hops: dict[tuple[int, int], tuple[int, ...]] = defaultdict(tuple)
        self._at_wall: dict[int, list[_Vertex]] = defaultdict(list)
        self._names: dict[int, str | None] = {}

    def add(self, way: Way, start: int, stretch: tuple[int, ...], overlaps: Copies) -> None:
        key, pick = f"w{way.id}.{way.offset + start}", itemgetter(*stretch)
        line = pick(self._xy)
        metres = line_metres(line)
        is_whole = metres <= min(self._longest, LONGEST_EDGE_METRES) and stretch[0] != stretch[-1]
        if is_whole and stretch[0] not in self._walls and stretch[-1] not in self._walls:
            if not self._ruled_nodes.isdisjoint(stretch):
                self._note_hops(pairwise(stretch))
            self._add_edge(key, way, stretch, pick(self._osm.points), line, metres, overlaps)
            return
        vertices = [_Vertex(self._osm.points[n], self._xy[n], n, k) for k, n in enumerate(stretch)]
        for end, beside in ((0, 1), (-1, -2)):
            if stretch[end] in self._walls:
                vertices[end] = _short_of(vertices[end], vertices[beside], self._projection)
                self._at_wall[stretch[end]].append(vertices[end])
        for suffix, piece in _pieces(vertices, self._longest, self._projection):
            hops = sorted({vertex.hop for vertex in piece[:-1]})
            self._note_hops((stretch[hop], stretch[hop + 1]) for hop in hops)
            nodes = [vertex if vertex.osm is None else vertex.osm for vertex in piece]
            points, line = tuple(v.point for v in piece), tuple(v.xy for v in piece)
            self._add_edge(key + suffix, way, nodes, points, line, line_metres(line), overlaps)

    def _note_hops(self, followed: Iterable[tuple[int, int]]) -> None:
        """Those of the next edge that a turn rule mentions."""
        arc, hops = 2 * len(self._edges), self._hops
        for a, b in followed:
            if a in self._ruled_nodes and frozenset((a, b)) in self._ruled:
                hops[a, b], hops[b, a] = (*hops[a, b], arc), (arc + 1, *hops[b, a])

    def _add_edge(
        self,
        key: str,
        way: Way,
        nodes: Sequence[int | _Vertex],
        points: Line,
        line: Line,
        metres: float,
        overlaps: Copies,
    ) -> None:
        numbers, tags = self._numbers, way.tags
        tail = numbers.setdefault(nodes[0], len(numbers))
        head = numbers.setdefault(nodes[-1], len(numbers))
        if id(tags) not in self._names:
            self._names[id(tags)] = street_name(tags)
        signals: tuple[tuple[float, Tags], ...] = ()
        if not self._signals.keys().isdisjoint(nodes):
            signals = tuple(
                (line_metres(line[: k + 1]), self._signals[node])
                for k, node in enumerate(nodes[1:-1], 1)
                if isinstance(node, int) and node in self._signals
            )
        street = self._names[id(tags)]
        self._edges.append(
            Edge(key, tail, head, points, line, metres, way.id, tags, street, overlaps, signals)
        )

    def network(self) -> Network:
        osm, numbers = self._osm, self._numbers
        points = [osm.points[n] if isinstance(n, int) else n.point for n in numbers]
        return Network(
            projection=self._projection,
            points=points,
            xy=self._projection.to_metres(np.fromiter(chain.from_iterable(points), float)),
            node_tags=dict(
                sorted((numbers[n], tags) for n, tags in osm.node_tags.items() if n in numbers)
            ),
            edges=self._edges,
            hops=dict(self._hops),
            walls={
                numbers[end]: tuple(numbers[other] for other in ends)
                for ends in self._at_wall.values()
                for end in ends
            },
            cut_ends=frozenset(numbers[node] for node in osm.cut_ends if node in numbers),
            addresses=osm.addresses,
        )


def _short_of(wall: _Vertex, beside: _Vertex, projection: Projection) -> _Vertex:
    share = min(1 / 3, _SHORT_OF_A_WALL_METRES / math.dist(wall.xy, beside.xy))
    x, y = (p + (q - p) * share for p, q in zip(wall.xy, beside.xy, strict=True))
    return _Vertex(projection.to_degrees([(x, y)])[0], (x, y), None, wall.hop)


def _pieces(
    vertices: list[_Vertex], longest: float, projection: Projection
) -> Iterator[tuple[str, list[_Vertex]]]:
    """Cut in two rounds, so that the part of a key before `~` never depends on the settings."""
    fewest = 2 if vertices[0].osm == vertices[-1].osm else 1
    for index, piece in enumerate(_divide(vertices, LONGEST_EDGE_METRES, fewest, projection)):
        suffix = f".{index}" if index else ""
        parts = _divide(piece, longest, 1, projection) if longest < LONGEST_EDGE_METRES else [piece]
        for part_index, part in enumerate(parts):
            yield (f"{suffix}~{part_index}" if len(parts) > 1 else suffix), part


def _divide(
    vertices: list[_Vertex], longest: float, fewest: int, projection: Projection
) -> list[list[_Vertex]]:
    """Equal pieces no longer than `longest`, cut at a vertex where one is close."""
    total = line_metres(vertex.xy for vertex in vertices)
    if total <= longest and fewest == 1:
        return [vertices]
    count = max(fewest, math.ceil(total / (longest * 0.95)))
    snap = min(_SNAP_METRES, total / count * 0.025)
    pieces = [[vertices[0]]]
    reached = 0.0
    for a, b in pairwise(vertices):
        length = math.dist(a.xy, b.xy)
        while (
            len(pieces) < count and (cut := total * len(pieces) / count - reached) < length - snap
        ):
            x, y = (p + (q - p) * cut / length for p, q in zip(a.xy, b.xy, strict=True))
            between = _Vertex(projection.to_degrees([(x, y)])[0], (x, y), None, a.hop)
            pieces[-1].append(between)
            pieces.append([between])
        pieces[-1].append(b)
        reached += length
        if len(pieces) < count and total * len(pieces) / count <= reached + snap:
            pieces.append([b])
    return pieces
