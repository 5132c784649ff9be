"""What the edge of an extract does to its streets: it leaves pieces, and roads with no return."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pipeline.core.arcs import opposite
from pipeline.streets.network import Network

_LONGEST_STUB_METRES = 500
"""From a shorter road, leaves can be wheeled back to where trucks come."""


def pieces_of(
    network: Network, arcs: Iterable[int], *, directed: bool = False, through_walls: bool = False
) -> list[int]:
    """A label for each node, which it shares with those that the arcs join it to, both ways."""
    tails, chosen = network.ends.ravel(), np.fromiter(arcs, np.int64)
    ends = np.array([tails[chosen], tails[opposite(chosen)]])
    if through_walls:
        ends = np.c_[ends, [tails, network.ends_without_walls.ravel()]]
    graph = coo_array((np.ones(ends.shape[1]), tuple(ends)), shape=(len(network.points),) * 2)
    return list(connected_components(graph, directed, "strong")[1].tolist())


def find_roads_of_no_return(
    network: Network, manual: Sequence[int], classes: Collection[str]
) -> list[int]:
    """Those of the `manual` arcs on long one-way roads of these classes that lie on no circuit."""
    allowed = np.flatnonzero(np.array(network.flows)[:, None] != (-1, 1)).tolist()
    circuit_of = pieces_of(network, allowed, directed=True)
    labels = np.array(circuit_of)[network.ends]
    apart = set(np.flatnonzero(np.repeat(labels[:, 0] != labels[:, 1], 2)).tolist())
    lost = [arc for arc in manual if arc in apart and network.edge(arc).highway in classes]
    road_of, roads = pieces_of(network, lost), defaultdict(list)
    for arc in lost:
        roads[road_of[network.tail(arc)]].append(arc)
    long = [a for a in roads.values() if network.length({k & ~1 for k in a}) > _LONGEST_STUB_METRES]
    return [] if sum(map(len, long)) == len(manual) else [arc for arcs in long for arc in arcs]
