"""Finds a timetable: the shortest day first, then the least waiting."""

import math
import random
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

from pydantic import Field

from pipeline.core.parallel import cores
from pipeline.core.search import Params, Recorder, Searched
from pipeline.solvers.jobshop import tabu
from pipeline.solvers.jobshop.queueing import first_come_first_served
from pipeline.solvers.jobshop.shop import Shop, Starts


class TimetableParams(Params):
    seconds: float | None = Field(default=None, gt=0)
    """On the clock, using every core. Unset, `work` ends the search, and a seed has one result."""
    work: float = Field(default=1, gt=0)
    """In CP-SAT's deterministic seconds."""
    least_waiting: bool = True
    round_steps: int = Field(default=10_000_000, ge=1)
    """A round of tabu search makes this many moves, over the number of operations."""
    tenure: int = Field(default=4, ge=1)
    """A move may not be undone for this many iterations, or up to twice as many."""
    worse_share: float = Field(default=0.003, ge=0, le=1)
    """How much longer than the best an order that a round starts from may be."""
    seed: int = Field(default=0, ge=0, lt=2**31)


@dataclass(frozen=True)
class Timetable:
    starts: Starts | None
    """None where nothing was found that keeps every limit."""
    is_proven: bool
    """That no day is shorter, or with no `starts`, that nothing fits."""


_ROUNDS = ((0.03, 0.1), (0.72, 0.1))
"""Shares of the time, for tabu search and then the engine. Most shops are proven in the first."""


def search_timetable(shop: Shop, params: TimetableParams | None = None) -> Searched[Timetable]:
    """Never longer than first come, first served, where that keeps every limit."""
    from pipeline.solvers.jobshop import engine

    params, recorder = params or TimetableParams(), Recorder()
    hint = first_come_first_served(shop)
    if not any(hint):
        return recorder.finish(Timetable(hint, is_proven=True))
    best, is_proven = hint if shop.keeps_limits(hint) else None, False
    whole = (params.seconds or params.work) * (0.7 if params.least_waiting else 1)

    def limit(amount: float) -> engine.Limit:
        return engine.Limit(amount, params.seconds is not None, cores(), params.seed)

    for tabu_share, engine_share in _ROUNDS:
        if tabu.suits(shop):
            hint = _by_tabu_search(shop, best or hint, whole * tabu_share, params, recorder)
            best = hint if shop.keeps_limits(hint) else best
        else:
            engine_share += tabu_share
        answer = engine.shortest(shop, best or hint, limit(whole * engine_share))
        best, is_proven = answer.starts or best, answer.is_proven
        recorder.record(shop.makespan(best) if best else math.inf)
        if is_proven:
            break
    if best and params.least_waiting:
        calmer = engine.with_least_waiting(shop, best, limit(whole * 0.4)).starts
        best = min(calmer or best, best, key=shop.waiting)
    return recorder.finish(Timetable(best, is_proven))


def _by_tabu_search(
    shop: Shop, starts: Starts, amount: float, params: TimetableParams, recorder: Recorder
) -> Starts:
    """Rounds that each go on from a good order. A unit of work is ten rounds on one core."""
    count = sum(map(len, starts))
    iterations = min(params.round_steps // count, count**2) + 1
    deadline = time.perf_counter() + amount

    def run(number: int) -> tuple[Starts, int]:
        chance = random.Random(f"{params.seed} {number} {amount}")
        best = current = starts
        rounds = 0
        while time.perf_counter() < deadline if params.seconds else rounds < 10 * amount:
            shaken = _shaken(shop, current, chance) if rounds else current
            found = tabu.reordered(shop, shaken, iterations, params.tenure, chance.getrandbits(31))
            best, rounds = min(found, best, key=shop.makespan), rounds + 1
            if shop.makespan(found) <= shop.makespan(best) * (1 + params.worse_share):
                current = found
        return best, rounds

    with ThreadPoolExecutor(cores()) as pool:
        runs = list(pool.map(run, range(cores() if params.seconds else 1)))
    best = min((found for found, _ in runs), key=shop.makespan)
    recorder.record(shop.makespan(best), iterations * sum(rounds for _, rounds in runs))
    return best


def _shaken(shop: Shop, starts: Starts, chance: random.Random) -> Starts:
    """Times that stand only for an order: one job is moved through the others."""
    number, reach = chance.randrange(len(starts)), shop.makespan(starts) // 8 + 1
    shift = chance.randint(-reach, reach)
    return [[start + shift * (n == number) for start in own] for n, own in enumerate(starts)]
