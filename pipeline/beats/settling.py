"""The two uses of moving borders: to do without a beat, and to improve those that are left."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from pipeline.beats.borders import Borders
from pipeline.beats.diving import Problem
from pipeline.beats.goal import evenest
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.shapes import measure
from pipeline.beats.windows import neighbouring
from pipeline.model.budget import Budget

_SQUEEZING_TEMPERATURE = 0.04
_SQUEEZING_UNEVEN = 12
_SQUEEZING_IDLE = 20
_SQUEEZING_PRICE = 3
_SETTLING_PASSES = ((0.12, 4, 0.8), (0.04, 30, 0.12), (0.015, 200, 0.08))
"""The first temperature, the lowest price of an overrun, and the share of the budget."""
_COLDEST = 0.006
_FULLEST = 0.992
"""No search fills shifts better than this, so it is not tried."""
_FULLEST_TO_RETRY = 0.96
_FAIR_TRIAL_SWEEPS = 150
_HOPELESS_OVERRUN_PER_BEAT, _FEW_BEATS = 0.002, 40
"""A squeeze that works passes on nearly all of the excess early, then hunts for the last of it."""


def eliminate_beats(problem: Problem) -> list[Segment]:
    """Merge the shortest beat into a neighbour and pass on the excess, while that works."""
    territory, segments = problem.territory, list[Segment]()
    for group in _connected_groups(territory, problem.start):
        failures = 0
        while failures < problem.budget.squeezes:
            fewer = _without_one(territory, group, problem.budget.branch(failures), failures)
            group, failures = (fewer, 0) if fewer else (group, failures + 1)
        segments += group
    return segments


def settle(problem: Problem) -> list[Segment]:
    """A partition with the same sweepers that is no worse than the start."""
    budget, best = problem.budget, list(problem.start)
    # Very full beats may never all fit again once loosened, so a gentler pass follows the bold one.
    for hottest, lowest_price, share in _SETTLING_PASSES:
        borders = Borders(problem.territory, best, problem.goal, lowest_price, budget.seed)
        sweeps = round(budget.border_sweeps * share)
        for step in range(sweeps):
            if budget.is_spent():
                break
            borders.sweep(hottest * (_COLDEST / hottest) ** (step / sweeps), 1 + 3 * step / sweeps)
        best = borders.best() or best
    return best


def _without_one(
    territory: PartitionProblem, group: list[Segment], budget: Budget, attempt: int
) -> list[Segment] | None:
    work = sum(territory.sweeping[list(segment.units)].sum() for segment in group)
    least = work + sum(territory.walking[list(segment.units)].sum() for segment in group)
    fullest = _FULLEST_TO_RETRY if attempt else _FULLEST
    if least > (len(group) - 1) * territory.sweepers.max_minutes * fullest or budget.is_spent():
        return None
    # Standard sweepers go first, since they may be ones who would have to be hired.
    ranked = sorted(range(len(group)), key=lambda k: (group[k].kind > 0, group[k].minutes))
    alike = [k for k in ranked if (group[k].kind > 0) == (group[ranked[0]].kind > 0)]
    gone = alike[attempt % len(alike)]
    host = min(sorted(neighbouring(territory, group)[gone]), key=lambda k: group[k].minutes)
    merged = measure(territory, group[gone].units + group[host].units, group[host].kind)
    start = [merged, *(segment for k, segment in enumerate(group) if k not in (gone, host))]
    used = Counter(segment.kind for segment in start)
    quotas = [used[kind] for kind in range(len(territory.paces))]
    goal = evenest(territory.sweepers, quotas, least / len(start), _SQUEEZING_UNEVEN)
    goal = replace(goal, idle=_SQUEEZING_IDLE)
    borders = Borders(territory, start, goal, _SQUEEZING_PRICE, budget.seed)
    sweeps, least_overrun = budget.border_sweeps * 3 // 5, borders.overrun
    hopeless = _HOPELESS_OVERRUN_PER_BEAT * max(len(start), _FEW_BEATS)
    for step in range(sweeps):
        is_stuck = step >= max(_FAIR_TRIAL_SWEEPS, sweeps // 4) and least_overrun > hopeless
        if borders.has_fitted or is_stuck or budget.is_spent():
            break
        borders.sweep(_SQUEEZING_TEMPERATURE)
        least_overrun = min(least_overrun, borders.overrun)
    return borders.best()


def _connected_groups(
    territory: PartitionProblem, segments: Sequence[Segment]
) -> list[list[Segment]]:
    touching, unseen = neighbouring(territory, segments), set(range(len(segments)))
    groups = []
    while unseen:
        group = [min(unseen)]
        unseen.remove(group[0])
        for member in group:  # grows breadth first
            group += sorted(touching[member] & unseen)
            unseen -= touching[member]
        groups.append([segments[k] for k in group])
    return groups
