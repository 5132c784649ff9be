"""Puts a garage's jobs to the search as numbers, and reads its answer back."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from pipeline.core.arcs import opposite
from pipeline.core.arrays import Floats, Ints
from pipeline.core.units import to_km, travel_minutes
from pipeline.machine.garage import SAFETY_MINUTES, Garage
from pipeline.machine.jobs import ANY_TIME, Job, Round, Sweep, points_of
from pipeline.machine.stops import Halt, Stop
from pipeline.routing.hubs import fill_gaps
from pipeline.solvers.arc_routing import ArcProblem, Shift
from pipeline.solvers.bisection import bisect

_NO_WAY_METRES = 1e7
_EXACT_ENTRIES = 40_000
_FEWEST_NEAREST = 100
"""In a large table, paths are found only to each job's nearest, which is where it goes next."""
_HUBS = 6
_PARTED_AS_KM = 3
"""A kerb whose other side is another machine's counts as so much further from its territory."""


class Numbered:
    """`earlier` shifts may hold only these jobs. They cost no more here than they did before.

    `homes` gives each its own start. New shifts have the first, or else the garage's.
    """

    def __init__(
        self,
        garage: Garage,
        jobs: Sequence[Job],
        earlier: Sequence[Sequence[Sweep | Stop]] = (),
        homes: Sequence[Halt] = (),
    ) -> None:
        self._garage, self._jobs = garage, jobs
        self._homes = list(dict.fromkeys(homes)) or [garage.facilities.home]
        used = [call for calls in earlier for call in calls if isinstance(call, Stop)]
        self._stops = list(dict.fromkeys([*garage.facilities.near(points_of(jobs)), *used]))
        self._sweeps = [Sweep(job, way) for job in jobs for way in range(len(job.ends))]
        self._calls: list[Sweep | Stop] = [*self._stops, *self._sweeps]
        self._ways = {call: way for way, call in enumerate(self._calls, len(self._homes))}
        first = len(self._homes) + len(self._stops)
        self._firsts = np.cumsum([first, *(len(job.ends) for job in jobs)])
        self.start = [[self._ways[call] for call in calls] for calls in earlier]
        """The ways of the earlier shifts."""
        for ways, home in zip(self.start, homes, strict=False):
            ways.append(self._homes.index(home))
        self.problem = self._problem()

    def round_of(self, shift: Shift) -> Round:
        calls = tuple(self._calls[way - len(self._homes)] for way in shift.ways)
        home = self._homes[shift.depot]
        return Round(calls, shift.cost, shift.minutes, shift.leaves, shift.break_before, home)

    def _problem(self) -> ArcProblem:
        machine, jobs = self._garage.machine, self._jobs
        costs, minutes = self._travel()
        self._price_leaving_streets(costs)
        work = [0.0] * len(self._homes) + [self._minutes_at(stop) for stop in self._stops]
        work += [job.minutes for job, _ in self._sweeps]
        windows = np.array([job.window for job in jobs], float) - [0, SAFETY_MINUTES]
        return ArcProblem(
            costs=costs,
            minutes=minutes,
            work=np.array(work),
            first_ways=self._firsts,
            loads=np.array([(job.debris_m3, job.water_litres) for job in jobs]),
            capacity=(machine.hopper_limit_m3 or math.inf, machine.water_litres or math.inf),
            depots=len(self._homes),
            stops=[stop.clears for stop in self._stops],
            ends_empty=self._garage.facilities.tip is not None,
            longest=machine.shift_minutes - SAFETY_MINUTES,
            break_minutes=machine.break_minutes,
            windows=None if all(job.window == ANY_TIME for job in jobs) else windows,
            fewest_shifts=True,
            worth=np.array([to_km(job.metres) + 1e-6 for job in jobs]),
            points=points_of(jobs) * to_km(1),
            spread_cost=machine.territory_seconds / 60,
            partners=self._across_the_street(),
            parting_cost=machine.territory_seconds / 60 * _PARTED_AS_KM,
        )

    def _across_the_street(self) -> Ints:
        jobs = list(enumerate(self._jobs))
        owner = {(kerb, job.window): k for k, job in jobs for kerb in job.kerbs.values()}
        return np.array([owner.get((opposite(job.kerbs[0]), job.window), k) for k, job in jobs])

    def _travel(self) -> Floats:
        """Costs and minutes between all ways. Between far jobs, both may be overstated."""
        roads, homes = self._garage.roads, self._homes
        firsts, lasts = zip(*(job.ends[way] for job, way in self._sweeps), strict=True)
        exits = [halt.exit for halt in (*homes, *(s.halts[-1] for s in self._stops))] + [*lasts]
        entries = [halt.entry for halt in (*homes, *(s.halts[0] for s in self._stops))]
        stops, tables = len(entries), np.full((2, len(exits), len(exits)), math.inf)
        tables[:, :, :stops] = roads.to_ends(exits, entries)
        nearest = max(_FEWEST_NEAREST, _EXACT_ENTRIES // len(lasts))
        roads.write_starts(tables, range(stops, len(exits)), lasts, firsts, nearest)
        driven = (pair for ways in self.start for pair in pairwise(ways) if min(pair) >= stops)
        exact = [*range(stops), *(a for a, b in driven if tables[0, a, b] == math.inf)]
        roads.write_starts(tables, exact, [exits[way] for way in exact], firsts)
        if nearest < len(firsts):
            fill_gaps(tables, *self._by_hubs(lasts, firsts))
        tables.clip(0, _NO_WAY_METRES, out=tables)
        tables *= travel_minutes(1, self._garage.machine.driving_kmh)
        return tables

    def _by_hubs(self, lasts: Sequence[int], firsts: Sequence[int]) -> tuple[Floats, Floats]:
        """Costs to a few states and on from them. No cheapest path's metres exceed their sum."""
        roads, points = self._garage.roads, points_of(job for job, _ in self._sweeps)
        hubs = [
            lasts[part[np.hypot(*(points[part] - points[part].mean(axis=0)).T).argmin()]]
            for part in bisect(points, np.ones(len(points)), _HUBS)
        ]
        return roads.to_ends(lasts, hubs)[0].T, roads.to_starts(hubs, firsts)[0]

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
