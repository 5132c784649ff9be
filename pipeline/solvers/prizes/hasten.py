"""The repairman's objective: of routes with the same jobs, those on which the prizes wait least.

PyVRP cannot price the time at which a job starts, so it would leave a van idle all morning to save
a minute of driving.
"""

import math
from collections.abc import Sequence

from pipeline.core.arrays import Floats
from pipeline.solvers.prizes.problem import Job, Visit, Worker


def hasten(
    travel: Floats,
    jobs: Sequence[Job],
    workers: Sequence[Worker],
    routes: Sequence[Sequence[Visit]],
    most_passes: int = 4,
) -> list[list[Visit]]:
    """Moves each job to its best place on any route. One left out is taken in if it then fits."""
    rows: list[list[float]] = travel.tolist()

    def waiting(worker: Worker, route: Sequence[Visit]) -> float:
        """Each prize times its start, plus a little for travel; infinite if anything is late."""
        now, here, total = worker.earliest, worker.start, 0.0
        for visit in route:
            job, way = jobs[visit.job], rows[here][visit.place]
            now = max(now + way, job.earliest)
            if now > job.latest + 1e-6:
                return math.inf
            total += job.prize * now + way / 10
            now, here = now + job.duration / worker.pace, visit.place
        home = 0 if worker.end is None or not route else rows[here][worker.end]
        return total + home / 10 if not route or now + home <= worker.latest + 1e-6 else math.inf

    best = [list(route) for route in routes]
    for _ in range(most_passes):
        before = best
        for job in sorted(range(len(jobs)), key=lambda job: -jobs[job].prize):
            without = [[visit for visit in route if visit.job != job] for route in best]
            costs = list(map(waiting, workers, without))
            to_beat = math.inf if without == best else sum(map(waiting, workers, best)) - 1e-6
            for index, route in enumerate(without):
                others = sum(costs[:index] + costs[index + 1 :])
                for position in range(len(route) + 1):
                    for place in jobs[job].places:
                        tried = [*route[:position], Visit(job, place), *route[position:]]
                        if (cost := others + waiting(workers[index], tried)) < to_beat:
                            best, to_beat = [*without[:index], tried, *without[index + 1 :]], cost
        if best == before:
            break
    return best
