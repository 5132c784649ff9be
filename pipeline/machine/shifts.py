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

_GROUP_SIZES = (JOBS_PER_SEARCH, 2500, 1400, 2100, 1100, 1600)
"""A large town is searched again in groups of another size, whose borders lie elsewhere."""
_WORTH_REGROUPING = {"quick": 0.006, "normal": 0.004, "thorough": 0.001}
"""The share of the cost that a search must save for there to be another."""
_MOST_GROUPINGS = {"quick": 3}
_MOST_THREADS = 4
"""Each holds a search's tables."""
_FIRST_SHARE = 0.35
"""Of the time, for the progress shown."""
_ITERATIONS, _LOOP_SHARE = 1400, 0.95
"""The first is times the root of the budget's iterations for a fleet."""
_CHAINED_ITERATIONS, _CHAINED_LOOP_SHARE = 800, 0.425
"""Between windows, loops can seldom move, and the other moves take longer."""
_FEW_JOBS, _LONG_SHIFT = 500, 300
_HOTTEST, _COLDEST = 0.35, 0.015
"""Cool, because a hot search undoes the flow's tours and does not find them again."""
_ROOM_TO_CHOOSE = 1.4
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
    rounds = first_rounds(garage, jobs, lambda done: report(_FIRST_SHARE * done))
    is_whole = len(_neighbouring(rounds, _GROUP_SIZES[0])) <= 1
    for number, size in enumerate(
        _GROUP_SIZES[: 1 if is_whole else _MOST_GROUPINGS.get(budget.effort)]
    ):

        def progress(done: float, number: int = number) -> None:
            report(1 - (1 - _FIRST_SHARE) * (1 - done / 2) / 2**number)

        before, own = _cost(rounds), budget.branch(number).share(1 if is_whole else 0.6)
        rounds = _improved_in_groups(garage, _neighbouring(rounds, size), own, progress)
        if _cost(rounds) > before * (1 - _WORTH_REGROUPING[budget.effort]):
            break
    if fleet is None or len(rounds) <= fleet:
        return rounds
    rounds = sorted(rounds, key=lambda each: -metres_of(each.jobs))[:fleet]
    return improved(garage, jobs, rounds, budget, fleet) if is_whole else rounds


def _improved_in_groups(
    garage: Garage,
    groups: Sequence[Sequence[Round]],
    budget: Budget,
    report: Callable[[float], None],
) -> list[Round]:
    def improve(number: int) -> list[Round]:
        group, share = groups[number], min(1, cores() / (len(groups) - number))
        own = [job for each in group for job in each.jobs]
        return improved(garage, own, group, budget.branch(number).share(share))

    rounds, pool = list[Round](), ThreadPoolExecutor(min(cores(), _MOST_THREADS))
    try:
        for done, found in enumerate(pool.map(improve, range(len(groups))), 1):
            rounds += found
            report(done / len(groups))
    finally:
        pool.shutdown(cancel_futures=True)
    return rounds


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
    params = search_params(jobs, len(rounds), budget)
    found = solve(replace(numbered.problem, fleet=fleet), params, budget.seed, numbered.start)
    return [numbered.round_of(shift) for shift in found.result]


def search_params(jobs: Sequence[Job], shifts: int, budget: Budget) -> ArcParams:
    """A few jobs need few iterations, and in long shifts each costs more and gains less."""
    size = min(1, len(jobs) / _FEW_JOBS, _LONG_SHIFT * shifts / len(jobs))
    is_chained = len({job.window for job in jobs}) > 1
    iterations = _CHAINED_ITERATIONS if is_chained else _ITERATIONS
    return ArcParams(
        iterations=round(iterations * size * budget.fleet_iterations**0.5),
        seconds=budget.deadline and max(0, budget.deadline - time.time()),
        loop_share=_CHAINED_LOOP_SHARE if is_chained else _LOOP_SHARE,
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
        count = min(count, 2 * JOBS_PER_SEARCH)
        # The last shift's size is a good guess, and tables grow with the square of the jobs.
        guess = round(_ROOM_TO_CHOOSE * len(rounds[-1].jobs)) + 1 if rounds else count
        for size in sorted({min(guess, count), count}):
            near = [jobs[k] for k in waiting[:size]]
            homes = [_home_among(near)] if is_roaming else []
            found = _filled(garage, near, limit, homes) or _filled(garage, near[:1], limit, [])
            taken = set(found.jobs if found else near[:1])
            if len(taken) < len(near):
                break
        rounds += [found] if found else []
        stays = [job not in taken for job in near] + [True] * (len(waiting) - len(near))
        waiting = waiting[stays]
        report(len(jobs) - len(waiting))
    return rounds


def _filled(
    garage: Garage, jobs: Sequence[Job], minutes: float, homes: Sequence[Halt]
) -> Round | None:
    numbered = Numbered(garage, jobs, homes=homes)
    shift = fill_shift(numbered.problem, minutes, whole_loops=True)
    return numbered.round_of(shift) if shift else None


def _home_among(jobs: Sequence[Job]) -> Halt:
    """At the end of one of the first jobs, which the shift is sure to pass anyway."""
    points = points_of(jobs[: len(jobs) // 4 + 1])
    state = jobs[np.hypot(*(points - points.mean(axis=0)).T).argmin()].ends[0][1]
    return Halt("depot", state, state)


def _neighbouring(rounds: Sequence[Round], jobs: int) -> list[list[Round]]:
    if not rounds:
        return []
    sizes = np.array([len(each.jobs) for each in rounds], float)
    middles = np.array([points_of(each.jobs).mean(axis=0) for each in rounds])
    count = round(sizes.sum() / jobs)
    return [[rounds[k] for k in group] for group in bisect(middles, sizes, count)]


def _cost(rounds: Sequence[Round]) -> float:
    return sum(each.cost for each in rounds)
