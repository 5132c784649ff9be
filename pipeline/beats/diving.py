"""Solves a partition by column generation, fixing the surest segments and pricing again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.beats.goal import Goal
from pipeline.beats.master import Master, best_partition
from pipeline.beats.params import USUAL, BeatParams, DiveParams
from pipeline.beats.pricing import price
from pipeline.beats.problem import PartitionProblem, Segment, renumber
from pipeline.beats.shapes import measure
from pipeline.core.arrays import Floats
from pipeline.model.budget import Budget


@dataclass(frozen=True)
class Problem:
    """What any of the beat searches is given."""

    territory: PartitionProblem
    goal: Goal
    budget: Budget
    start: Sequence[Segment] = ()
    params: BeatParams = USUAL


@dataclass(frozen=True)
class _Relaxation:
    pool: list[Segment]
    """Most used first, then by reduced cost."""
    used: Floats
    duals: Floats


def solve(problem: Problem) -> list[Segment]:
    """A partition that is no worse than the problem's `start`, where it has one."""
    territory, goal, budget = problem.territory, problem.goal, problem.budget
    random = np.random.default_rng(budget.seed)
    singles = [measure(territory, [unit]) for unit in range(len(territory))]
    pool = [*singles, *problem.start]
    root = _relax(problem, pool, _fair_duals(territory, goal), budget.pricing_rounds, random)
    best = _dive(problem, root, random)
    if problem.start:
        best = min(list(problem.start), best, key=goal.total)
        if not budget.is_spent():
            columns, nodes = problem.params.dive.mip_columns, problem.params.dive.mip_nodes
            best = best_partition(len(territory), goal, root.pool[:columns], best, nodes)
    return best


def _fair_duals(territory: PartitionProblem, goal: Goal) -> Floats:
    """A first guess at what units are worth, which spares the early rounds their wild swings."""
    if goal.per_missing_beat:
        return np.concatenate([np.zeros(len(territory)), np.ones(len(goal.quotas)) * 3])
    return np.concatenate([territory.work(0) / goal.shift * 1.15, np.zeros(len(goal.quotas))])


def _relax(
    problem: Problem,
    pool: Sequence[Segment],
    duals: Floats,
    rounds: int,
    random: np.random.Generator,
) -> _Relaxation:
    territory, goal, budget = problem.territory, problem.goal, problem.budget
    units, smoothing = len(territory), problem.params.dive.smoothing
    master = Master(units, goal)
    master.add(pool)
    for step in range(1 if budget.is_spent() else rounds):
        if step:
            latest = master.relax()[2]
            duals = smoothing * duals + (1 - smoothing) * latest
        for kind, quota in enumerate(goal.quotas):
            if quota or kind == 0:
                worth = duals[:units], duals[units + kind]
                master.add(price(territory, goal, kind, *worth, budget.beam, random))
    used, reduced_costs, latest = master.relax()
    order = np.lexsort((reduced_costs, -used.round(6)))
    return _Relaxation(
        [master.pool[k] for k in order], used[order], smoothing * duals + (1 - smoothing) * latest
    )


def _dive(problem: Problem, relaxed: _Relaxation, random: np.random.Generator) -> list[Segment]:
    fixed = _surest(relaxed, problem.goal, problem.params.dive)
    taken = {unit for segment in fixed for unit in segment.units}
    left = [unit for unit in range(len(problem.territory)) if unit not in taken]
    if not left:
        return fixed
    quotas = tuple(problem.goal.deviations(fixed)[1:])
    goal = replace(problem.goal, quotas=quotas)
    rest = replace(problem, territory=problem.territory.part(left), goal=goal, start=())
    free = [segment for segment in relaxed.pool if taken.isdisjoint(segment.units)]
    kept = problem.params.dive.pool_per_unit * len(left)
    pool = free[:kept] + [segment for segment in free[kept:] if len(segment.units) == 1]
    duals = relaxed.duals[[*left, *range(len(problem.territory), len(relaxed.duals))]]
    pool = renumber(pool, {unit: number for number, unit in enumerate(left)})
    rounds = max(1, problem.budget.pricing_rounds // 4)
    return fixed + renumber(_dive(rest, _relax(rest, pool, duals, rounds, random), random), left)


def _surest(relaxed: _Relaxation, goal: Goal, params: DiveParams) -> list[Segment]:
    """Segments that do not overlap: those used whole, and at least a few of the most used."""
    wanted = max(1, round(relaxed.used.sum() * params.fixed_at_once))
    quotas, taken, fixed = list(goal.quotas), set[int](), list[Segment]()
    chosen = [(s, used) for s, used in zip(relaxed.pool, relaxed.used, strict=True) if used > 1e-6]
    # A short segment is often used only for want of a better one, which later pricing will find.
    shortest = params.short_share * max(segment.minutes for segment, _ in chosen)
    for segment, used in chosen:
        if segment.minutes < shortest or (used < 0.99 and len(fixed) >= wanted):
            continue
        if taken.isdisjoint(segment.units) and (segment.kind == 0 or quotas[segment.kind]):
            fixed.append(segment)
            taken.update(segment.units)
            quotas[segment.kind] -= 1
    return fixed
