"""The search's front door: fewer shifts first, then simulated annealing on their cost."""

import math
import time
from collections.abc import Sequence
from itertools import permutations

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.search import Recorder, Searched
from pipeline.solvers.arc_routing.annealing import Bench, Copy, anneal
from pipeline.solvers.arc_routing.arrays import Data, Fleet, data_of
from pipeline.solvers.arc_routing.insertion import LONG_SHIFT
from pipeline.solvers.arc_routing.problem import DEPOT, ArcParams, ArcProblem, Shift
from pipeline.solvers.arc_routing.shifts import fleet_of, settled, shift_at
from pipeline.solvers.in_place import random_state

_BATCH = 200
"""Iterations at one temperature."""
_HOPELESS = 1.1
"""Shifts that would be this much too long with one fewer are not worth the attempt."""


def solve(
    problem: ArcProblem,
    params: ArcParams | None = None,
    seed: int = 0,
    start: Sequence[Sequence[int]] = (),
) -> Searched[list[Shift]]:
    """Shifts that keep every limit. A job is in none only if no room was found for it.

    `start` holds the ways of each shift of an earlier solution; those that do not fit are ignored.
    A depot among them is that shift's own.
    """
    if not problem.jobs:
        return Recorder().finish([])
    search = _Search(problem, params or ArcParams(), seed)
    shifts = search.beginning(start)
    if problem.fewest_shifts:
        shifts = search.chained(shifts)
    most = min(problem.fleet or problem.jobs, problem.jobs)
    shifts = sorted(shifts, key=search.worth, reverse=True)[:most]
    rows = min(most, max(len(shifts), search.plenty))
    if search.placed(shifts) < problem.jobs and problem.fewest_shifts:
        shifts = search.completed(shifts, rows)
    if problem.fewest_shifts and search.placed(shifts) == problem.jobs:
        shifts = search.fewer(shifts)
        rows = len(shifts)
    return search.recorder.finish(search.cooled(shifts, rows))


class _Search:
    def __init__(self, problem: ArcProblem, params: ArcParams, seed: int) -> None:
        self.recorder = Recorder()
        self._began, self._iterations = (time.perf_counter(), time.thread_time()), 0
        self._problem, self._params, self._random = problem, params, random_state(seed)
        self._data, self._scale = data_of(problem)
        data = self._data
        self._penalties = _penalties(data, self._scale)
        by_load = float((data.loads.sum(axis=0) / data.capacity).max())
        by_time = data.minutes[:, data.first_ways[:-1]].min(axis=0).sum() / data.longest
        self._fewest = 1 if problem.stops else max(1, math.ceil(by_load - 1e-9))
        self.plenty = problem.jobs if data.timed else math.ceil(2 * max(by_load, by_time)) + 8

    def worth(self, shift: Shift) -> float:
        jobs = self._data.job_of[list(shift.ways)]
        return float(self._data.worth[jobs[jobs >= 0]].sum())

    def placed(self, shifts: Sequence[Shift]) -> int:
        return sum(int((self._data.job_of[list(shift.ways)] >= 0).sum()) for shift in shifts)

    def beginning(self, start: Sequence[Sequence[int]]) -> list[Shift]:
        return _shifts(fleet_of(self._data, start, len(start)))

    def chained(self, shifts: list[Shift]) -> list[Shift]:
        """Joins shifts end to end wherever two fit in one, the cheapest join first."""
        joins: dict[tuple[Shift, Shift], Shift] = {}
        while True:
            pairs = [
                (one, other)
                for one, other in permutations(shifts, 2)
                if one.minutes + other.minutes < 1.5 * self._data.longest
            ]
            for one, other in (pair for pair in pairs if pair not in joins):
                joins[one, other] = settled(self._data, (*one.ways, *other.ways, one.depot))
            best = min(pairs, key=lambda p: joins[p].cost - p[0].cost - p[1].cost, default=None)
            if best is None or joins[best].cost == math.inf:
                return shifts
            shifts = [*(shift for shift in shifts if shift not in best), joins[best]]

    def completed(self, shifts: list[Shift], rows: int) -> list[Shift]:
        """With the jobs that were in no shift, as far as they fit."""
        fleet, bench = self._set_up(shifts, rows)
        for _ in range(1 + 2 * self._problem.jobs // _BATCH):
            self._run(fleet, bench, self._params.coldest)
        return self._best(bench)

    def fewer(self, shifts: list[Shift]) -> list[Shift]:
        """Empties the lightest shift, and raises the penalty of each job that stays left out."""
        while len(shifts) > self._fewest:
            kept = sorted(shifts, key=self.worth)[1:]
            work = sum(min(shift.cost, shift.minutes) for shift in shifts)
            trips = sum(self._data.minutes[s.depot, s.ways[0]] for s in shifts) / len(shifts)
            if work - 2 * trips > _HOPELESS * len(kept) * self._data.longest and not self._is_small:
                break
            fleet, bench = self._set_up(kept, len(kept))
            while (left_out := fleet.shift_of < 0).any():
                if self._progress() >= self._params.fleet_share:
                    return shifts
                bench.penalties[left_out] += 0.3 * self._penalties[left_out]
                self._run(fleet, bench, math.sqrt(self._params.hottest * self._params.coldest))
            shifts = _shifts(fleet)
        return shifts

    def cooled(self, shifts: list[Shift], rows: int) -> list[Shift]:
        params, spent = self._params, self._progress()
        fleet, bench = self._set_up(shifts, rows)
        self.recorder.record(bench.record[0], self._iterations)
        while (progress := self._progress()) < 1:
            done = (progress - spent) / (1 - spent)
            self._run(fleet, bench, params.hottest * (params.coldest / params.hottest) ** done)
            self.recorder.record(bench.record[0], _BATCH)
        return self._best(bench)

    @property
    def _is_small(self) -> bool:
        return self._problem.jobs <= LONG_SHIFT

    def _progress(self) -> float:
        params = self._params
        limits = (
            (self._iterations, params.iterations),
            (time.perf_counter() - self._began[0], params.seconds),
            (time.thread_time() - self._began[1], params.cpu_seconds),
        )
        return max(used / most if most else 1 for used, most in limits if most is not None)

    def _run(self, fleet: Fleet, bench: Bench, temperature: float) -> None:
        anneal(self._data, fleet, bench, _BATCH, temperature * self._scale)
        self._iterations += _BATCH

    def _set_up(self, shifts: Sequence[Shift], rows: int) -> tuple[Fleet, Bench]:
        fleet = fleet_of(self._data, [(*shift.ways, shift.depot) for shift in shifts], rows)
        saved, best = (
            Copy(fleet.ways.copy(), fleet.stops.copy(), fleet.sizes.copy()) for _ in "ab"
        )
        return fleet, Bench(
            saved=saved,
            best=best,
            record=np.array([fleet.costs.sum() + self._penalties[fleet.shift_of < 0].sum()]),
            touched=np.zeros(rows, bool),
            in_hand=np.zeros(self._problem.jobs, np.int64),
            keys=np.zeros(self._problem.jobs),
            gaps=np.zeros(LONG_SHIFT + 1, np.int64),
            penalties=self._penalties.copy(),
            random=self._random,
            removed=float(self._params.removed),
            longest_string=self._params.longest_string,
            blink=float(self._params.blink),
            loop_share=float(self._params.loop_share),
        )

    def _best(self, bench: Bench) -> list[Shift]:
        ways, stops, sizes = bench.best
        rows = [
            np.column_stack([stops[k], ways[k]])[: sizes[k] + 1].ravel() for k in sizes.nonzero()[0]
        ]
        return self.beginning([row[row > 0].tolist() for row in rows])


def _penalties(data: Data, usual: float) -> Floats:
    """For leaving each job out: more than it can add in travel, waiting or spread."""
    trip = float((data.costs[DEPOT] + data.costs[:, DEPOT]).max()) + usual
    wait = min(data.longest, data.windows[:, 0].max() - data.windows[:, 1].min())
    width, worth = np.hypot(*np.ptp(data.points, axis=0)), data.worth.mean()
    spread = worth * (data.spread_cost * width + data.parting_cost)
    return np.asarray(20 * max(trip, wait, spread) * (0.1 + data.worth / worth))


def _shifts(fleet: Fleet) -> list[Shift]:
    fitting = np.flatnonzero((fleet.sizes > 0) & (fleet.costs < math.inf))
    return [shift_at(fleet, row) for row in fitting.tolist()]
