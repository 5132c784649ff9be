"""Which corners a truck can collect from, and by which ways in."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from pipeline.core.arcs import near_kerb, opposite
from pipeline.core.units import travel_metres
from pipeline.model.settings import Settings
from pipeline.routing.service_areas import ServiceArea, find_yards
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.town import Town

_KERB_METRES = 3


class TruckAccess:
    def __init__(self, town: Town, settings: Settings, kerbs: Sequence[int]) -> None:
        trucks = settings.trucks
        self._town, self._kerbside = town, trucks.kerbside_pickup
        self._near_side = 1 if trucks.driving_side == "right" else 0
        self.graph = town.driving(trucks)
        found = find_yards(self.graph, kerbs, trucks.depot, trucks.tip, town.piece_of)
        self.yards, self.islands, self.notices = found.yards, found.islands, found.notices
        driving_minutes = trucks.shift_minutes - trucks.minutes_per_stop - trucks.minutes_at_tip
        self._range = travel_metres(driving_minutes, trucks.speed_kmh) - 10
        reach = settings.piles.reach_metres
        self.kerb_offset = min(_KERB_METRES, max(reach, 0.5)) if self._kerbside else 0
        self._reach = max(0, reach - self.kerb_offset)
        self._yard_of: dict[int, ServiceArea | None] = {}
        self._near: dict[int, list[int]] = {}

    def within_reach(self, node: int) -> list[int]:
        """The nodes of the same junction, nearest first."""
        if node not in self._near:
            self._near[node] = list(self._town.walking.near(node, self._reach))
        return self._near[node]

    def yard_of(self, node: int) -> ServiceArea | None:
        if node not in self._yard_of:
            self._yard_of[node] = next((y for y in self.yards if self.arrivals(node, y)), None)
        return self._yard_of[node]

    def arrivals(self, node: int, yard: ServiceArea) -> list[int]:
        """The states in which a truck has just come to a pile, and can be home within its shift."""
        network = self._town.network
        junction = [node] if self._kerbside else self.within_reach(node)
        arcs = [opposite(arc) for near in junction for arc in network.leaving[near]]
        states = {
            state: arc
            for arc in arcs
            for state in self.graph.states_of.get(arc, ())
            if yard.round_trip(state, state) <= self._range
        }
        if self._kerbside:
            duties = self._town.duties
            best = [
                s
                for s, arc in states.items()
                if duties[near_kerb(arc, self._near_side)].service == "manual"
            ]
        else:
            best = [s for s, arc in states.items() if network.tail(arc) not in junction]
        return best or list(states)

    def detour(self, node: int) -> float:
        """Metres driven only for the sake of a pile here: up a dead end and back."""
        return 2 * min(self._depths.get(near, 0) for near in self.within_reach(node))

    @cached_property
    def _depths(self) -> dict[int, float]:
        return dead_end_depths(self._town, self.graph)


def dead_end_depths(town: Town, graph: DrivingGraph) -> dict[int, float]:
    """For each node up a dead end, the metres from its mouth. Kept with the town."""

    def measure() -> dict[int, float]:
        network = town.network
        ways_out: dict[int, set[int]] = defaultdict(set)
        for arc in graph.states_of:
            if network.edge(arc).highway != "service":
                ways_out[network.tail(arc)].add(arc)
                ways_out[network.head(arc)].add(opposite(arc))
        ends = [node for node, arcs in ways_out.items() if len(arcs) == 1]
        peeled = []
        for node in ends:  # grows as each dead end is shortened
            for arc in list(ways_out[node]):
                peeled.append(arc)
                ways_out[node].clear()
                ways_out[network.head(arc)].remove(opposite(arc))
                if len(ways_out[network.head(arc)]) == 1:
                    ends.append(network.head(arc))
        depths: dict[int, float] = {}
        for arc in reversed(peeled):
            depths[network.tail(arc)] = depths.get(network.head(arc), 0) + network.metres(arc)
        return depths

    return town.remember(("dead ends", graph), measure)
