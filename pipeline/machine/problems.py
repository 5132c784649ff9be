"""Puts a garage's jobs to the search as numbers, and reads its answer back."""

import math
from collections.abc import Sequence

import numpy as np

from pipeline.core.arrays import Floats
from pipeline.core.units import to_km, travel_minutes
from pipeline.machine.garage import SAFETY_MINUTES, Garage
from pipeline.machine.jobs import ANY_TIME, Job, Round, Sweep, points_of
from pipeline.machine.stops import Stop
from pipeline.solvers.arc_routing import ArcProblem, Shift

_NO_WAY_METRES = 1e7


class Numbered:
    """`earlier` rounds may hold only these jobs. Their stops are among those on offer."""

    def __init__(self, garage: Garage, jobs: Sequence[Job], earlier: Sequence[Round] = ()) -> None:
        self._garage, self._jobs = garage, jobs
        used = [call for each in earlier for call in each.calls if isinstance(call, Stop)]
        self._stops = list(dict.fromkeys([*garage.facilities.near(points_of(jobs)), *used]))
        self._sweeps = [Sweep(job, way) for job in jobs for way in range(len(job.ends))]
        self._calls: list[Sweep | Stop] = [*self._stops, *self._sweeps]
        self._ways = {call: way for way, call in enumerate(self._calls, 1)}
        self._firsts = np.cumsum([1 + len(self._stops), *(len(job.ends) for job in jobs)])
        self.problem = self._problem()

    def ways_of(self, calls: Sequence[Sweep | Stop]) -> list[int]:
        return [self._ways[call] for call in calls]

    def round_of(self, shift: Shift) -> Round:
        calls = tuple(self._calls[way - 1] for way in shift.ways)
        return Round(calls, shift.cost, shift.minutes, shift.leaves, shift.break_before)

    def _problem(self) -> ArcProblem:
        machine, jobs = self._garage.machine, self._jobs
        costs, minutes = self._travel()
        self._price_leaving_streets(costs)
        work = [0, *map(self._minutes_at, self._stops), *(job.minutes for job, _ in self._sweeps)]
        windows = np.array([job.window for job in jobs], float) - [0, SAFETY_MINUTES]
        return ArcProblem(
            costs=costs,
            minutes=minutes,
            work=np.array(work),
            first_ways=self._firsts,
            loads=np.array([(job.debris_m3, job.water_litres) for job in jobs]),
            capacity=(machine.hopper_limit_m3 or math.inf, machine.water_litres or math.inf),
            stops=[stop.clears for stop in self._stops],
            ends_empty=self._garage.facilities.tip is not None,
            longest=machine.shift_minutes - SAFETY_MINUTES,
            break_minutes=machine.break_minutes,
            windows=None if all(job.window == ANY_TIME for job in jobs) else windows,
            fewest_shifts=True,
            worth=np.array([to_km(job.metres) + 1e-6 for job in jobs]),
            points=points_of(jobs) * to_km(1),
            spread_cost=machine.territory_seconds / 60,
        )

    def _travel(self) -> tuple[Floats, Floats]:
        """Costs and minutes between all ways."""
        roads, home = self._garage.roads, self._garage.facilities.home
        firsts, lasts = zip(*(job.ends[way] for job, way in self._sweeps), strict=True)
        exits = [home.exit, *(stop.halts[-1].exit for stop in self._stops), *lasts]
        entries = [home.entry, *(stop.halts[0].entry for stop in self._stops)]
        costs, minutes = (
            travel_minutes(
                np.hstack(parts).clip(0, _NO_WAY_METRES), self._garage.machine.driving_kmh
            )
            for parts in zip(
                roads.to_ends(exits, entries), roads.to_starts(exits, firsts), strict=True
            )
        )
        return costs, minutes

    def _minutes_at(self, stop: Stop) -> float:
        machine, first, last = self._garage.machine, stop.halts[0], stop.halts[-1]
        minutes = sum(halt.minutes(machine) for halt in stop.halts)
        if first is last:
            return minutes
        metres = float(self._garage.roads.to_ends([first.exit], [last.entry])[1][0, 0])
        return minutes + travel_minutes(metres, machine.driving_kmh)

    def _price_leaving_streets(self, costs: Floats) -> None:
        price, firsts = self._garage.machine.leave_street_seconds / 60, self._firsts.tolist()
        starting = {(job.kerbs[0], job.window): k for k, job in enumerate(self._jobs)}
        for k, job in enumerate(self._jobs):
            onward = {starting.get((kerb, job.window), k) for kerb in job.straight_on} - {k}
            if onward:
                rows = costs[firsts[k] : firsts[k + 1]]
                rows += price
                for other in onward:
                    rows[:, firsts[other] : firsts[other + 1]] -= price
