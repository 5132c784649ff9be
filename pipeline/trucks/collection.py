"""Truck routes for each distinct day of the cycle."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from pipeline.core.errors import InputError
from pipeline.core.ids import fresh_ids
from pipeline.core.units import to_litres
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget
from pipeline.model.calendar import Days
from pipeline.model.plan import Route
from pipeline.model.settings import minute_of_day
from pipeline.routing.itineraries import Itineraries, Job, Router, RoutingTask, Vehicles, drive
from pipeline.routing.numbering import numbered
from pipeline.routing.service_areas import ServiceArea
from pipeline.trucks.day import truck_day
from pipeline.trucks.islands import after_their_rounds
from pipeline.walks.deliveries import Delivery


@dataclass(frozen=True)
class Collection:
    routes: list[Route]
    arrivals: dict[str, int]
    """With kerb-side pickup, the arc by which trucks come to each pile."""
    order_gap: float | None


@dataclass(frozen=True)
class _Day:
    days: Days
    due: Mapping[str, Delivery]
    yard: ServiceArea
    piles: list[tuple[str, int]]


def collect(
    scope: DistrictContext,
    nodes: Mapping[str, int],
    due: Mapping[int, Mapping[str, Delivery]],
    budget: Budget,
    earlier: Sequence[Route] = (),
    trucks_out: frozenset[str] = frozenset(),
    suggested: Sequence[str] = (),
    router: Router = drive,
) -> Collection:
    """`nodes` says where each pile is. `earlier` routes give the order to start from.

    With none, the `suggested` order of piles is tried too.
    """
    days = _distinct_days(scope, nodes, due)
    backend, arrivals = scope.settings.solver.tsp, dict[str, int]()
    if scope.settings.trucks.kerbside_pickup:
        # A pile stays on one kerb, so each day's route must keep to the sides chosen before it.
        solved: list[Itineraries] = []
        for day in days:
            share = budget.share(1 / (len(days) - len(solved)))
            solved += router([_errand(scope, day, earlier, suggested, arrivals)], backend, share)
            for trip in (trip for trips in solved[-1].days for trip in trips):
                arrivals |= {day.piles[job][0]: trip.arcs[count - 1] for job, count in trip.visits}
    else:
        errands = [_errand(scope, day, earlier, suggested, {}) for day in days]
        solved = router(errands, backend, budget)
    gaps = [result.order_gap for result in solved if result.order_gap is not None]
    routes = _routes(scope, days, solved, earlier, trucks_out)
    return Collection(
        numbered(routes), arrivals, max(gaps) if 0 < len(gaps) == len(solved) else None
    )


def _distinct_days(
    scope: DistrictContext, nodes: Mapping[str, int], due: Mapping[int, Mapping[str, Delivery]]
) -> list[_Day]:
    alike: dict[tuple[tuple[str, Delivery], ...], list[int]] = defaultdict(list)
    for day in sorted(due):
        alike[tuple(due[day].items())].append(day)
    yard_of = {pile: scope.access.yard_of(node) for pile, node in nodes.items()}
    return [
        _Day(tuple(days), due[days[0]], yard, piles)
        for days in alike.values()
        for yard in scope.access.yards
        if (piles := [(p, nodes[p]) for p in nodes if p in due[days[0]] and yard_of[p] is yard])
    ]


def _errand(
    scope: DistrictContext,
    day: _Day,
    earlier: Sequence[Route],
    suggested: Sequence[str],
    arrivals: Mapping[str, int],
) -> RoutingTask:
    access, trucks = scope.access, scope.settings.trucks
    capacity = trucks.capacity_m3 and to_litres(trucks.capacity_m3)
    jobs = []
    for pile, node in day.piles:
        litres = day.due[pile].litres
        if capacity and math.ceil(litres) > int(capacity):
            raise InputError("planning.pile_above_capacity", litres=round(litres), zone=scope.zone)
        arcs = access.graph.arcs
        states = [
            s for s in access.arrivals(node, day.yard) if arrivals.get(pile) in (None, arcs[s])
        ]
        jobs.append(Job([[state] for state in states], trucks.minutes_per_stop, litres))
    elsewhere = len(access.yards) - len(access.islands) - 1
    count = max(1, trucks.count - elsewhere) if day.yard is access.yards[0] else 1
    vehicles = Vehicles(
        count, trucks.speed_kmh, trucks.shift_minutes, trucks.minutes_at_tip, capacity
    )
    job_of = {pile: job for job, (pile, _) in enumerate(day.piles)}
    before = [pile for route in earlier if day.days[0] in route.days for pile in route.piles]
    orders = ([job_of[pile] for pile in own if pile in job_of] for own in (before, suggested))
    return RoutingTask(day.yard, jobs, vehicles, *orders)


def _routes(
    scope: DistrictContext,
    days: Sequence[_Day],
    solved: Sequence[Itineraries],
    earlier: Sequence[Route],
    trucks_out: frozenset[str],
) -> list[Route]:
    start_time = scope.settings.trucks.start_time
    busy: dict[Days, set[str]] = defaultdict(lambda: set(trucks_out))
    routes, outings = [], defaultdict[Days, list[list[Route]]](list)
    for day, result in zip(days, solved, strict=True):
        sweeping_ends = max(delivery.last_minute for delivery in day.due.values())
        earliest = minute_of_day(start_time) if start_time else sweeping_ends
        crew_of = {p: r.crew for r in earlier if day.days[0] in r.days for p in r.piles}
        for trips in result.days:
            timed = truck_day(scope, day.yard, trips, day.piles, day.due, day.days, earliest)
            if day.yard in scope.access.islands:
                outings[day.days].append(timed)
                continue
            # A driver keeps the route that has most of the piles that they know.
            votes = Counter(crew_of.get(day.piles[job][0]) for t in trips for job, _ in t.visits)
            known = (crew for crew, _ in votes.most_common() if crew and crew not in busy[day.days])
            crew = next(known, None) or next(fresh_ids(scope.prefix, "T", busy[day.days]))
            busy[day.days].add(crew)
            routes += [replace(route, crew=crew) for route in timed]
    for own, waiting in outings.items():
        at_work = [route for route in routes if route.days == own]
        routes += after_their_rounds(scope, at_work, waiting, busy[own])
    return routes
