"""Driving distances between corners, on one-way streets but with any turn allowed."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from pipeline.core.arcs import opposite
from pipeline.solvers.tsp.tour import Ints
from pipeline.streets.driving import DrivingGraph

_MARGIN_METRES = 500
_NO_WAY_METRES = 50_000


def rough_distances(graph: DrivingGraph, nodes: Sequence[int], junction_metres: float) -> Ints:
    """Streets of up to `junction_metres` go both ways, since a stop may be at either end."""
    network, places = graph.network, graph.network.xy[list(nodes)]
    low, high = places.min(axis=0) - _MARGIN_METRES, places.max(axis=0) + _MARGIN_METRES
    near = np.flatnonzero(((network.xy >= low) & (network.xy <= high)).all(axis=1))
    number = {node: index for index, node in enumerate(near.tolist())}
    hops: dict[tuple[int, int], float] = {}
    for node, tail in number.items():
        for arc in network.leaving[node]:
            metres, head = network.metres(arc), number.get(network.head(arc))
            is_open = graph.rules.open[arc] or (
                metres <= junction_metres and graph.rules.open[opposite(arc)]
            )
            if is_open and head is not None:
                hops[tail, head] = min(metres, hops.get((tail, head), metres))
    ends = np.array(list(hops), np.int32).reshape(-1, 2).T
    roads = coo_array((list(hops.values()), tuple(ends)), shape=(len(number),) * 2).tocsr()
    wanted = [number[node] for node in nodes]
    found = dijkstra(roads, indices=wanted)[:, wanted]
    return np.asarray(np.minimum(found, _NO_WAY_METRES).round(), np.int64)
