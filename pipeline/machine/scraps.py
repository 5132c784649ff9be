"""Finds the machine's kerbs that hand sweepers could take, and those not worth its drive."""

import math
from collections.abc import Container, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from pipeline.core.arcs import edge_of, opposite
from pipeline.core.arrays import Floats, Ints
from pipeline.osm.classes import has_rural_tags, is_walkable
from pipeline.streets.town import Town

_WALK_METRES = 300
_TOGETHER_METRES = 300
_LARGEST_SCRAP_METRES = 600
_DRIVING_PER_KERB = 3
"""A scrap takes at least so many metres of driving, there and back, for each metre of it."""


def is_within_a_walk(town: Town, kerb: int, by_hand: Container[int]) -> bool:
    """Whether the kerb is safe to sweep on foot, and near one of its zone that is swept so."""
    network, edge = town.network, town.network.edge(kerb)
    is_fast = edge.highway.startswith("trunk") or has_rural_tags(edge.tags)
    if is_fast or not is_walkable(edge.tags) or town.duties[kerb].timing.visits:
        return False
    return any(
        side in by_hand
        for node in town.walking.near(network.tail(kerb), _WALK_METRES)
        for arc in network.leaving[node]
        for side in (arc, opposite(arc))
    )


def far_flung(town: Town, kerbs: Sequence[int], by_hand: Container[int]) -> list[int]:
    """Small groups of the kerbs, far from any large one, that a sweeper could take whole."""
    if not kerbs:
        return []
    arcs = np.array(kerbs)
    points = town.network.middles[edge_of(arcs)]
    metres = np.array([town.network.metres(kerb) for kerb in kerbs])
    labels = _groups(points)
    sizes = np.bincount(labels, metres)
    large = sizes[labels] > _LARGEST_SCRAP_METRES
    main = KDTree(points[large]) if large.any() else None
    scraps: list[int] = []
    for label in np.flatnonzero(sizes <= _LARGEST_SCRAP_METRES):
        gap = main.query(points[labels == label])[0].min() if main else math.inf
        own = arcs[labels == label].tolist()
        if 2 * gap > _DRIVING_PER_KERB * sizes[label] and all(
            is_within_a_walk(town, kerb, by_hand) for kerb in own
        ):
            scraps += own
    return scraps


def _groups(points: Floats) -> Ints:
    """A label for each point. Those near each other share one."""
    distinct, index = np.unique(points @ np.array([1, 1j]), return_inverse=True)
    tree = KDTree(np.column_stack([distinct.real, distinct.imag]))
    pairs = tree.query_pairs(_TOGETHER_METRES, output_type="ndarray").T
    links = coo_array((np.ones(pairs.shape[1], bool), tuple(pairs)), (len(distinct),) * 2)
    return np.asarray(connected_components(links, directed=False)[1][index])
