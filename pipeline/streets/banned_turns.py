"""Finds the turn that a planner means by three points, across all the nodes of its junction."""

import math
from collections.abc import Iterator, Set

import shapely

from pipeline.core.arcs import edge_of, is_backward, opposite
from pipeline.core.errors import InputError
from pipeline.model.plan import Point
from pipeline.model.settings import BannedTurn
from pipeline.osm.driving import oneway
from pipeline.streets.network import CLICK_METRES, CROSSING_METRES, Network, signed_angle
from pipeline.streets.turns import Path

_PARALLEL_DEGREES = 45


def turn_paths(network: Network, turn: BannedTurn) -> list[Path]:
    junctions = [node for node, arcs in enumerate(network.leaving) if len(arcs) > 2]
    node, metres = network.nearest_node(turn.at, junctions or [0])
    if not metres <= CLICK_METRES:
        raise InputError("streets.no_junction_here", lon=turn.at[0], lat=turn.at[1])
    nodes = _junction_nodes(network, node)
    ends = turn.coming_from, turn.going_to
    if any(network.head(_arm_towards(network, nodes, end)) in nodes for end in ends):
        nodes = {node}  # A point on a short link makes that link a street of its own.
    back, onward = (_arm_towards(network, nodes, end) for end in ends)
    arrival = opposite(_carriageway(network, nodes, back, outward=False))
    departure = _carriageway(network, nodes, onward, outward=True)
    return list(_paths_through(network, nodes, (arrival,), departure))


def _junction_nodes(network: Network, node: int) -> set[int]:
    nodes = {node}
    for _ in range(2):  # the far corner of two boulevards is two links away
        links = [
            a for n in nodes for a in network.leaving[n] if network.metres(a) <= CROSSING_METRES
        ]
        nodes |= {n for n in map(network.head, links) if len(network.leaving[n]) > 2}
    return nodes


def _arms(network: Network, nodes: Set[int]) -> list[int]:
    return [arc for node in sorted(nodes) for arc in network.leaving[node]]


def _arm_towards(network: Network, nodes: Set[int], place: Point) -> int:
    xy = network.projection.to_metres([place])[0]

    def misfit(arc: int) -> tuple[int, float]:
        east, north = xy - network.xy[network.tail(arc)]
        aside = signed_angle(network.headings[arc] - math.degrees(math.atan2(north, east)))
        return round(network.geometries[edge_of(arc)].distance(shapely.Point(xy))), abs(aside)

    return min(_arms(network, nodes), key=misfit)


def _carriageway(network: Network, nodes: Set[int], arm: int, *, outward: bool) -> int:
    """The arm, or its twin over the median where only the twin carries traffic that way."""
    twins = [
        arc
        for arc in _arms(network, nodes)
        if network.head(arc) not in nodes
        and network.edge(arc).street == network.edge(arm).street
        and abs(signed_angle(network.headings[arc] - network.headings[arm])) < _PARALLEL_DEGREES
    ]
    for arc in (arm, *twins):
        if oneway(network.edge(arc).tags) != (1 if is_backward(arc) == outward else -1):
            return arc
    return arm


def _paths_through(network: Network, nodes: Set[int], path: Path, departure: int) -> Iterator[Path]:
    node = network.head(path[-1])
    if node == network.tail(departure):
        yield (*path, departure)
        return
    for arc in network.leaving[node]:
        if network.head(arc) in nodes and network.metres(arc) <= CROSSING_METRES:
            yield from _paths_through(network, nodes - {node}, (*path, arc), departure)
