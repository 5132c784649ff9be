"""Shares one day's jobs among a garage's machines: the fewest shifts, then the least time."""

import math
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from pipeline.core.parallel import cores
from pipeline.machine.garage import Garage
from pipeline.machine.jobs import Job, Round, Window, metres_of, points_of
from pipeline.machine.problems import Numbered
from pipeline.machine.stops import Halt
from pipeline.model.budget import Budget
from pipeline.solvers.arc_routing import ArcParams, fill_shift, solve
from pipeline.solvers.bisection import bisect

JOBS_PER_SEARCH = 1800
"""Its tables grow with the square of this."""

_ITERATIONS_PER_FLEET_ITERATION = 6
_FEW_JOBS, _LONG_SHIFT = 100, 250
_HOTTEST, _COLDEST = 0.3, 0.005
"""Cool, because a hot search undoes the flow's tours and does not find them again."""
_EVEN_SLACK = 1.03
_EVEN_IS_WORTH = 1.01


def plan_shifts(
    garage: Garage,
    jobs: Sequence[Job],
    budget: Budget,
    fleet: int | None = None,
    report: Callable[[float], None] = lambda done: None,
) -> list[Round]:
    """Jobs that a `fleet` has no time for are in none of the rounds. None may be a misfit."""
    if fleet == 0:
        return []
    rounds = first_rounds(garage, jobs, lambda done: report(0.6 * done))
    groups = _neighbouring(rounds)
    iterations = math.ceil(budget.fleet_iterations / max(1, len(groups)) ** 0.25)
    budget = replace(budget, fleet_iterations=iterations)

    def improve(number: int) -> list[Round]:
        group, share = groups[number], min(1, cores() / (len(groups) - number))
        own = [job for each in group for job in each.jobs]
        return improved(garage, own, group, budget.branch(number).share(share))

    rounds, pool = [], ThreadPoolExecutor(cores())
    try:
        for done, found in enumerate(pool.map(improve, range(len(groups))), 1):
            rounds += found
            report(0.6 + 0.4 * done / len(groups))
    finally:
        pool.shutdown(cancel_futures=True)
    if fleet is None or len(rounds) <= fleet:
        return rounds
    rounds = sorted(rounds, key=lambda each: -metres_of(each.jobs))[:fleet]
    return improved(garage, jobs, rounds, budget, fleet) if len(groups) == 1 else rounds


def first_rounds(
    garage: Garage, jobs: Sequence[Job], report: Callable[[float], None] = lambda done: None
) -> list[Round]:
    """Compact territories, cut window by window. They are made even where that costs little."""
    by_window: dict[Window, list[Job]] = defaultdict(list)
    for job in jobs:
        by_window[job.window].append(job)
    rounds: list[Round] = []
    done = 0

    def peeled(count: int) -> None:
        report((done + count) / len(jobs))

    for own in by_window.values():
        full = _peel(garage, own, math.inf, peeled)
        if len(by_window) == 1 and len(full) > 1 and len(own) <= 2 * JOBS_PER_SEARCH:
            mean = sum(each.minutes for each in full) / len(full)
            even = _peel(garage, own, mean * _EVEN_SLACK, lambda count: None, len(full))
            if (len(even), _cost(even)) < (len(full), _cost(full) * _EVEN_IS_WORTH):
                full = even
        rounds, done = rounds + full, done + len(own)
    return rounds


def improved(
    garage: Garage,
    jobs: Sequence[Job],
    rounds: Sequence[Round],
    budget: Budget,
    fleet: int | None = None,
) -> list[Round]:
    """The rounds after a search. It tries to take in any of the jobs that they lack."""
    if budget.is_spent():
        return list(rounds)
    numbered = Numbered(garage, jobs, [r.calls for r in rounds], [r.home for r in rounds])
    params = search_params(len(jobs), len(rounds), budget)
    found = solve(replace(numbered.problem, fleet=fleet), params, budget.seed, numbered.start)
    return [numbered.round_of(shift) for shift in found.result]


def search_params(jobs: int, shifts: int, budget: Budget) -> ArcParams:
    """A few jobs need few iterations, and in long shifts each costs more and gains less."""
    iterations = budget.fleet_iterations * _ITERATIONS_PER_FLEET_ITERATION
    return ArcParams(
        iterations=round(iterations * min(1, jobs / _FEW_JOBS, _LONG_SHIFT * shifts / jobs)),
        seconds=budget.deadline and max(0, budget.deadline - time.time()),
        hottest=_HOTTEST,
        coldest=_COLDEST,
    )


def _peel(
    garage: Garage,
    jobs: Sequence[Job],
    minutes: float,
    report: Callable[[int], None],
    last: int = 0,
) -> list[Round]:
    """Fills one shift after another from the outermost corner of what is left.

    Shifts keep within `minutes`, but for number `last`, which takes all that it can.
    """
    points, work = points_of(jobs), np.array([job.minutes for job in jobs])
    opens, closes = jobs[0].window
    most = min(garage.machine.shift_minutes, closes - opens)
    is_roaming = garage.starts_in_territories(points)
    waiting, rounds = np.arange(len(jobs)), list[Round]()
    while len(waiting):
        places = points[waiting]
        corner = places[np.hypot(*(places - places.mean(axis=0)).T).argmax()]
        waiting = waiting[np.argsort(np.hypot(*(places - corner).T), kind="stable")]
        limit = math.inf if len(rounds) + 1 == last else minutes
        count = int(np.searchsorted(np.cumsum(work[waiting]), min(most, limit))) + 1
        near = [jobs[k] for k in waiting[: min(count, 2 * JOBS_PER_SEARCH)]]
        numbered = Numbered(garage, near, homes=[_home_among(near)] if is_roaming else ())
        taken = {near[0]}
        if shift := fill_shift(numbered.problem, limit, whole_loops=True):
            rounds.append(numbered.round_of(shift))
            taken = set(rounds[-1].jobs)
        waiting = np.r_[
            waiting[: len(near)][[job not in taken for job in near]], waiting[len(near) :]
        ]
        report(len(jobs) - len(waiting))
    return rounds


def _home_among(jobs: Sequence[Job]) -> Halt:
    """At the end of one of the first jobs, which the shift is sure to pass anyway."""
    points = points_of(jobs[: len(jobs) // 4 + 1])
    state = jobs[np.hypot(*(points - points.mean(axis=0)).T).argmin()].ends[0][1]
    return Halt("depot", state, state)


def _neighbouring(rounds: Sequence[Round]) -> list[list[Round]]:
    if not rounds:
        return []
    sizes = np.array([len(each.jobs) for each in rounds], float)
    middles = np.array([points_of(each.jobs).mean(axis=0) for each in rounds])
    count = round(sizes.sum() / JOBS_PER_SEARCH)
    return [[rounds[k] for k in group] for group in bisect(middles, sizes, count)]


def _cost(rounds: Sequence[Round]) -> float:
    return sum(each.cost for each in rounds)
