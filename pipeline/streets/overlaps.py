"""Finds streets that are drawn twice, or as an area, so that each real kerb is swept once."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from pipeline.core.arcs import arcs_of, edge_of
from pipeline.osm.classes import is_area, is_private, layer
from pipeline.osm.driving import oneway
from pipeline.streets.network import SAME_LINE_METRES, SHORTEST_OVERLAP_METRES, Edge, Network

_CENTRELINE_SHARE = 0.3
"""Of an area's perimeter. With this much street inside, it only shows that street's width."""


@dataclass(frozen=True)
class Overlaps:
    copies: frozenset[int]
    """Edges that add nothing to the map. Nobody sweeps them, walks them or drives them."""
    kerbless: Mapping[int, str]
    """Arcs with no kerb of their own, and the reason. Those of no copy can still be travelled."""

    def has_kerb(self, edge: int) -> bool:
        """On either side."""
        return 2 * edge not in self.kerbless or 2 * edge + 1 not in self.kerbless


def find_overlaps(network: Network, exact_copies: set[int]) -> Overlaps:
    """`exact_copies` repeat another edge vertex for vertex."""
    copies, doubled = set(exact_copies), set(exact_copies)
    beside = _edges_beside(network, exact_copies)
    for index in sorted(beside, key=lambda index: _likeliest_copy_first(network, index)):
        cover = [other for other in beside[index] if other not in doubled]
        if _is_covered(network, index, cover):
            doubled.add(index)
    # A street that joins only the copy is reached along it.
    for index in doubled - copies:
        ends = {network.edges[index].tail, network.edges[index].head}
        ends -= {network.tail(a) for e in beside[index] if e not in doubled for a in arcs_of(e)}
        if all(edge_of(arc) in doubled for end in ends for arc in network.leaving[end]):
            copies.add(index)
    kerbless = dict.fromkeys(_kerbless_in_areas(network), "area")
    kerbless |= {arc: "duplicate" for index in doubled for arc in arcs_of(index)}
    return Overlaps(frozenset(copies), kerbless)


def with_tags_of_copies(network: Network, copies: frozenset[int]) -> Network:
    """An edge takes on the restrictions of a copy that has the same two ends."""
    edges = list(network.edges)
    for copy in (network.edges[index] for index in sorted(copies)):
        for arc in network.leaving[copy.tail]:
            edge = edges[edge_of(arc)]
            is_twin = network.head(arc) == copy.head and abs(edge.metres - copy.metres) < 1
            if is_twin and edge_of(arc) not in copies and edge.tags != copy.tags:
                overlaps = (*edge.overlaps, (copy.tags, edge.tail == copy.tail))
                edges[edge_of(arc)] = replace(edge, overlaps=overlaps)
    is_same = all(new is old for new, old in zip(edges, network.edges, strict=True))
    return network if is_same else replace(network, edges=edges)


def _edges_beside(network: Network, ignored: set[int]) -> dict[int, list[int]]:
    """For each edge whose middle lies on another, all those that run along it at its level."""
    tree, edges = network.edge_tree, network.edges
    long = np.flatnonzero(np.array(network.lengths[::2]) >= SHORTEST_OVERLAP_METRES)
    middles = network.middles[long]
    # A diagonal has the bounds of a box, and is quicker to make.
    corners = np.stack([middles - SAME_LINE_METRES, middles + SAME_LINE_METRES], axis=1)
    rows, other = tree.query(shapely.linestrings(corners))
    own, other = long[rows][long[rows] != other], other[long[rows] != other]
    gaps = shapely.distance(shapely.points(network.middles[own]), network.geometries[other])
    is_on = gaps <= SAME_LINE_METRES
    beside = {}
    for index in set(own[is_on].tolist()) - ignored:
        band = network.geometries[index].buffer(SAME_LINE_METRES)
        beside[index] = [
            k
            for k in tree.query(band, "intersects").tolist()
            if k != index
            and layer(edges[k].tags) == layer(edges[index].tags)
            and band.intersection(network.geometries[k]).length > min(3, edges[k].metres * 0.9)
        ]
    return beside


def _likeliest_copy_first(network: Network, index: int) -> tuple[float, ...]:
    """A longer edge goes first, since the shorter ones under it end at junctions that it misses."""
    edge = network.edges[index]
    is_loose = min(len(network.leaving[edge.tail]), len(network.leaving[edge.head])) == 1
    return (
        edge.highway != "service",
        not (is_private(edge.tags) or is_area(edge.tags)),
        not is_loose,
        -round(edge.metres / 5),
        index in network.ruled_edges,
        abs(oneway(edge.tags)),
        len(edge.line) < 3,
        -index,
    )


def _is_covered(network: Network, index: int, cover: Sequence[int]) -> bool:
    band = shapely.MultiLineString(list(network.geometries[cover])).buffer(SAME_LINE_METRES)
    return bool(band.covers(network.geometries[index]))


def _kerbless_in_areas(network: Network) -> Iterator[int]:
    """An outline is one kerb, not two, and none at all where a centreline stands for it."""
    outlines: dict[int, list[int]] = defaultdict(list)
    for index, edge in enumerate(network.edges):
        if "area" in edge.tags and is_area(edge.tags):
            outlines[edge.way].append(index)
    for own in outlines.values():
        ring = [point for index in own for point in network.edges[index].xy]
        if len(set(ring)) < 3:
            continue
        area = shapely.make_valid(shapely.Polygon(ring))
        inside = _streets_inside(network, area)
        if sum(inside.values()) >= _CENTRELINE_SHARE * area.length and _is_narrow(area):
            yield from (arc for index in own for arc in arcs_of(index))
            continue
        inner_side = 0 if shapely.LinearRing(ring).is_ccw else 1
        yield from (2 * index + inner_side for index in own)
        for index, metres in inside.items():
            if metres > network.edges[index].metres / 2:
                yield from arcs_of(index)


def _is_narrow(area: shapely.Geometry) -> bool:
    """Over three times as long as it is wide, so a street and not a square."""
    return bool(area.length**2 > 21 * area.area)


def _streets_inside(network: Network, area: shapely.Geometry) -> Mapping[int, float]:
    inner = area.buffer(-0.1)
    found = [k for k in network.edge_tree.query(inner, "intersects") if _is_line(network.edges[k])]
    metres = shapely.length(shapely.intersection(network.geometries[found], inner))
    return dict(zip(np.array(found, int).tolist(), metres.tolist(), strict=True))


def _is_line(edge: Edge) -> bool:
    return edge.highway != "service" and not is_area(edge.tags) and not layer(edge.tags)
