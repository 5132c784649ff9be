"""The mechanical sweeper: a directed rural postman problem on the turn graph, cut into shifts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pipeline.core.ids import fresh_ids
from pipeline.core.units import travel_metres, travel_minutes
from pipeline.districts.context import DistrictContext
from pipeline.machine.passes import Pass, PassFinder
from pipeline.model.budget import Budget
from pipeline.model.calendar import DAY_PATTERNS, EVERY_DAY, Days, Frequency
from pipeline.model.plan import Route
from pipeline.model.settings import minute_of_day
from pipeline.routing.itineraries import Job, RoutingTask, Trip, Vehicles, drive
from pipeline.routing.legs import make_legs
from pipeline.routing.numbering import numbered
from pipeline.routing.service_areas import ServiceArea, find_yards

_LONGEST_PASS_METRES = 2500
_LONGEST_EDGE_METRES = 300
# Weekly kerbs wait for a day when the alternate ones are not due, in one week at least.
_DAYS: dict[Frequency, Days] = {
    "daily": EVERY_DAY,
    "alternate": DAY_PATTERNS["alternate"][0],
    "weekly": DAY_PATTERNS["weekly"][1],
}


@dataclass(frozen=True)
class MachineWork:
    routes: list[Route]
    unreachable: frozenset[int]


def sweep_by_machine(
    scope: DistrictContext, kerbs: Mapping[int, Frequency], budget: Budget
) -> MachineWork:
    settings, machine = scope.settings, scope.settings.machine
    graph = scope.town.driving(settings.trucks)
    waiting = dict(kerbs)
    days: list[tuple[ServiceArea, Days, list[Pass]]] = []
    for yard in find_yards(graph, list(kerbs), machine.depot or settings.trucks.depot, None).yards:
        found = _passes(scope, yard, waiting)
        alike: dict[tuple[Frequency, ...], list[int]] = defaultdict(list)
        for day in EVERY_DAY:
            alike[tuple(f for f in found if day in _DAYS[f])].append(day)
        days += [
            (yard, tuple(own), [p for f in due for p in found[f]])
            for due, own in alike.items()
            if due
        ]
    vehicles = Vehicles(1, machine.driving_kmh, machine.shift_minutes)
    errands = [
        RoutingTask(yard, [Job(p.ways, _minutes(scope, p.arcs, p.kerbs)) for p in passes], vehicles)
        for yard, _, passes in days
    ]
    routes: list[Route] = []
    for (_, own, passes), result in zip(
        days, drive(errands, settings.solver.tsp, budget), strict=True
    ):
        crews = fresh_ids(scope.prefix, "M", {r.crew for r in routes if set(r.days) & set(own)})
        routes += [_route(scope, trips[0], passes, next(crews), own) for trips in result.days]
    return MachineWork(numbered(routes), frozenset(waiting))


def _passes(
    scope: DistrictContext, yard: ServiceArea, waiting: dict[int, Frequency]
) -> dict[Frequency, list[Pass]]:
    """This yard's passes by frequency. Their kerbs are taken out of `waiting`."""
    machine = scope.settings.machine
    slowest = travel_metres(1, min(machine.sweeping_kmh, machine.driving_kmh))
    longest = min(_LONGEST_PASS_METRES, machine.shift_minutes * slowest / 8)
    minutes_left = machine.shift_minutes - (longest + _LONGEST_EDGE_METRES) / slowest
    near_side = 1 if scope.settings.trucks.driving_side == "right" else 0
    finder = PassFinder(yard, near_side, travel_metres(minutes_left, machine.driving_kmh), longest)
    passes = {f: finder.passes([k for k, own in waiting.items() if own == f]) for f in _DAYS}
    for kerb in (kerb for found in passes.values() for p in found for kerb in p.kerbs.values()):
        del waiting[kerb]
    return {frequency: found for frequency, found in passes.items() if found}


def _minutes(scope: DistrictContext, arcs: Sequence[int], swept: Mapping[int, int]) -> float:
    machine, network = scope.settings.machine, scope.town.network
    return sum(
        travel_minutes(
            network.metres(arc), machine.sweeping_kmh if k in swept else machine.driving_kmh
        )
        for k, arc in enumerate(arcs)
    )


def _route(
    scope: DistrictContext, trip: Trip, passes: Sequence[Pass], crew: str, days: Days
) -> Route:
    network, start = scope.town.network, minute_of_day(scope.settings.machine.start_time)
    swept = {first + k: kerb for job, first in trip.visits for k, kerb in passes[job].kerbs.items()}
    return Route(
        id="",
        line=network.joined_line(trip.arcs),
        metres=round(network.length(trip.arcs), 2),
        vehicle="machine",
        crew=crew,
        zone=scope.zone,
        trip=1,
        days=days,
        starts_at="depot",
        ends_at="depot",
        start_minute=start,
        end_minute=round(start + _minutes(scope, trip.arcs, swept), 2),
        legs=make_legs(network, trip.arcs, swept),
    )
