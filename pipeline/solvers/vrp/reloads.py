"""PyVRP's grouped search, for vehicles that fill up and go to the tip during their day."""

from typing import Any

import pyvrp
from pyvrp.stop import MaxIterations

from pipeline.core.search import Recorder
from pipeline.solvers.vrp.params import FleetParams
from pipeline.solvers.vrp.problem import DEPOT, TIP, FleetProblem, Shift


def shorten_evenly(
    problem: FleetProblem, start: list[Shift], params: FleetParams, recorder: Recorder
) -> list[Shift]:
    """Shifts that drive no more than `start`, unless that evens out their days."""

    def longest_even_day(shifts: list[Shift]) -> int:
        mean = sum(map(problem.duration, shifts)) / len(shifts)
        return round(mean * (1 + params.reload_unevenness / len(shifts)))

    longest = min(problem.longest, max(longest_even_day(start), *map(problem.duration, start)))
    shifts = search_within(problem, start, longest, params, recorder) or start
    # A search that saves much driving can leave all of the saving to one vehicle.
    even, longest = longest_even_day(shifts), max(map(problem.duration, shifts))
    if longest > even * params.worth_rebalancing:
        for target in (even + (longest - even) // 4, even + (longest - even) // 2):
            if evener := search_within(problem, shifts, target, params, recorder):
                return evener
    return shifts


def search_within(
    problem: FleetProblem, start: list[Shift], longest: int, params: FleetParams, recorder: Recorder
) -> list[Shift] | None:
    """No more shifts than `start`, and none over `longest`; None if the search finds none."""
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
            neighbourhood=pyvrp.search.NeighbourhoodParams(num_neighbours=params.reload_neighbours)
        ),
        initial_solution=pyvrp.Solution(data, [_route(data, shift) for shift in start]),
    )
    if not result.is_feasible():
        return None
    shifts = problem.with_best_ways([_shift(route) for route in result.best.routes()])
    recorder.record(sum(map(problem.metres, shifts)), result.num_iterations)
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
