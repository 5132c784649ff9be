"""The moves that drivers would rather not make."""

from collections.abc import Iterator

import numpy as np

from pipeline.core.arcs import opposite
from pipeline.core.arrays import Flags, Ints
from pipeline.model.settings import Side
from pipeline.osm.classes import is_roundabout
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.network import Network

_TURN_DEGREES = 45


class Turns:
    """Tells the kind of many turns at once."""

    def __init__(self, graph: DrivingGraph, driving_side: Side) -> None:
        network = graph.network
        self._across = 1 if driving_side == "right" else -1
        self._headings = np.array(network.headings)
        self._open = np.array(graph.rules.open)
        circling = np.repeat([is_roundabout(edge.tags) for edge in network.edges], 2)
        tails = [node for edge in network.edges for node in (edge.tail, edge.head)]
        self._leaves_junction = (np.bincount(tails)[tails] > 2) & ~circling

    def kinds(self, arrivals: Ints, departures: Ints) -> tuple[Flags, Flags]:
        """Which cross oncoming traffic, and which are U-turns. Between one-ways there is none."""
        back = opposite(arrivals)
        left = (self._headings[departures] - self._headings[back]) % 360 - 180
        crosses = (self._across * left > _TURN_DEGREES) & (departures != back)
        crosses &= self._leaves_junction[departures] & self._leaves_junction[back]
        return crosses & (self._open[back] | self._open[opposite(departures)]), departures == back


def kerbs_straight_on(network: Network, arc: int, kerb: int) -> Iterator[int]:
    """The kerbs that continue `kerb` along the same street, for a machine that drives `arc`."""
    edge = network.edge(arc)
    for onward in network.leaving[network.head(arc)]:
        other = network.edge(onward)
        is_same = other.street == edge.street and (edge.street or other.way == edge.way)
        if is_same and abs(network.turn(arc, onward)) <= _TURN_DEGREES:
            yield onward if kerb == arc else opposite(onward)
