"""Orders all jobs in one tour, and cuts that into shifts."""

from collections.abc import Sequence

import numpy as np

from pipeline.model.settings import Effort
from pipeline.solvers.tsp import solve_atsp
from pipeline.solvers.tsp.local_search import LocalSearch
from pipeline.solvers.tsp.tour import Ints
from pipeline.solvers.vrp.problem import DEPOT, TIP, FleetProblem, Shift

_KICKS_PER_STOP = 20


def giant_tour(problem: FleetProblem) -> tuple[list[int], float | None]:
    """The jobs in order, and that order's gap on distances that leave headings free."""
    firsts = [DEPOT, TIP, *(ways[0] for ways in problem.ways)]
    nearest = np.minimum.reduceat(np.minimum.reduceat(problem.distances, firsts, 0), firsts, 1)
    # Stop 0 is left as the depot and entered as the tip.
    distances = np.delete(np.delete(nearest, TIP, axis=0), DEPOT, axis=1)
    if problem.order:
        return _insert_the_rest(distances, [job + 1 for job in problem.order]), None
    budget, orders, gap = problem.budget, [], None
    deadline = budget.share(0.3).deadline
    if problem.suggested:
        orders.append(_insert_the_rest(distances, [job + 1 for job in problem.suggested]))
    if orders and problem.is_rough and problem.backend == "highs":
        search = LocalSearch(distances, [0, *(job + 1 for job in orders[0])], budget.seed)
        search.improve(search.best, _KICKS_PER_STOP * len(distances), deadline)
        start = search.best.index(0)
        stops = (*search.best[start:], *search.best[:start])
    else:
        effort: Effort = "normal" if budget.effort == "thorough" else "quick"
        tour = solve_atsp(
            distances, backend=problem.backend, effort=effort, seed=budget.seed, deadline=deadline
        )
        stops, gap = tour.order, None if problem.is_rough else tour.gap
    orders.insert(0, [stop - 1 for stop in stops[1:]])
    return min(orders, key=lambda jobs: _metres_when_shared(problem, jobs)), gap


def _metres_when_shared(problem: FleetProblem, jobs: Sequence[int]) -> int:
    shifts = problem.with_best_ways(split_evenly(problem, jobs, problem.vehicles))
    return sum(map(problem.metres, shifts))


def _insert_the_rest(distances: Ints, stops: list[int]) -> list[int]:
    for stop in sorted(set(range(1, len(distances))).difference(stops)):
        before, after = [0, *stops], [*stops, 0]
        detours = distances[before, stop] + distances[stop, after] - distances[before, after]
        stops.insert(int(detours.argmin()), stop)
    return [stop - 1 for stop in stops]


def split_evenly(problem: FleetProblem, jobs: Sequence[int], vehicles: int) -> list[Shift]:
    """At most `vehicles` shifts, the longest as short as this order allows."""
    ways = problem.best_ways(jobs)
    low, high = 0, problem.duration([[way] for way in ways]) + problem.duration([ways])
    while high - low > 10:
        middle = (low + high) // 2
        if len(split(problem, jobs, ways, middle)) > vehicles:
            low = middle
        else:
            high = middle
    return split(problem, jobs, ways, high)


def split(
    problem: FleetProblem, jobs: Sequence[int], ways: Sequence[int], longest: int
) -> list[Shift]:
    """Fill each vehicle in turn, with a trip to the tip whenever the next load would not fit."""
    distances, work = problem.distances, problem.work
    shifts: list[Shift] = []
    at, time, load = DEPOT, 0, 0
    for job, way in zip(jobs, ways, strict=True):
        is_full = problem.capacity is not None and load + problem.loads[way] > problem.capacity
        if is_full:
            at, time, load = TIP, time + distances[at, TIP] + work[TIP], 0
        time += distances[at, way] + work[way]
        if not shifts or time + distances[way, TIP] + work[TIP] > longest:
            if problem.duration([[way]]) > longest:
                way = problem.best_ways([job])[0]
            shifts.append([[]])
            time, load = distances[DEPOT, way] + work[way], 0
        elif is_full:
            shifts[-1].append([])
        shifts[-1][-1].append(way)
        at, load = way, load + problem.loads[way]
    return shifts
