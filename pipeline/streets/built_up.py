"""Which roads are in town, judged from the streets alone: extracts seldom hold the buildings."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from pipeline.core.arcs import edge_of
from pipeline.osm.classes import MOTORWAY_CLASSES, has_rural_tags, has_urban_tags, is_unpaved
from pipeline.osm.model import Tags
from pipeline.streets.faces import Face
from pipeline.streets.network import Network

_HOME_CLASSES = ("residential", "living_street", "pedestrian")
_NO_STREETS = ("service", *MOTORWAY_CLASSES)
_NEAR_HOMES_METRES = 120
_LONGEST_GAP_METRES = 500
_DENSE_RADIUS_METRES = 250
_DENSE_JUNCTIONS = 10
_TOWN_BLOCK_AREA = 150_000


def find_built_up(network: Network, faces: Sequence[Face]) -> NDArray[np.bool_]:
    """True for edges near homes, among many junctions, or tagged as a town's streets are."""
    is_home = np.array(network.by_tags(_is_home), bool)
    is_rural = np.array(network.by_tags(has_rural_tags), bool)
    built_up = is_home | np.array(network.by_tags(has_urban_tags), bool)

    dense, doubtful = np.zeros_like(built_up), ~built_up | is_rural
    around = KDTree(network.xy[_street_junctions(network)]).query_ball_point(
        network.middles[doubtful], _DENSE_RADIUS_METRES, return_length=True
    )
    dense[doubtful] = around >= _DENSE_JUNCTIONS
    built_up |= dense

    rest = np.flatnonzero(~built_up)
    near, _ = shapely.STRtree(network.geometries[is_home]).query_nearest(
        shapely.points(network.middles[rest]), max_distance=_NEAR_HOMES_METRES, all_matches=False
    )
    built_up[rest[near]] = True

    # A block that is mostly in town is swept all the way round.
    found = np.repeat(built_up, 2).tolist()
    for face in faces:
        in_town = list(filter(found.__getitem__, face.arcs))
        is_partly = len(in_town) < len(face.arcs) and face.area < _TOWN_BLOCK_AREA
        if is_partly and network.length(in_town) > face.perimeter / 2:
            built_up[[edge_of(arc) for arc in face.arcs]] = True
    built_up &= dense | ~is_rural
    built_up[_short_gaps(network, built_up)] = True
    return np.asarray(built_up, bool)


def _short_gaps(network: Network, built_up: NDArray[np.bool_]) -> list[int]:
    """A road that passes a park or a river between two parts of town does not leave it."""
    is_road = np.array([highway not in _NO_STREETS for highway in network.highways], bool)
    in_town = set(network.ends[is_road & built_up].ravel().tolist())
    outside = [(k, network.edges[k]) for k in np.flatnonzero(is_road & ~built_up).tolist()]
    stretches = DisjointSet(node for _, edge in outside for node in (edge.tail, edge.head))
    for _, edge in outside:
        stretches.merge(edge.tail, edge.head)
    members: dict[int, list[int]] = defaultdict(list)
    for index, edge in outside:
        members[stretches[edge.tail]].append(index)
    return [
        index
        for root, indexes in members.items()
        if len(stretches.subset(root) & in_town) > 1
        and network.length(2 * k for k in indexes) <= _LONGEST_GAP_METRES
        for index in indexes
    ]


def _is_home(tags: Tags) -> bool:
    return tags["highway"] in _HOME_CLASSES and not is_unpaved(tags)


def _street_junctions(network: Network) -> NDArray[np.int64]:
    """Slip roads are left out, or every interchange in open country would be a town."""
    counted = [c not in _NO_STREETS and not c.endswith("_link") for c in network.highways]
    return np.flatnonzero(np.bincount(network.ends[np.array(counted, bool)].ravel()) > 2)
