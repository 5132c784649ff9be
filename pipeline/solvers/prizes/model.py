"""The problem in PyVRP's terms: whole ticks, and a client for each place of each job."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvrp
from numpy.typing import NDArray

from pipeline.core.arrays import Floats
from pipeline.solvers.prizes.problem import Job, Visit, Worker


class Model:
    def __init__(self, travel: Floats, jobs: Sequence[Job], workers: Sequence[Worker]) -> None:
        self._travel, self._jobs, self.workers = travel, jobs, workers
        self._horizon = max((worker.latest for worker in workers), default=0)
        self.visits = [
            Visit(index, place)
            for index, job in enumerate(jobs)
            if workers and job.prize > 0 and job.earliest <= min(job.latest, self._horizon)
            for place in job.places
        ]
        self._ticks = 10.0 ** (5 - math.floor(math.log10(max(self._horizon, 1))))
        prizes = [job.prize for job in jobs if job.prize > 0] or [1]
        self.working_ticks = max(1, sum(self._down(max(0, w.latest - w.earliest)) for w in workers))
        # A hundredth of the smallest prize outweighs all travel, as far as 64 bits allow.
        self._per_prize = self.working_ticks / max(min(prizes) / 100, sum(prizes) / 1e6)
        self.total_prize = self._per_prize * sum(prizes)

    def _down(self, moment: float) -> int:
        return math.floor(min(moment, self._horizon) * self._ticks + 1e-6)

    def _up(self, times: Floats) -> NDArray[np.int64]:
        """Rounded up, so that what fits in ticks fits in fact."""
        capped = np.minimum(times, 2 * self._horizon + 1)
        return np.ceil(capped * self._ticks - 1e-6).astype(np.int64)

    def data(self) -> pyvrp.ProblemData:
        """Worker `w` starts at depot `2w` and ends at depot `2w + 1`."""
        ends = [place for worker in self.workers for place in (worker.start, worker.end)]
        places = [place or 0 for place in ends] + [visit.place for visit in self.visits]
        work = np.array([0] * len(ends) + [self._jobs[visit.job].duration for visit in self.visits])

        profiles: dict[object, int] = {}
        costs, durations, vehicles = list[Any](), list[Any](), []  # PyVRP mistypes its matrices
        for index, worker in enumerate(self.workers):
            matrix = self._travel if worker.travel is None else worker.travel
            key = (id(matrix), worker.pace, *worker.tolls.items())
            if key not in profiles:
                profiles[key] = len(profiles)
                travel = matrix[np.ix_(places, places)].astype(float)
                travel[:, [depot for depot, place in enumerate(ends) if place is None]] = 0
                tolls = [0] * len(ends) + [worker.tolls.get(v.job, 0) for v in self.visits]
                costs.append(self._up(travel) + (np.array(tolls) * self._per_prize).astype(int))
                durations.append(self._up(travel + work[:, None] / worker.pace))
                np.fill_diagonal(costs[-1], 0)
                np.fill_diagonal(durations[-1], 0)
            latest = self._down(worker.latest)
            earliest = min(latest, int(self._up(np.array(worker.earliest))))
            vehicles.append(
                pyvrp.VehicleType(
                    start_depot=2 * index, end_depot=2 * index + 1, tw_early=earliest,
                    tw_late=latest, profile=profiles[key],
                )
            )  # fmt: skip
        clients, groups = self._clients(first_location=len(ends))
        return pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in places], clients,
            [pyvrp.Depot(index) for index in range(len(ends))], vehicles, costs, durations, groups,
        )  # fmt: skip

    def _clients(self, first_location: int) -> tuple[list[pyvrp.Client], list[pyvrp.ClientGroup]]:
        clients: list[pyvrp.Client] = []
        groups: list[pyvrp.ClientGroup] = []
        for index, visit in enumerate(self.visits):
            job, group = self._jobs[visit.job], None
            if len(job.places) > 1:
                if index == 0 or self.visits[index - 1].job != visit.job:
                    members = list(range(index, index + len(job.places)))
                    groups.append(pyvrp.ClientGroup(members, required=False))
                group = len(groups) - 1
            earliest = int(self._up(np.array(job.earliest)))
            clients.append(
                pyvrp.Client(
                    first_location + index, tw_early=earliest,
                    tw_late=max(earliest, self._down(job.latest)),
                    prize=round(job.prize * self._per_prize), required=False, group=group,
                )
            )  # fmt: skip
        return clients, groups

    def solution(
        self, data: pyvrp.ProblemData, routes: Sequence[Sequence[Visit]]
    ) -> pyvrp.Solution:
        """The feasible ones of these routes, so that the search always holds a valid answer."""
        client = {visit: index for index, visit in enumerate(self.visits)}
        known = [[client[visit] for visit in route if visit in client] for route in routes]
        built = [pyvrp.Route(data, route, worker) for worker, route in enumerate(known) if route]
        return pyvrp.Solution(data, [route for route in built if route.is_feasible()])

    def routes(self, solution: pyvrp.Solution) -> list[list[Visit]]:
        routes: list[list[Visit]] = [[] for _ in self.workers]
        for route in solution.routes():
            routes[route.vehicle_type()] = [self.visits[a.idx] for a in route if a.is_client()]
        return routes
