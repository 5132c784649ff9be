"""The part of a street that lies between two cross streets."""

import math
from collections.abc import Sequence

import networkx as nx
import numpy as np
import shapely

from pipeline.osm.driving import oneway
from pipeline.streets.network import CROSSING_METRES, Network

_GAP_METRES = 60
"""A street may lose its name for this long, as in a square or a wide junction."""

_DETOUR = 1.25
"""How much longer than the shortest way along the street its other carriageway may be."""


def stretch_between(
    network: Network, street: Sequence[int], first: Sequence[int], last: Sequence[int]
) -> list[int]:
    """The edges of `street` from where it meets `first` to where it meets `last`. All are edges."""
    graph = street_graph(network, street)
    starts, ends = (meetings(network, graph, cross) for cross in (first, last))
    if not (starts and ends):
        return []
    if starts == ends:
        # A crescent leaves a street and joins it again.
        far = nx.single_source_dijkstra_path_length(graph, min(starts))
        ends = {node for node in starts if far.get(node, 0) > 2 * CROSSING_METRES}
        starts = starts - ends
    if not ends:
        return []
    starts, ends = (
        own | (_across_median(network, graph, own) - other)
        for own, other in ((starts, ends), (ends, starts))
    )
    out, back = (nx.multi_source_dijkstra_path_length(graph, nodes) for nodes in (starts, ends))
    shortest = min(out.get(node, math.inf) for node in ends)

    def leads_on(tail: int, head: int, metres: float) -> bool:
        if tail not in out or head not in back:
            return False
        is_progress = out[head] > out[tail] and back[head] < back[tail]
        return bool(is_progress and out[tail] + metres + back[head] <= _DETOUR * shortest)

    return [
        index
        for index in street
        for edge in [network.edges[index]]
        if leads_on(edge.tail, edge.head, edge.metres)
        or leads_on(edge.head, edge.tail, edge.metres)
    ]


def street_graph(network: Network, street: Sequence[int]) -> nx.Graph:
    """The street's edges by their nodes, with its short gaps bridged."""
    graph = nx.Graph()
    for edge in sorted((network.edges[index] for index in street), key=lambda e: -e.metres):
        graph.add_edge(edge.tail, edge.head, weight=edge.metres, oneway=oneway(edge.tags))
    piece = {node: n for n, nodes in enumerate(nx.connected_components(graph)) for node in nodes}
    loose = [node for node, degree in graph.degree if degree == 1]
    for one in loose:
        for other, metres in zip(
            loose, np.hypot(*(network.xy[loose] - network.xy[one]).T), strict=True
        ):
            if piece[one] != piece[other] and metres <= _GAP_METRES:
                graph.add_edge(one, other, weight=float(metres))
    return graph


def _across_median(network: Network, graph: nx.Graph, nodes: set[int]) -> set[int]:
    """A side street may reach only one carriageway, and still ends a stretch on the other."""
    reached = nx.multi_source_dijkstra_path_length(graph, nodes, cutoff=2 * _GAP_METRES)
    one_way = {node for *ends, flow in graph.edges(data="oneway") if flow for node in ends}
    others = sorted(one_way - reached.keys())
    if not (others and nodes & one_way):
        return set()
    apart = np.linalg.norm(network.xy[others][:, None] - network.xy[list(nodes)], axis=2).min(1)
    return {others[int(apart.argmin())]} if apart.min() <= _GAP_METRES else set()


def meetings(network: Network, graph: nx.Graph, cross: Sequence[int]) -> set[int]:
    """The nodes that the two streets share, or else the one that comes near enough to the other."""
    edges = [network.edges[index] for index in cross]
    if shared := {node for edge in edges for node in (edge.tail, edge.head) if node in graph}:
        return shared
    nodes = list(graph)
    line = shapely.multilinestrings(network.geometries[list(cross)])
    metres = shapely.distance(shapely.points(network.xy[nodes]), line)
    return {nodes[int(metres.argmin())]} if metres.min() <= CROSSING_METRES else set()
