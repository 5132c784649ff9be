"""Shares jobs among vehicles: a tour, its headings, an even split, then a search of all three."""

from dataclasses import dataclass, replace

from pipeline.core.search import Recorder, Searched
from pipeline.solvers.vrp.annealing import anneal_shifts
from pipeline.solvers.vrp.params import FleetParams
from pipeline.solvers.vrp.problem import FleetProblem, Shift
from pipeline.solvers.vrp.reloads import search_within, shorten_evenly
from pipeline.solvers.vrp.splitting import giant_tour, split, split_evenly


@dataclass(frozen=True)
class FleetPlan:
    shifts: list[Shift]
    metres: int
    order_gap: float | None


def solve_fleet(problem: FleetProblem) -> FleetPlan:
    """The plan of `search_fleet`."""
    return search_fleet(problem).result


def search_fleet(problem: FleetProblem, params: FleetParams | None = None) -> Searched[FleetPlan]:
    """More vehicles than asked for are used only where no search fits the jobs in fewer."""
    params, recorder = params or FleetParams(), Recorder()
    needs_pyvrp = problem.may_fill_up() or len(problem.ways) <= params.few_jobs
    jobs, gap = giant_tour(problem)
    fullest = split(problem, jobs, problem.best_ways(jobs), problem.longest)
    vehicles = max(problem.vehicles, len(fullest))
    shifts = split_evenly(problem, jobs, vehicles)
    if max(map(problem.duration, shifts)) > problem.longest:
        shifts = fullest
    shifts = problem.with_best_ways(shifts)
    for fewer in reversed(range(problem.vehicles, vehicles)):
        crowded = split_evenly(problem, jobs, fewer)
        if sum(map(problem.duration, crowded)) > params.crowding * fewer * problem.longest:
            break
        hurried = replace(problem, budget=problem.budget.share(0.5))
        if needs_pyvrp:
            fitted = search_within(hurried, crowded, problem.longest, params, recorder)
        else:
            fitted = anneal_shifts(hurried, crowded, params, recorder)
        if fitted is None:
            break
        shifts = fitted
    if needs_pyvrp:
        shifts = shorten_evenly(problem, shifts, params, recorder)
    else:
        shifts = anneal_shifts(problem, shifts, params, recorder) or shifts
    return recorder.finish(FleetPlan(shifts, sum(map(problem.metres, shifts)), gap))
