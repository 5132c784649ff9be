"""Solves fleet problems on the road: from jobs in driving states to each trip's arcs."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from pipeline.core.parallel import cores
from pipeline.core.units import travel_metres
from pipeline.model.budget import Budget
from pipeline.model.settings import TspBackend
from pipeline.routing.distances import Distances
from pipeline.routing.mending_distances import mending_matrix
from pipeline.routing.service_areas import ServiceArea
from pipeline.solvers.vrp.fleet import FleetPlan, solve_fleet
from pipeline.solvers.vrp.problem import FleetProblem, Shift

_FEW_JOBS = 8
_MANY_JOBS = 100
_HUBS = 16


@dataclass(frozen=True)
class Job:
    ways: Sequence[Sequence[int]]
    """The states driven through for each way of doing it, from the one in which it begins."""
    minutes: float
    litres: float = 0


@dataclass(frozen=True)
class Vehicles:
    count: int
    speed_kmh: float
    shift_minutes: float
    minutes_at_tip: float = 0
    capacity_litres: float | None = None


@dataclass(frozen=True)
class RoutingTask:
    """One day's jobs for one yard. `order` lists some of them as an earlier plan had them."""

    yard: ServiceArea
    jobs: Sequence[Job]
    vehicles: Vehicles
    order: Sequence[int] = ()
    suggested: Sequence[int] = ()
    """Some of the jobs, in the order for which their places were chosen."""


@dataclass(frozen=True)
class Trip:
    arcs: list[int]
    visits: list[tuple[int, int]]
    """Each job, and the number of arcs driven before it begins. The drive home has none."""


@dataclass(frozen=True)
class Itineraries:
    days: list[list[Trip]]
    """For each vehicle."""
    order_gap: float | None


Router: TypeAlias = Callable[[Sequence[RoutingTask], TspBackend, Budget], list[Itineraries]]
"""`drive`, or another method's way of doing the same."""


def drive(
    errands: Sequence[RoutingTask],
    backend: TspBackend,
    budget: Budget,
    solve: Callable[[FleetProblem], FleetPlan] = solve_fleet,
) -> list[Itineraries]:
    if not errands:
        return []
    roads = [Distances(errand.yard) for errand in errands]
    searches = max(1, sum(len(errand.jobs) > _FEW_JOBS for errand in errands))
    runs = math.ceil(budget.runs / searches)
    iterations = budget.fleet_iterations * min(1, budget.runs / searches) ** 0.5
    budget = replace(budget, fleet_iterations=round(iterations))
    problems = [
        replace(problem, budget=budget.branch(run))
        for errand, distances in zip(errands, roads, strict=True)
        for problem in [_problem(errand, distances, backend, budget)]
        for run in range(runs)
    ]
    with ThreadPoolExecutor(min(cores(), len(problems))) as pool:
        results = list(pool.map(solve, problems))
    return [
        _itineraries(errand, distances, min(results[k * runs :][:runs], key=_vehicles_then_metres))
        for k, (errand, distances) in enumerate(zip(errands, roads, strict=True))
    ]


def _vehicles_then_metres(plan: FleetPlan) -> tuple[int, int]:
    return len(plan.shifts), plan.metres


def _problem(
    errand: RoutingTask, roads: Distances, backend: TspBackend, budget: Budget
) -> FleetProblem:
    yard, vehicles = errand.yard, errand.vehicles
    ways = [(job, way) for job in errand.jobs for way in job.ways]
    leaving, entering = [way[-1] for _, way in ways], [way[0] for _, way in ways]
    known = errand.order or errand.suggested
    is_rough = budget.effort == "quick" and len(known) >= max(_MANY_JOBS, 0.8 * len(errand.jobs))
    if is_rough:
        hubs = 1 if errand.order else _HUBS
        metres = mending_matrix(yard, leaving, entering, _following(errand, known), hubs)
    else:
        metres = roads.matrix(
            [yard.from_depot, yard.from_tip, *leaving], [yard.to_depot, yard.to_tip, *entering]
        )
    np.fill_diagonal(metres, 0)
    per_minute = travel_metres(1, vehicles.speed_kmh)
    firsts = np.cumsum([2, *(len(job.ways) for job in errand.jobs)]).tolist()
    minutes = [0, vehicles.minutes_at_tip, *(job.minutes for job, _ in ways)]
    return FleetProblem(
        # Nothing is driven to the depot but from the tip, so those gaps may hold any number.
        distances=np.ceil(np.nan_to_num(metres, posinf=1e7)).astype(np.int64),
        ways=[
            range(first, first + len(job.ways))
            for first, job in zip(firsts[:-1], errand.jobs, strict=True)
        ],
        work=[math.ceil(own * per_minute) for own in minutes],
        loads=[0, 0, *(math.ceil(job.litres) for job, _ in ways)],
        capacity=None if vehicles.capacity_litres is None else int(vehicles.capacity_litres),
        longest=int(vehicles.shift_minutes * per_minute - yard.way_home),
        vehicles=vehicles.count,
        backend=backend,
        budget=budget,
        order=errand.order,
        suggested=errand.suggested,
        is_rough=is_rough,
    )


def _following(errand: RoutingTask, order: Sequence[int]) -> dict[int, range]:
    """For each way of doing a job, the ways of doing the one that comes next in `order`."""
    ways = [range(*ends) for ends in pairwise([0, *accumulate(len(j.ways) for j in errand.jobs)])]
    return {way: ways[after] for job, after in pairwise(order) for way in ways[job]}


def _itineraries(errand: RoutingTask, roads: Distances, plan: FleetPlan) -> Itineraries:
    return Itineraries([_trips(errand, roads, shift) for shift in plan.shifts], plan.order_gap)


def _trips(errand: RoutingTask, roads: Distances, shift: Shift) -> list[Trip]:
    yard = errand.yard
    ways = [(number, way) for number, job in enumerate(errand.jobs) for way in job.ways]
    trips: list[Trip] = []
    for places in shift:
        at = yard.from_tip if trips else yard.from_depot
        states, visits = list[int](), []
        for job, way in (ways[place - 2] for place in places):
            states += roads.path(at, way[0])
            visits.append((job, len(states)))
            states += way[1:]
            at = way[-1]
        states += roads.path(at, yard.to_tip)[:-1]
        trips.append(Trip([yard.graph.arcs[state] for state in states], visits))
    if yard.tip != yard.depot:
        home = roads.path(yard.from_tip, yard.to_depot)[:-1]
        trips.append(Trip([yard.graph.arcs[state] for state in home], []))
    return trips
