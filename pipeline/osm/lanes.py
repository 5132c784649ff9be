"""Keeps the tracks and paths that admit vehicles, where they join streets that no road joins."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from scipy.cluster.hierarchy import DisjointSet

from pipeline.osm.classes import is_path_for_vehicles, is_private
from pipeline.osm.elements import RawWay
from pipeline.osm.footpaths import street_pieces
from pipeline.osm.model import Way


def linking_lanes(
    roads: Sequence[Way], highways: Mapping[int, RawWay]
) -> Iterator[tuple[int, RawWay]]:
    """Each comes with its id, as a service road that admits only what its own tags name."""
    lanes = {n: way for n, way in highways.items() if way.nodes and is_path_for_vehicles(way.tags)}
    if not lanes:
        return
    piece_of = street_pieces(
        [way for way in roads if way.tags["highway"] != "pedestrian" and not is_private(way.tags)]
    )
    chains = DisjointSet(node for lane in lanes.values() for node in lane.nodes)
    for lane in lanes.values():
        for node in lane.nodes:
            chains.merge(lane.nodes[0], node)
    touched: dict[int, set[int]] = defaultdict(set)
    for node in piece_of.keys() & set(chains):
        touched[chains[node]].add(piece_of[node])
    for number, lane in sorted(lanes.items()):
        if len(touched[chains[lane.nodes[0]]]) > 1:
            tags = {"vehicle": "no", **lane.tags, "highway": "service", "area": "no"}
            yield number, replace(lane, tags=tags)
