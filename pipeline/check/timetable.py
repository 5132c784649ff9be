"""No tip, water point or narrow stretch ever holds more vehicles than it has room for."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from pipeline.check.tracing import trace
from pipeline.check.walks import metres_between
from pipeline.core.arcs import edge_of
from pipeline.core.messages import Notice
from pipeline.core.units import travel_minutes
from pipeline.model.plan import SAME_TIP_METRES, Plan, Point, Route
from pipeline.model.settings import Settings
from pipeline.streets.narrow import narrow_stretches
from pipeline.streets.town import Town

_MINUTE_TOLERANCE = 0.05


class _Stay(NamedTuple):
    begins: float
    ends: float
    route: Route
    room: int


def timetable_faults(town: Town, plan: Plan) -> Iterator[Notice]:
    """A plan with no timetable promises only its bays. A place that a warning names is excused."""
    settings_of = cache(plan.settings.for_zone)
    stays: dict[tuple[str, Point, int], list[_Stay]] = defaultdict(list)
    for route in sorted(plan.routes, key=lambda route: (route.crew, route.days, route.trip)):
        own = settings_of(route.zone)
        for kind, stay in _at_bays(route, own):
            reach = SAME_TIP_METRES if kind == "tip" else 0
            known = (at for k, at, _ in stays if k == kind)
            near = (at for at in known if metres_between(town, at, route.line[-1]) <= reach)
            stays[kind, next(near, route.line[-1]), -1].append(stay)
        if plan.summary.timetable and narrow_stretches(town):
            for stretch, stay, has_waited in _in_lanes(town, route, own):
                place = town.network.edges[stretch].line[0]
                stays["narrow", place, stretch].append(stay)
                if has_waited:
                    yield Notice("timetable.waits_in_lane", {"crew": route.crew}, place)
    warned = {(n.code.split("_")[2], n.location) for n in plan.notices if ".no_fit_" in n.code}
    for (kind, place, _), own_stays in stays.items():
        if (kind, place) not in warned and (crew := _one_too_many(own_stays)):
            yield Notice("timetable.over_capacity", {"crew": crew}, place)


def _at_bays(route: Route, settings: Settings) -> Iterator[tuple[str, _Stay]]:
    trucks, machine = settings.trucks, settings.machine
    tipping = trucks.minutes_at_tip * bool(route.stops) + machine.minutes_at_tip * route.empties
    tipped = route.end_minute + tipping
    if tipping and trucks.tip_bays:
        yield "tip", _Stay(route.end_minute, tipped, route, trucks.tip_bays)
    if route.refills and machine.minutes_at_water and machine.water_bays:
        yield "water", _Stay(tipped, tipped + machine.minutes_at_water, route, machine.water_bays)


def _in_lanes(town: Town, route: Route, settings: Settings) -> Iterator[tuple[int, _Stay, bool]]:
    """Each narrow arc, from when the vehicle is in its stretch, and whether it gave way inside."""
    network, stretch_of, machine = town.network, narrow_stretches(town), settings.machine
    arcs, legs = trace(town, route.line) or [], {leg.vertex: leg for leg in route.legs}
    vertices = accumulate((len(network.edge(arc).line) - 1 for arc in arcs), initial=0)
    stops = [stop.vertex for stop in route.stops]
    now, kmh, last = route.start_minute, settings.trucks.speed_kmh, None
    for arc, vertex in zip(arcs, vertices, strict=False):
        arrived, leg, stretch = now, legs.get(vertex), stretch_of.get(edge_of(arc))
        now += stops.count(vertex) * settings.trucks.minutes_per_stop
        if leg:
            now = now + leg.break_minutes + leg.wait_minutes if leg.minute is None else leg.minute
            if route.vehicle == "machine":
                kmh = machine.sweeping_kmh if leg.kerbs else machine.driving_kmh
        entered, now = now, now + travel_minutes(network.metres(arc), kmh)
        if stretch is not None:
            has_waited = last is not None and bool(leg and leg.yield_minutes)
            yield stretch, _Stay(arrived if stretch == last else entered, now, route, 1), has_waited
        last = stretch


def _one_too_many(stays: list[_Stay]) -> str | None:
    present: list[_Stay] = []
    for stay in sorted(stays, key=lambda stay: stay.begins):
        present = [other for other in present if other.ends > stay.begins + _MINUTE_TOLERANCE]
        others = [other.route for other in present if other.route.crew != stay.route.crew]
        for day in stay.route.days if others else ():
            if len({route.crew for route in others if day in route.days}) >= stay.room:
                return stay.route.crew
        present.append(stay)
    return None
