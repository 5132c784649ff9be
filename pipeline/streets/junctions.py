"""Finds where OSM ways must be cut: at junctions, obstacles, and where two part company."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from itertools import takewhile
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray

from pipeline.model.plan import Point
from pipeline.osm.classes import is_area, is_private
from pipeline.osm.driving import is_obstacle, is_turning_place
from pipeline.osm.model import OsmMap, Tags, Way
from pipeline.streets.network import SAME_LINE_METRES, SHORTEST_OVERLAP_METRES, line_metres

Copies: TypeAlias = tuple[tuple[Tags, bool], ...]
"""The tags of other ways over the same nodes, and whether each runs in the same direction."""

_FIRST_CLASSES = ("residential", "living_street")
_LAST_CLASSES = ("pedestrian", "service")
_PARALLEL_SLOPE = 0.05


class FlatWays(NamedTuple):
    """The nodes of all the ways, end to end."""

    ids: NDArray[np.int64]
    owner: NDArray[np.int64]
    """The index of each one's way."""
    places: NDArray[np.complex128]
    is_shared: NDArray[np.bool_]


def find_stretches(
    osm: OsmMap, flat: FlatWays, xy: Mapping[int, Point]
) -> Iterator[tuple[Way, int, tuple[int, ...], Copies]]:
    """Each run of nodes between two cuts, once, with its way and its place in that way."""
    cuts = {node for rule in osm.turn_rules for node in (rule.path[1], rule.path[-2])}
    cuts |= {n for n, tags in osm.node_tags.items() if is_obstacle(tags) or is_turning_place(tags)}
    cuts.update(_partings(osm, flat, xy))
    is_cut = flat.is_shared | np.isin(flat.ids, list(cuts))
    firsts = np.flatnonzero(np.diff(flat.owner, prepend=-1))
    is_cut[firsts] = is_cut[firsts - 1] = True
    # The tip of a way that doubles back is used once, and still ends a stretch.
    is_cut[1:-1] |= flat.ids[:-2] == flat.ids[2:]
    rows = np.flatnonzero(is_cut)
    owners = flat.owner[rows]
    places, is_one_way = rows - firsts[owners], owners[:-1] == owners[1:]
    spans = np.array([owners[:-1], places[:-1], places[1:]])[:, is_one_way].tolist()
    drawn: dict[tuple[int, ...], list[tuple[Way, int, tuple[int, ...]]]] = defaultdict(list)
    for index, start, end in zip(*spans, strict=True):
        way = osm.ways[index]
        stretch = way.nodes[start : end + 1]
        drawn[min(stretch, stretch[::-1])].append((way, start, stretch))
    for copies in drawn.values():
        if len(copies) == 1:
            yield *copies[0], ()
            continue
        (way, start, stretch), *others = sorted(copies, key=lambda copy: _precedence(copy[0]))
        yield way, start, stretch, tuple((w.tags, nodes == stretch) for w, _, nodes in others)


def _precedence(way: Way) -> tuple[bool, ...]:
    """Of overlapping ways, the one likeliest to be swept speaks for the kerbs."""
    highway = way.tags["highway"]
    is_unlikely = is_private(way.tags) or is_area(way.tags)
    return is_unlikely, highway not in _FIRST_CLASSES, highway in _LAST_CLASSES


def _partings(osm: OsmMap, flat: FlatWays, xy: Mapping[int, Point]) -> Iterator[int]:
    """Where a way leaves another that it has followed from a shared node, over nodes of its own."""
    ids, owner, places, is_shared = flat
    first = np.flatnonzero(owner[:-1] == owner[1:])
    starts, ends = np.r_[first, first + 1], np.r_[first + 1, first]
    starts, ends = starts[is_shared[starts]], ends[is_shared[starts]]
    if not len(starts):
        return
    order = np.lexsort((np.angle(places[ends] - places[starts]), ids[starts]))
    starts, ends = starts[order], ends[order]
    hops = places[ends] - places[starts]
    # Each hop is compared with the next one round its node, and the last with the first.
    following = np.arange(1, len(starts) + 1)
    last = np.flatnonzero(np.r_[np.diff(ids[starts]) != 0, True])
    following[last] = np.r_[0, last[:-1] + 1]
    between = hops * hops[following].conj()
    is_along = abs(between.imag) < between.real * _PARALLEL_SLOPE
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
