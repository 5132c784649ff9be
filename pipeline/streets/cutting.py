"""Cuts OSM ways into the edges of a network."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from scipy.cluster.hierarchy import DisjointSet

from pipeline.model.plan import Point
from pipeline.osm.classes import is_private, street_name
from pipeline.osm.driving import is_obstacle, is_signal, is_turning_place
from pipeline.osm.model import OsmMap, Tags, Way
from pipeline.streets.network import Edge, Network, line_metres
from pipeline.streets.projection import Projection

LONGEST_EDGE_METRES = 240
"""Longer stretches get nodes of their own, where a pile can stand or a beat can end."""

_SNAP_METRES = 2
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
    """Make one node of neighbours at the same spot, since a road of no length has no heading."""
    twins = [
        hop
        for way in osm.ways
        for hop in pairwise(way.nodes)
        if osm.points[hop[0]] == osm.points[hop[1]]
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


def build_network(osm: OsmMap, longest_metres: float = LONGEST_EDGE_METRES) -> Network:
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

    def number(vertex: _Vertex) -> int:
        node = numbers.setdefault(vertex if vertex.osm is None else vertex.osm, len(nodes))
        if node == len(nodes):
            nodes.append(vertex)
        return node

    for way, start, stretch, overlaps in _stretches(osm):
        vertices = [_Vertex(osm.points[n], xy[n], n, k) for k, n in enumerate(stretch)]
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
    )


def _stretches(
    osm: OsmMap,
) -> Iterator[tuple[Way, int, tuple[int, ...], tuple[tuple[Tags, bool], ...]]]:
    """Each run of nodes between two junctions, once, however many ways are drawn over it."""
    uses = Counter(node for way in osm.ways for node in way.nodes)
    cuts = {node for node, count in uses.items() if count > 1}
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


def _precedence(way: Way) -> tuple[bool, bool, bool]:
    """Of overlapping ways, the one likeliest to be swept speaks for the kerbs."""
    highway = way.tags["highway"]
    return is_private(way.tags), highway not in _FIRST_CLASSES, highway in _LAST_CLASSES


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
