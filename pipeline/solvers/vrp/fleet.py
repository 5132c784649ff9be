"""Shares jobs among vehicles: a tour, its headings, an even split, then PyVRP's grouped search."""

from dataclasses import dataclass, replace
from typing import Any

import pyvrp
from pyvrp.stop import MaxIterations

from pipeline.solvers.vrp.problem import DEPOT, TIP, FleetProblem, Shift
from pipeline.solvers.vrp.splitting import giant_tour, split, split_evenly

_UNEVENNESS = 0.16
"""Shared among the vehicles: with two, the longer day may be 8% over the mean."""
_WORTH_REBALANCING = 1.08
_NEIGHBOURS = 40


@dataclass(frozen=True)
class FleetPlan:
    shifts: list[Shift]
    metres: int
    order_gap: float | None


def solve_fleet(problem: FleetProblem) -> FleetPlan:
    """More vehicles than asked for are used only where no search fits the jobs in fewer."""
    jobs, gap = giant_tour(problem)
    enough = len(split(problem, jobs, problem.best_ways(jobs), problem.longest))
    vehicles = max(problem.vehicles, enough)
    shifts = split_evenly(problem, jobs, vehicles)
    if max(map(problem.duration, shifts)) > problem.longest:
        shifts = split(problem, jobs, problem.best_ways(jobs), problem.longest)
    shifts = _with_best_ways(problem, shifts)
    for fewer in reversed(range(problem.vehicles, vehicles)):
        crowded = split_evenly(problem, jobs, fewer)
        if sum(map(problem.duration, crowded)) > 1.15 * fewer * problem.longest:
            break
        hurried = replace(problem, budget=problem.budget.share(0.5))
        if (fitted := _search(hurried, crowded, problem.longest)) is None:
            break
        shifts = fitted
    shifts = _rebalanced(problem, _shortened(problem, shifts))
    return FleetPlan(shifts, sum(map(problem.metres, shifts)), gap)


def _longest_even_day(problem: FleetProblem, shifts: list[Shift]) -> int:
    mean = sum(map(problem.duration, shifts)) / len(shifts)
    return round(mean * (1 + _UNEVENNESS / len(shifts)))


def _shortened(problem: FleetProblem, shifts: list[Shift]) -> list[Shift]:
    longest = max(_longest_even_day(problem, shifts), *map(problem.duration, shifts))
    return _search(problem, shifts, min(problem.longest, longest)) or shifts


def _rebalanced(problem: FleetProblem, shifts: list[Shift]) -> list[Shift]:
    """A search that saves much driving can leave all of the saving to one vehicle."""
    even, longest = _longest_even_day(problem, shifts), max(map(problem.duration, shifts))
    if longest <= even * _WORTH_REBALANCING:
        return shifts
    for target in (even + (longest - even) // 4, even + (longest - even) // 2):
        if evener := _search(problem, shifts, target):
            return evener
    return shifts


def _with_best_ways(problem: FleetProblem, shifts: list[Shift]) -> list[Shift]:
    job_of = {way: job for job, ways in enumerate(problem.ways) for way in ways}
    return [
        [
            problem.best_ways([job_of[way] for way in trip], TIP if number else DEPOT)
            for number, trip in enumerate(shift)
        ]
        for shift in shifts
    ]


def _search(problem: FleetProblem, start: list[Shift], longest: int) -> list[Shift] | None:
    data = _model(problem, len(start), longest)
    budget = problem.budget
    iterations = MaxIterations(min(budget.fleet_iterations, 5 * len(problem.ways) ** 2))
    result = pyvrp.solve(
        data,
        lambda cost: iterations(cost) or budget.is_spent(),
        seed=budget.seed,
        collect_stats=False,
        display=False,
        params=pyvrp.SolveParams(
            neighbourhood=pyvrp.search.NeighbourhoodParams(num_neighbours=_NEIGHBOURS)
        ),
        initial_solution=pyvrp.Solution(data, [_route(data, shift) for shift in start]),
    )
    if not result.is_feasible():
        return None
    shifts = _with_best_ways(problem, [_shift(route) for route in result.best.routes()])
    return shifts if max(map(problem.duration, shifts)) <= longest else None


def _model(problem: FleetProblem, vehicles: int, longest: int) -> pyvrp.ProblemData:
    limited = problem.capacity is not None
    matrices: list[Any] = [problem.distances]
    clients, groups = [], list[pyvrp.ClientGroup]()
    for ways in problem.ways:
        group = len(groups) if len(ways) > 1 else None
        if group is not None:
            groups.append(pyvrp.ClientGroup([way - 2 for way in ways]))
        clients += [
            pyvrp.Client(
                way,
                pickup=[problem.loads[way]] if limited else [],
                service_duration=problem.work[way],
                required=group is None,
                group=group,
            )
            for way in ways
        ]
    fleet = pyvrp.VehicleType(
        vehicles,
        capacity=[] if problem.capacity is None else [problem.capacity],
        start_depot=DEPOT,
        end_depot=TIP,
        # PyVRP counts a depot's time when a trip leaves it, so the last tipping is not counted.
        shift_duration=longest - problem.work[TIP],
        reload_depots=[TIP] if limited else [],
    )
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in problem.distances],
        clients,
        [pyvrp.Depot(DEPOT), pyvrp.Depot(TIP, service_duration=problem.work[TIP])],
        [fleet],
        matrices,
        matrices,
        groups,
    )


def _route(data: pyvrp.ProblemData, shift: Shift) -> pyvrp.Route:
    activities = []
    for trip in shift:
        activities += [pyvrp.Activity(pyvrp.ActivityType.CLIENT, way - 2) for way in trip]
        activities.append(pyvrp.Activity(pyvrp.ActivityType.DEPOT, TIP))
    return pyvrp.Route(data, activities[:-1], 0)


def _shift(route: pyvrp.Route) -> Shift:
    trips: Shift = []
    for activity in route:
        if activity.is_client():
            trips[-1].append(activity.idx + 2)
        else:
            trips.append([])
    return [trip for trip in trips if trip]
