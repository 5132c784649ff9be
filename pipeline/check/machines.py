"""Machines keep to their speeds, hopper, tank and shift, and sweep each kerb when it is due."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from pipeline.check.driving import illegal_arc
from pipeline.check.kerbs import about
from pipeline.check.tracing import trace
from pipeline.check.walks import metres_between
from pipeline.core.arcs import opposite
from pipeline.core.messages import Notice
from pipeline.core.units import to_km, travel_minutes
from pipeline.model.calendar import Days, Visit
from pipeline.model.plan import Plan, Route
from pipeline.model.settings import Machine, Settings
from pipeline.streets.town import Town
from pipeline.streets.turns import TrafficRules

_MINUTE_TOLERANCE = 0.1
_LOAD_TOLERANCE = 1.0001


class _Sweep(NamedTuple):
    days: Days
    begins: float
    ends: float


@dataclass
class _Trip:
    route: Route
    debris_m3: float = 0
    water_litres: float = 0
    sweeps: list[tuple[int, _Sweep]] = field(default_factory=list)
    faults: list[Notice] = field(default_factory=list)


def machine_faults(town: Town, plan: Plan) -> Iterator[Notice]:
    settings_of = cache(plan.settings.for_zone)
    shifts: dict[tuple[str, int], list[_Trip]] = defaultdict(list)
    swept: dict[int, list[_Sweep]] = defaultdict(list)
    for route in (route for route in plan.routes if route.vehicle == "machine"):
        trip = _replay(town, route, settings_of(route.zone))
        yield from trip.faults
        for kerb, sweep in trip.sweeps:
            swept[kerb].append(sweep)
        for day in route.days:
            shifts[route.crew, day].append(trip)
    broken = {
        (crew, code): values
        for (crew, _), trips in shifts.items()
        for code, values in _shift_faults(town, trips, settings_of(trips[0].route.zone).machine)
    }
    yield from (Notice(f"machine.{code}", {"crew": c, **v}) for (c, code), v in broken.items())
    at_work = Counter((trips[0].route.zone, day) for (_, day), trips in shifts.items())
    for zone in {z for (z, _), n in at_work.items() if n > (settings_of(z).machine.count or n)}:
        yield Notice("machine.too_many", {"zone": zone})
    yield from _kerb_faults(town, plan, swept)


def _replay(town: Town, route: Route, settings: Settings) -> _Trip:
    trip, network, machine = _Trip(route), town.network, settings.machine
    if (arcs := trace(town, route.line)) is None:
        return _Trip(route, faults=[Notice("check.route_off_street", {"route": route.id})])
    rules = town.driving(settings.machine_as_truck).rules
    if (wrong := illegal_arc(rules, arcs)) is not None:
        trip.faults.append(
            Notice("check.illegal_move", {"route": route.id}, network.line(wrong)[0])
        )
    vertices = accumulate((len(network.edge(arc).line) - 1 for arc in arcs), initial=0)
    position = {vertex: index for index, vertex in enumerate(vertices)}
    cuts = [position.get(leg.vertex, -1) for leg in route.legs] + [len(arcs)]
    if cuts[0] or cuts != sorted(cuts):
        return _Trip(route, faults=[Notice("check.route_off_street", {"route": route.id})])
    now, is_hasty = route.start_minute, False
    for leg, (start, end) in zip(route.legs, pairwise(cuts), strict=True):
        now += leg.break_minutes + leg.wait_minutes
        is_hasty |= leg.minute is not None and leg.minute < now - _MINUTE_TOLERANCE
        now = max(now, leg.minute or 0)
        kerbs = [town.arc_of_kerb.get(name, -1) for name in leg.kerbs]
        speed = machine.sweeping_kmh if kerbs else machine.driving_kmh
        pairs = zip(arcs[start:end], kerbs, strict=False)
        if len(kerbs) not in (0, end - start) or not all(
            _is_beside(rules, settings, *pair) for pair in pairs
        ):
            place = route.line[leg.vertex]
            trip.faults.append(Notice("machine.not_beside_kerb", {"route": route.id}, place))
            kerbs = []
        for index, arc in enumerate(arcs[start:end]):
            began, now = now, now + travel_minutes(network.metres(arc), speed)
            if kerbs:
                trip.sweeps.append((kerbs[index], _Sweep(route.days, began, now)))
                trip.debris_m3 += to_km(town.load(kerbs[index])) * machine.debris_m3_per_km
                trip.water_litres += to_km(network.metres(arc)) * machine.water_litres_per_km
    if is_hasty or route.end_minute < now - _MINUTE_TOLERANCE:
        trip.faults.append(Notice("check.shift_broken", {"crew": route.crew}))
    return trip


def _is_beside(rules: TrafficRules, settings: Settings, arc: int, kerb: int) -> bool:
    near = opposite(arc) if settings.trucks.driving_side == "right" else arc
    may_cross = settings.machine.off_side_broom and rules.may_sweep_against(opposite(arc))
    return kerb == near or (kerb == opposite(near) and may_cross)


def _shift_faults(
    town: Town, trips: Sequence[_Trip], machine: Machine
) -> Iterator[tuple[str, dict[str, int]]]:
    trips = sorted(trips, key=lambda trip: trip.route.trip)
    began = free = trips[0].route.start_minute
    at, debris, water = trips[-1].route.line[-1], 0.0, 0.0
    for trip in trips:
        route = trip.route
        if metres_between(town, at, route.line[0]) or route.start_minute < free - _MINUTE_TOLERANCE:
            yield "trips_apart", {}
        debris, water = debris + trip.debris_m3, water + trip.water_litres
        if debris > (machine.hopper_limit_m3 or math.inf) * _LOAD_TOLERANCE:
            yield "hopper_overflows", {}
        if water > (machine.water_litres or math.inf) * _LOAD_TOLERANCE:
            yield "tank_runs_dry", {}
        at, free = route.line[-1], route.end_minute
        if route.empties:
            debris, free = 0, free + machine.minutes_at_tip
        if route.refills:
            water, free = 0, free + machine.minutes_at_water
    if debris and (machine.tip or machine.hopper_limit_m3):
        yield "ends_loaded", {}
    minutes = free - began - _MINUTE_TOLERANCE
    if minutes > machine.shift_minutes:
        yield "too_long", {"minutes": math.ceil(minutes), "limit": round(machine.shift_minutes)}
    rest = sum(leg.break_minutes for trip in trips for leg in trip.route.legs)
    if rest < machine.break_minutes and minutes > machine.shift_minutes / 2:
        yield "no_break", {}


def _kerb_faults(town: Town, plan: Plan, swept: dict[int, list[_Sweep]]) -> Iterator[Notice]:
    """A plan that holds one day's work is that day's version, and says nothing of the others."""
    days = {day for work in (plan.routes, plan.beats) for each in work for day in each.days}
    settings_of = cache(plan.settings.for_zone)

    def are_made(visits: Sequence[Visit], missed: Sequence[Visit], arc: int) -> bool:
        due = [v for v in visits if v not in missed and (len(days) != 1 or v.day in days)]
        return _are_made(due, swept[arc])

    for kerb in plan.kerbs:
        if (arc := town.arc_of_kerb.get(kerb.id)) is None:
            continue
        if (arc in swept) != (kerb.service == "machine" and not kerb.reason):
            yield about("kerb_not_swept_once", kerb)
        elif arc in swept:
            choices = town.need(arc, settings_of(kerb.zone or "")).choices
            if not are_made(kerb.visits, (), arc) or not any(
                are_made(choice, kerb.missed_visits, arc) for choice in choices
            ):
                yield about("kerb_swept_too_seldom", kerb)


def _are_made(visits: Sequence[Visit], sweeps: Sequence[_Sweep]) -> bool:
    """Each visit needs a sweep of its own. The one that closes first takes the earliest."""
    if all(visit.closes is None for visit in visits):
        return {day for sweep in sweeps for day in sweep.days}.issuperset(v.day for v in visits)
    free = sorted((ends, begins, day) for days, begins, ends in sweeps for day in days)
    for visit in sorted(visits, key=lambda visit: visit.closes or math.inf):
        opens = (visit.opens or 0) - _MINUTE_TOLERANCE
        closes = (visit.closes or math.inf) + _MINUTE_TOLERANCE
        fitting = [s for s in free if s[2] == visit.day and opens <= s[1] and s[0] <= closes]
        if not fitting:
            return False
        free.remove(fitting[0])
    return True
