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
    edges = network.edges
    homes = [
        k for k, e in enumerate(edges) if e.highway in _HOME_CLASSES and not is_unpaved(e.tags)
    ]
    near, _ = shapely.STRtree(network.geometries[homes]).query_nearest(
        shapely.points(network.middles), max_distance=_NEAR_HOMES_METRES, all_matches=False
    )
    built_up = np.array([has_urban_tags(edge.tags) for edge in edges])
    built_up[near] = True

    junctions = [node for node in range(len(network.points)) if _is_street_junction(network, node)]
    around = KDTree(network.xy[junctions]).query_ball_point(
        network.middles, _DENSE_RADIUS_METRES, return_length=True
    )
    dense = around >= _DENSE_JUNCTIONS
    built_up |= dense

    # A block that is mostly in town is swept all the way round.
    found = built_up.copy()
    for face in faces:
        in_town = network.length(arc for arc in face.arcs if found[edge_of(arc)])
        if face.area < _TOWN_BLOCK_AREA and in_town > face.perimeter / 2:
            built_up[[edge_of(arc) for arc in face.arcs]] = True
    built_up &= dense | ~np.array([has_rural_tags(edge.tags) for edge in edges])
    built_up[_short_gaps(network, built_up)] = True
    return built_up


def _short_gaps(network: Network, built_up: NDArray[np.bool_]) -> list[int]:
    """A road that passes a park or a river between two parts of town does not leave it."""
    roads = [(k, edge) for k, edge in enumerate(network.edges) if edge.highway not in _NO_STREETS]
    in_town = {node for k, edge in roads if built_up[k] for node in (edge.tail, edge.head)}
    outside = [(k, edge) for k, edge in roads if not built_up[k]]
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


def _is_street_junction(network: Network, node: int) -> bool:
    """Slip roads are left out, or every interchange in open country would be a town."""
    classes = [network.edge(arc).highway for arc in network.leaving[node]]
    return sum(c not in _NO_STREETS and not c.endswith("_link") for c in classes) > 2
