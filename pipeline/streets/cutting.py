"""Cuts OSM ways into the edges of a network."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise, takewhile

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from pipeline.model.plan import Point
from pipeline.osm.classes import is_area, is_private, street_name
from pipeline.osm.driving import is_obstacle, is_signal, is_turning_place
from pipeline.osm.model import OsmMap, Tags, Way
from pipeline.streets.network import (
    SAME_LINE_METRES,
    SHORTEST_OVERLAP_METRES,
    Edge,
    Network,
    line_metres,
)
from pipeline.streets.projection import Projection

LONGEST_EDGE_METRES = 240
"""Longer stretches get nodes of their own, where a pile can stand or a beat can end."""

_SNAP_METRES = 2
_SHORT_OF_A_WALL_METRES = 0.1
_FIRST_CLASSES = ("residential", "living_street")
_LAST_CLASSES = ("pedestrian", "service")


@dataclass(frozen=True, slots=True)
class _Vertex:
    point: Point
    xy: Point
    osm: int | None
    hop: int
    """The index, in the stretch, of the OSM segment that starts at or runs through this vertex."""


def merge_coincident_nodes(osm: OsmMap) -> OsmMap:
    """Make one node of neighbours at the same spot, since a road of no length has no heading.

    OSM cuts each street at the 180th meridian, with a node for either side. Those are one too.
    """
    twins = [
        hop
        for way in osm.ways
        for hop in pairwise(way.nodes)
        if osm.points[hop[0]] == osm.points[hop[1]]
    ]
    meridian = {lat: node for node, (lon, lat) in osm.points.items() if lon == 180}
    twins += [
        (node, meridian[lat])
        for node, (lon, lat) in (osm.points.items() if meridian else ())
        if lon == -180 and lat in meridian
    ]
    if not twins:
        return osm
    groups = DisjointSet(node for hop in twins for node in hop)
    for a, b in twins:
        groups.merge(a, b)
    kept = {node: min(group) for group in groups.subsets() for node in group}

    def merged(nodes: tuple[int, ...]) -> tuple[int, ...]:
        renamed = [kept.get(node, node) for node in nodes]
        return (renamed[0], *(b for a, b in pairwise(renamed) if a != b))

    node_tags = dict(osm.node_tags)
    for node in sorted(kept.keys() & osm.node_tags.keys()):
        node_tags[kept[node]] = {**node_tags.get(kept[node], {}), **osm.node_tags[node]}
    ways = (replace(way, nodes=merged(way.nodes)) for way in osm.ways)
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
    used = sorted({node for way in osm.ways for node in way.nodes})
    points = [osm.points[node] for node in used]
    projection = Projection(points)
    xy = dict(zip(used, map(tuple, projection.to_metres(points).tolist()), strict=True))
    ruled = {frozenset(hop) for rule in osm.turn_rules for hop in pairwise(rule.path)}

    tagged: dict[int | None, Tags] = dict(osm.node_tags.items())
    numbers: dict[int | _Vertex, int] = {}
    nodes: list[_Vertex] = []
    edges: list[Edge] = []
    hops: dict[tuple[int, int], tuple[int, ...]] = defaultdict(tuple)

    at_wall: dict[int, list[_Vertex]] = defaultdict(list)

    def number(vertex: _Vertex) -> int:
        node = numbers.setdefault(vertex if vertex.osm is None else vertex.osm, len(nodes))
        if node == len(nodes):
            nodes.append(vertex)
        return node

    for way, start, stretch, overlaps in _stretches(osm, _partings(osm, xy)):
        vertices = [_Vertex(osm.points[n], xy[n], n, k) for k, n in enumerate(stretch)]
        for end, beside in ((0, 1), (-1, -2)):
            if stretch[end] in walls:
                vertices[end] = _short_of(vertices[end], vertices[beside], projection)
                at_wall[stretch[end]].append(vertices[end])
        for suffix, piece in _pieces(vertices, longest_metres, projection):
            arc = 2 * len(edges)
            for hop in sorted({vertex.hop for vertex in piece[:-1]}):
                a, b = stretch[hop : hop + 2]
                if frozenset((a, b)) in ruled:
                    hops[a, b], hops[b, a] = (*hops[a, b], arc), (arc + 1, *hops[b, a])
            line = tuple(vertex.xy for vertex in piece)
            edges.append(
                Edge(
                    key=f"w{way.id}.{way.offset + start}{suffix}",
                    tail=number(piece[0]),
                    head=number(piece[-1]),
                    line=tuple(vertex.point for vertex in piece),
                    xy=line,
                    metres=line_metres(line),
                    way=way.id,
                    tags=way.tags,
                    street=street_name(way.tags),
                    overlaps=overlaps,
                    signals=tuple(
                        (line_metres(line[: k + 1]), tagged[vertex.osm])
                        for k, vertex in enumerate(piece[1:-1], 1)
                        if vertex.osm in tagged and is_signal(tagged[vertex.osm])
                    ),
                )
            )
    return Network(
        projection=projection,
        points=[vertex.point for vertex in nodes],
        xy=projection.to_metres([vertex.point for vertex in nodes]),
        node_tags={k: tagged[v.osm] for k, v in enumerate(nodes) if v.osm in tagged},
        edges=edges,
        hops=dict(hops),
        walls={numbers[v]: tuple(map(number, ends)) for ends in at_wall.values() for v in ends},
        cut_ends=frozenset(numbers[node] for node in osm.cut_ends if node in numbers),
    )


def _short_of(wall: _Vertex, beside: _Vertex, projection: Projection) -> _Vertex:
    share = min(1 / 3, _SHORT_OF_A_WALL_METRES / math.dist(wall.xy, beside.xy))
    x, y = (p + (q - p) * share for p, q in zip(wall.xy, beside.xy, strict=True))
    return _Vertex(projection.to_degrees([(x, y)])[0], (x, y), None, wall.hop)


def _partings(osm: OsmMap, xy: Mapping[int, Point]) -> Iterator[int]:
    """Where a way leaves another that it has followed from a shared node, over nodes of its own."""
    counts = [len(way.nodes) for way in osm.ways]
    ids = np.fromiter(chain.from_iterable(way.nodes for way in osm.ways), np.int64, sum(counts))
    places = np.array([xy[node] for node in ids.tolist()]) @ np.array([1, 1j])
    owner = np.repeat(np.arange(len(counts)), counts)
    first = np.flatnonzero(owner[:-1] == owner[1:])
    starts, ends = np.r_[first, first + 1], np.r_[first + 1, first]
    order = np.lexsort((np.angle(places[ends] - places[starts]), ids[starts]))
    starts, ends = starts[order], ends[order]
    hops = places[ends] - places[starts]
    # Each hop is compared with the next one round its node, and the last with the first.
    following = np.arange(1, len(starts) + 1)
    last = np.flatnonzero(np.r_[np.diff(ids[starts]) != 0, True])
    following[last] = np.r_[0, last[:-1] + 1]
    between = hops * hops[following].conj()
    is_along = (between.real > 0) & (abs(between.imag) < between.real * 0.05)
    for one in np.flatnonzero(is_along & (ids[ends] != ids[ends[following]])).tolist():
        for own, other in ((one, following[one]), (following[one], one)):
            line = shapely.LineString([xy[node] for node in osm.ways[owner[starts[other]]].nodes])
            nodes = osm.ways[way := owner[starts[own]]].nodes
            onward = nodes[starts[own] - np.searchsorted(owner, way) :: ends[own] - starts[own]]
            run = list(takewhile(partial(_is_on, line, xy), onward))
            if line_metres(xy[node] for node in run) >= SHORTEST_OVERLAP_METRES:
                yield run[-1]


def _is_on(line: shapely.LineString, xy: Mapping[int, Point], node: int) -> bool:
    return bool(line.distance(shapely.Point(xy[node])) <= SAME_LINE_METRES)


def _stretches(
    osm: OsmMap, partings: Iterator[int]
) -> Iterator[tuple[Way, int, tuple[int, ...], tuple[tuple[Tags, bool], ...]]]:
    """Each run of nodes between two junctions, once, however many ways are drawn over it."""
    uses = Counter(node for way in osm.ways for node in way.nodes)
    cuts = {node for node, count in uses.items() if count > 1}.union(partings)
    cuts |= {node for way in osm.ways for node in (way.nodes[0], way.nodes[-1])}
    cuts |= {node for rule in osm.turn_rules for node in (rule.path[1], rule.path[-2])}
    cuts |= {n for n, tags in osm.node_tags.items() if is_obstacle(tags) or is_turning_place(tags)}
    drawn: dict[tuple[int, ...], list[tuple[Way, int, tuple[int, ...]]]] = defaultdict(list)
    for way in osm.ways:
        # The tip of a way that doubles back is used once, and still ends a stretch.
        nodes, last = way.nodes, len(way.nodes) - 1
        ends = [
            k for k, n in enumerate(nodes) if n in cuts or nodes[k - 1] == nodes[min(k + 1, last)]
        ]
        for start, end in pairwise(ends):
            stretch = nodes[start : end + 1]
            drawn[min(stretch, stretch[::-1])].append((way, start, stretch))
    for copies in drawn.values():
        (way, start, stretch), *others = sorted(copies, key=lambda copy: _precedence(copy[0]))
        yield way, start, stretch, tuple((w.tags, nodes == stretch) for w, _, nodes in others)


def _precedence(way: Way) -> tuple[bool, ...]:
    """Of overlapping ways, the one likeliest to be swept speaks for the kerbs."""
    highway = way.tags["highway"]
    is_unlikely = is_private(way.tags) or is_area(way.tags)
    return is_unlikely, highway not in _FIRST_CLASSES, highway in _LAST_CLASSES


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
