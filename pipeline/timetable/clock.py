"""When a vehicle that nobody holds up is at each point of its trip."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipeline.core.units import travel_minutes
from pipeline.model.plan import Route
from pipeline.model.settings import Settings
from pipeline.routing.legs import vertices_of
from pipeline.streets.network import Network

TICKS_PER_MINUTE = 100
"""The timetable counts in the hundredths of a minute that plans are written in."""


def ticks(minutes: float) -> int:
    return round(minutes * TICKS_PER_MINUTE)


@dataclass(frozen=True)
class Passage:
    """An undelayed trip. The lists hold one entry for each arc, and `vertices` one more."""

    route: Route
    arcs: Sequence[int]
    vertices: Sequence[int]
    enters: Sequence[float]
    leaves: Sequence[float]
    kerbs: Mapping[int, str]
    """The kerb that is swept along each arc that has one."""

    def leaves_vertex(self, vertex: int) -> float:
        return round(self.enters[self.vertices.index(vertex)], 2)


def passage_of(network: Network, route: Route, arcs: Sequence[int], settings: Settings) -> Passage:
    vertices, legs = vertices_of(network, arcs), {leg.vertex: leg for leg in route.legs}
    stops, machine = Counter(stop.vertex for stop in route.stops), settings.machine
    enters, leaves, kerbs = [], [], dict[int, str]()
    now, kmh = route.start_minute, settings.trucks.speed_kmh
    for index, arc in enumerate(arcs):
        now += stops[vertices[index]] * settings.trucks.minutes_per_stop
        if route.vehicle == "machine" and (leg := legs.get(vertices[index])):
            now = now + leg.break_minutes + leg.wait_minutes if leg.minute is None else leg.minute
            kmh = machine.sweeping_kmh if leg.kerbs else machine.driving_kmh
            kerbs.update(enumerate(leg.kerbs, index))
        enters.append(now)
        now += travel_minutes(network.metres(arc), kmh)
        leaves.append(now)
    return Passage(route, arcs, vertices, enters, leaves, kerbs)
