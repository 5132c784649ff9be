"""Keeps the few footpaths that join a street to the rest of the town when no road does."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, pairwise, repeat
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from pyproj import Geod
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components, dijkstra

from pipeline.osm.barriers import stops_walkers
from pipeline.osm.classes import FOOTPATH_TAGS, is_path, is_safe_on_foot, is_walkable
from pipeline.osm.elements import Elements, Point
from pipeline.osm.model import Way

Hop: TypeAlias = tuple[int, int]
"""Two neighbouring nodes, the lower id first."""

LONGEST_LINK_METRES = 400
_GLOBE = Geod(ellps="WGS84")


def linking_footpaths(
    roads: Sequence[Way], elements: Elements, points: Mapping[int, Point]
) -> list[Way]:
    """The shortest chains of paths between pieces of street, with steps only as a last resort."""
    walls = {node for node, tags in elements.node_tags.items() if stops_walkers(tags)}
    safe = [road for road in roads if _is_safe(road, points)]
    piece_of = street_pieces(safe, walls)
    if len(set(piece_of.values())) < 2:
        return []
    paths = {
        number: way
        for number, way in sorted(elements.highways.items())
        if number not in elements.roads and is_path(way.tags)
    }
    shut = walls | {node for node, tags in elements.node_tags.items() if not is_walkable(tags)}
    table = _HopTable(points)
    on_roads = table.hops(road.nodes for road in roads)
    # A yard that belongs to no piece can still be part of a chain.
    usable = table.hops((road.nodes for road in safe if road.nodes[0] not in piece_of), walls)
    pieces = DisjointSet(set(piece_of.values()))
    chosen: set[Hop] = set()
    for steps in (False, True):
        own = (path.nodes for path in paths.values() if (path.tags["highway"] == "steps") == steps)
        hops = table.hops(own, shut)
        usable = np.r_[usable, hops[~np.isin(hops, on_roads)]]
        if pieces.n_subsets > 1:
            chosen.update(_links(table, usable, piece_of, pieces))
    ends = {node for hop in chosen for node in hop}
    for road in roads:
        if not ends.isdisjoint(road.nodes):
            chosen.difference_update(_hops(road.nodes))
    return [
        part
        for number, path in paths.items()
        if not ends.isdisjoint(path.nodes)
        for part in _take(number, path.nodes, chosen)
    ]


class _HopTable:
    """Hops as single numbers, made of the ranks of their two nodes."""

    def __init__(self, points: Mapping[int, Point]) -> None:
        ids = np.fromiter(points, np.int64, len(points))
        places = np.fromiter(chain.from_iterable(points.values()), float).reshape(-1, 2)
        order = np.argsort(ids, kind="stable")
        self.ids, self.places = ids[order], places[order]

    def hops(self, ways: Iterable[Sequence[int]], shut: Collection[int] = ()) -> NDArray[np.int64]:
        """Those whose two nodes are located, and are not `shut`."""
        ids, owner = flat_nodes(list(ways))
        ranks = np.minimum(np.searchsorted(self.ids, ids), len(self.ids) - 1)
        is_open = (self.ids[ranks] == ids) & ~np.isin(ids, list(shut))
        kept = (owner[:-1] == owner[1:]) & is_open[:-1] & is_open[1:] & (ids[:-1] != ids[1:])
        one, other = ranks[:-1][kept], ranks[1:][kept]
        return np.asarray(np.minimum(one, other) * len(self.ids) + np.maximum(one, other))


def flat_nodes(ways: Sequence[Sequence[int]]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """All the ways' nodes end to end, and for each the index of its way."""
    counts = np.fromiter(map(len, ways), np.int64, len(ways))
    ids = np.fromiter(chain.from_iterable(ways), np.int64, counts.sum())
    return ids, np.repeat(np.arange(len(ways)), counts)


def _hops(nodes: Sequence[int]) -> list[Hop]:
    return [(a, b) if a < b else (b, a) for a, b in pairwise(nodes)]


def _is_safe(road: Way, points: Mapping[int, Point]) -> bool:
    is_tagged = "tunnel" in road.tags  # Only a tunnel's length matters, and measuring is slow.
    metres = _GLOBE.line_length(*np.array([points[n] for n in road.nodes]).T) if is_tagged else 0
    return is_safe_on_foot(road.tags, metres)


def street_pieces(roads: Sequence[Way], walls: Collection[int] = ()) -> dict[int, int]:
    """Numbers each node by the connected roads it is on, where those are not all service roads."""
    ids, owner = flat_nodes([road.nodes for road in roads])
    nodes, index = np.unique(ids, return_inverse=True)
    is_open = ~np.isin(ids, list(walls))
    hops = np.flatnonzero((owner[:-1] == owner[1:]) & is_open[:-1] & is_open[1:])
    if not len(hops):
        return {}
    graph = coo_array((np.ones(len(hops)), (index[hops], index[hops + 1])), (len(nodes),) * 2)
    piece = connected_components(graph)[1]
    is_street = np.array([road.tags["highway"] != "service" for road in roads])
    wanted = np.isin(piece, piece[index[is_street[owner] & is_open]])
    return dict(zip(nodes[wanted].tolist(), piece[wanted].tolist(), strict=True))


def _links(
    table: _HopTable,
    hops: NDArray[np.int64],
    piece_of: Mapping[int, int],
    joined: DisjointSet,
) -> Iterator[Hop]:
    """Search from all pieces at once, and join them where the searches meet, nearest first."""
    if not len(hops):
        return
    hops = np.sort(hops)
    hops = hops[np.diff(hops, prepend=-1) > 0]
    ranks, ends = np.unique(np.divmod(hops, len(table.ids)), return_inverse=True)
    nodes, (tails, heads) = table.ids[ranks].tolist(), ends.reshape(2, -1)
    piece = np.fromiter(map(piece_of.get, nodes, repeat(-1)), np.int64, len(nodes))
    useful = _between_pieces(tails, heads, piece)
    tails, heads, sources = tails[useful], heads[useful], np.flatnonzero(piece >= 0)
    if not len(tails):
        return
    places = table.places[ranks]
    # A hop of no length would not be an entry of the sparse matrix.
    metres = np.maximum(_GLOBE.inv(*places[tails].T.tolist(), *places[heads].T.tolist())[2], 0.01)
    distance, previous, origin = dijkstra(
        coo_array((metres, (tails, heads)), shape=(len(nodes),) * 2).tocsr(),
        directed=False,
        indices=sources,
        min_only=True,
        return_predecessors=True,
        limit=LONGEST_LINK_METRES,
    )
    totals = distance[tails] + metres + distance[heads]
    meetings = np.flatnonzero((totals <= LONGEST_LINK_METRES) & (origin[tails] != origin[heads]))
    meetings = meetings[piece[origin[tails[meetings]]] != piece[origin[heads[meetings]]]]
    for hop in meetings[np.argsort(totals[meetings], kind="stable")]:
        sides = tails[hop], heads[hop]
        if joined.merge(*(piece_of[nodes[origin[side]]] for side in sides)):
            yield nodes[tails[hop]], nodes[heads[hop]]
            for side in sides:
                while previous[side] >= 0:
                    yield from _hops((nodes[side], nodes[previous[side]]))
                    side = previous[side]


def _between_pieces(
    tails: NDArray[np.int64], heads: NDArray[np.int64], piece: NDArray[np.int64]
) -> NDArray[np.bool_]:
    """The hops in webs of paths that touch two pieces. Most are pavements, which touch one."""
    hops, ends = np.tile(np.arange(len(tails)), 2), np.r_[tails, heads]
    is_free, size = piece[ends] < 0, len(tails) + len(piece)
    links = (hops[is_free], len(tails) + ends[is_free])
    web = connected_components(coo_array((np.ones(is_free.sum()), links), (size, size)))[1]
    lowest, highest = np.full(size, np.iinfo(np.int64).max), np.full(size, -1)
    np.minimum.at(lowest, web[hops[~is_free]], piece[ends[~is_free]])
    np.maximum.at(highest, web[hops[~is_free]], piece[ends[~is_free]])
    return np.asarray((lowest < highest)[web[: len(tails)]])


def _take(number: int, nodes: Sequence[int], chosen: set[Hop]) -> Iterator[Way]:
    """The runs of a path that are in `chosen`, which loses them, so that none is taken twice."""
    offset = 0
    for is_chosen, group in groupby(_hops(nodes), key=chosen.__contains__):
        run = list(group)
        if is_chosen:
            chosen.difference_update(run)
            yield Way(number, tuple(nodes[offset : offset + len(run) + 1]), FOOTPATH_TAGS, offset)
        offset += len(run)
