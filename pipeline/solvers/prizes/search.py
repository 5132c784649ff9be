"""Many short runs of PyVRP's iterated local search, which beat one long run.

A search for prize alone wanders, because most moves leave the prize as it is. So each round first
puts a price on time, which keeps routes tight enough to take in more jobs, then lifts it.
"""

import random
import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.search import NeighbourhoodParams

from pipeline.core.arrays import Floats
from pipeline.core.search import Recorder, Searched
from pipeline.solvers.prizes.model import Model
from pipeline.solvers.prizes.params import PrizeParams
from pipeline.solvers.prizes.problem import Job, Visit, Worker


def collect_prizes(
    travel: Floats,
    jobs: Sequence[Job],
    workers: Sequence[Worker],
    *,
    iterations: int,
    seed: int = 0,
    start_from: Sequence[Sequence[Visit]] = (),
    deadline: float | None = None,
) -> list[list[Visit]]:
    """The routes of `search_prizes`."""
    return search_prizes(
        travel,
        jobs,
        workers,
        iterations=iterations,
        seed=seed,
        start_from=start_from,
        deadline=deadline,
    ).result


def search_prizes(
    travel: Floats,
    jobs: Sequence[Job],
    workers: Sequence[Worker],
    *,
    iterations: int,
    seed: int = 0,
    start_from: Sequence[Sequence[Visit]] = (),
    deadline: float | None = None,
    params: PrizeParams | None = None,
) -> Searched[list[list[Visit]]]:
    """Each worker's visits in order. `travel` is infinite where there is no way.

    Among routes of equal prize, less travel wins. The result is no worse than `start_from`, if that
    is feasible. It repeats for a seed unless `deadline`, a `time.time()` value, cuts it short.
    The statistics follow the prize left uncollected.
    """
    params, recorder, model = params or PrizeParams(), Recorder(), Model(travel, jobs, workers)
    if not model.visits:
        return recorder.finish([[] for _ in workers])
    data, chance = model.data(), random.Random(seed)
    best = model.solution(data, start_from)
    per_round = min(params.longest_round, params.iterations_per_visit * len(model.visits))
    for done in range(0, iterations, per_round):
        if _is_past(deadline):
            break
        length = min(per_round, iterations - done)
        rate = (best.prizes() or model.total_prize / 2) / model.working_ticks
        price = round(rate * chance.uniform(params.lowest_price, params.highest_price))
        priced = data.replace(
            vehicle_types=[kind.replace(unit_duration_cost=price) for kind in data.vehicle_types()]
        )
        start = model.solution(priced, _random_start(model, chance) if done else start_from)
        stop = _Stop(int(length * params.priced_share), deadline)
        found = _search(priced, start, stop, rate, params.priced_penalty, params, chance)
        start = model.solution(data, model.routes(found))
        stop = _Stop(int(length * (1 - params.priced_share)), deadline)
        found = _search(data, start, stop, rate, params.highest_penalty, params, chance)
        best = min(best, found, key=lambda solution: solution.distance() - solution.prizes())
        taken = {visit.job for route in model.routes(best) for visit in route}
        recorder.record(sum(job.prize for k, job in enumerate(jobs) if k not in taken), length)
    return recorder.finish(model.routes(best))


def _random_start(model: Model, chance: random.Random) -> list[list[Visit]]:
    """At most one job for each worker, so that each round grows from somewhere else."""
    visits = {visit.job: visit for visit in chance.sample(model.visits, len(model.visits))}
    return [[visit] for visit in visits.values()][: len(model.workers)]


def _is_past(deadline: float | None) -> bool:
    return deadline is not None and time.time() >= deadline


@dataclass
class _Stop:
    iterations: int
    deadline: float | None

    def __call__(self, best_cost: float) -> bool:
        self.iterations -= 1
        return self.iterations < 0 or _is_past(self.deadline)


@dataclass
class _Penalties(pyvrp.PenaltyParams):
    """PyVRP starts halfway to the highest penalty, which a short run never comes down from."""

    first: float = 1

    def midpoint_penalties(self, data: pyvrp.ProblemData) -> tuple[list[float], float, float]:
        return [], self.first, self.first


def _search(
    data: pyvrp.ProblemData,
    start: pyvrp.Solution,
    stop: _Stop,
    rate: float,
    strictness: float,
    params: PrizeParams,
    chance: random.Random,
) -> pyvrp.Solution:
    """A tick of lateness first costs `strictness` times `rate`, the prize collected per tick."""
    tuning = pyvrp.SolveParams(
        ils=pyvrp.IteratedLocalSearchParams(history_length=params.history),
        neighbourhood=NeighbourhoodParams(num_neighbours=params.neighbours),
        penalty=_Penalties(
            solutions_between_updates=25,
            penalty_increase=1.25,
            penalty_decrease=0.85,
            target_feasible=0.4,
            min_penalty=rate / 100,
            max_penalty=rate * params.highest_penalty,
            first=rate * strictness,
        ),
    )
    with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
        return pyvrp.solve(
            data,
            stop,
            chance.getrandbits(31),
            collect_stats=False,
            params=tuning,
            initial_solution=start,
        ).best
