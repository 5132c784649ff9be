"""The areas that barriers and restrictions part from each other, for a vehicle."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pipeline.core.arcs import arcs_of, edge_of
from pipeline.core.messages import Notice, Value
from pipeline.model.plan import Point
from pipeline.osm.classes import FOOTPATH_TAGS, is_private
from pipeline.osm.driving import oneway
from pipeline.streets.connectivity import pieces_of
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.network import Network

ON_A_ROAD_METRES = 200
"""A place further from every road is reached by some way that the map lacks."""

_SMALLEST_AREA_METRES = 400
"""Of kerb. From less, a cart is wheeled out in one go."""
_MOST_AREAS_NAMED = 5


def edge_groups(
    network: Network, members: NDArray[np.bool_], stops: Collection[int], *, walls: bool = True
) -> NDArray[np.int32]:
    """A label for each edge, shared by `members` that meet at nodes other than `stops`."""
    count, ends = len(network.edges), network.ends if walls else network.ends_without_walls
    edges, sides = np.nonzero(members[:, None] & ~np.isin(ends, list(stops)))
    size = count + len(network.points)
    graph = coo_array((np.ones(len(edges)), (edges, count + ends[edges, sides])), (size, size))
    return np.asarray(connected_components(graph, directed=False)[1][:count], np.int32)


def road_at(network: Network, place: Point, within: float) -> int | None:
    """The nearest edge that is no footpath."""
    point = shapely.Point(network.projection.to_metres([place])[0])
    if not np.isfinite(point.coords[0]).all():
        return None
    near = sorted(network.edge_tree.query(point, "dwithin", within).tolist())
    roads = [edge for edge in near if network.edges[edge].tags != FOOTPATH_TAGS]
    return min(
        roads, key=lambda edge: shapely.distance(network.geometries[edge], point), default=None
    )


def nodes_outwards(graph: DrivingGraph, edge: int, place: Point) -> Iterator[int]:
    """From a place on `edge`, nearest first by road, whatever its signs, never past a barrier."""
    network, seen = graph.network, set(graph.rules.barriers)
    point = shapely.Point(network.projection.to_metres([place])[0])
    along, own = network.geometries[edge].project(point), network.edges[edge]
    heap = sorted([(along, own.tail), (own.metres - along, own.head)])
    while heap:
        metres, node = heapq.heappop(heap)
        if node not in seen:
            seen.add(node)
            yield node
            for arc in network.leaving[node]:
                if network.edge(arc).tags != FOOTPATH_TAGS:
                    heapq.heappush(heap, (metres + network.metres(arc), network.head(arc)))


def enclosure_of(graph: DrivingGraph, edge: int, place: Point) -> NDArray[np.bool_]:
    """The edges that a vehicle at `place` could reach if no street were one-way.

    From a street that is closed to it, it starts at the nearest open one.
    """
    network = graph.network
    is_open = np.logical_or(graph.rules.open[::2], graph.rules.open[1::2])
    if not is_open[edge]:
        nodes = nodes_outwards(graph, edge, place)
        around = (edge_of(arc) for node in nodes for arc in network.leaving[node])
        edge = next((other for other in around if is_open[other]), edge)
    groups = edge_groups(network, is_open, graph.rules.barriers)
    return np.asarray(groups == groups[edge])


def parted_by(
    graph: DrivingGraph, circuit: NDArray[np.int64], place: Point
) -> Literal["streets", "yard"] | None:
    """What a place stands in, if a barrier or restriction parts that from the circuit.

    A place off the roads, or in another piece of the map, is joined by roads that we do not know.
    """
    network, arc = graph.network, graph.arcs[circuit[0]]
    edge = road_at(network, place, ON_A_ROAD_METRES)
    if edge is None or (enclosure := enclosure_of(graph, edge, place))[edge_of(arc)]:
        return None
    piece_of = pieces_of(network, range(0, 2 * len(network.edges), 2), through_walls=True)
    if piece_of[network.edges[edge].tail] != piece_of[network.tail(arc)]:
        return None
    own = (network.edges[index] for index in np.flatnonzero(enclosure).tolist())
    return "yard" if all(e.highway == "service" or is_private(e.tags) for e in own) else "streets"


def areas_kept_out_of(
    graph: DrivingGraph, circuit: Sequence[int] | NDArray[np.int64], kerbs: Sequence[int]
) -> list[Notice]:
    """The largest areas of `kerbs` that a restriction or barrier parts from the `circuit`."""
    network = graph.network
    served = np.zeros(len(network.edges), bool)
    served[np.array(graph.arcs, int)[circuit] // 2] = True
    left = [kerb for kerb in kerbs if not served[edge_of(kerb)]]
    left = [kerb for kerb in left if network.edge(kerb).highway != "pedestrian"]
    if network.length(left) < _SMALLEST_AREA_METRES:
        return []
    reached = set(network.ends_without_walls[served].ravel().tolist())
    groups = edge_groups(network, ~served, reached, walls=False)
    metres: dict[int, float] = defaultdict(float)
    for kerb in left:
        metres[groups[edge_of(kerb)]] += network.metres(kerb)
    notices = []
    for group in sorted(metres, key=lambda group: -metres[group]):
        if metres[group] >= _SMALLEST_AREA_METRES:
            edges = np.flatnonzero(groups == group).tolist()
            notices += _cause(graph, edges, reached, round(metres[group]))
    if (more := len(notices) - _MOST_AREAS_NAMED) > 0:
        notices[-more:] = [Notice("streets.kept_out_elsewhere", {"count": more})]
    return notices


def _cause(graph: DrivingGraph, edges: list[int], reached: set[int], metres: int) -> list[Notice]:
    """The first restriction on the way in, if there is one. Streets are tried before yards."""
    network, rules, own = graph.network, graph.rules, set(edges)
    ends = network.ends_without_walls
    queue = [e for e in edges if not reached.isdisjoint(ends[e].tolist())]
    if reached and not queue:
        return []  # It is another piece of the map.
    queue = queue or edges
    own -= set(queue)
    for index in queue:  # grows as the area is entered
        for node in (network.edges[index].tail, network.edges[index].head):
            beyond = (a for n in network.walls.get(node, (node,)) for a in network.leaving[n])
            onward = sorted(own.intersection(map(edge_of, beyond)))
            queue += onward
            own.difference_update(onward)
    for index in sorted(queue, key=lambda e: network.edges[e].highway in ("service", "pedestrian")):
        edge = network.edges[index]
        if edge.tags == FOOTPATH_TAGS:
            continue
        values: dict[str, Value] = {"street": edge.street or f"way/{edge.way}", "metres": metres}
        flows = zip(arcs_of(index), (-1, 1), strict=True)
        if any(not rules.open[arc] and oneway(edge.tags) != against for arc, against in flows):
            return [Notice("streets.kept_out", values, network.middle(index), f"way/{edge.way}")]
        for node in (edge.tail, edge.head):
            if node in rules.barriers or node in network.walls:
                place = network.points[node]
                return [Notice("streets.kept_out_by_barrier", values, place, f"way/{edge.way}")]
    return []
