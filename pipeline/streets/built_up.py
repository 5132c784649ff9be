"""Which roads are in town, judged from the streets alone: extracts seldom hold the buildings."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from pipeline.osm.classes import MOTORWAY_CLASSES, has_rural_tags, has_urban_tags, is_unpaved
from pipeline.streets.faces import Face
from pipeline.streets.network import Network

_HOME_CLASSES = ("residential", "living_street", "pedestrian")
_NEAR_HOMES_METRES = 120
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
    built_up |= around >= _DENSE_JUNCTIONS

    # A block that is mostly in town is swept all the way round.
    found = built_up.copy()
    for face in faces:
        in_town = network.length(arc for arc in face.arcs if found[arc >> 1])
        if face.area < _TOWN_BLOCK_AREA and in_town > face.perimeter / 2:
            built_up[[arc >> 1 for arc in face.arcs]] = True
    return built_up & ~np.array([has_rural_tags(edge.tags) for edge in edges])


def _is_street_junction(network: Network, node: int) -> bool:
    """Slip roads are left out, or every interchange in open country would be a town."""
    classes = [network.edges[arc >> 1].highway for arc in network.leaving[node]]
    ignored = ("service", *MOTORWAY_CLASSES)
    return sum(c not in ignored and not c.endswith("_link") for c in classes) > 2
