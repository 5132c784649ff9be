"""Shares a territory among beats: first as few as possible, then even and compact."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from pipeline.beats.diving import Problem, solve
from pipeline.beats.goal import Goal, evenest, fewest
from pipeline.beats.packing import pack
from pipeline.beats.params import USUAL, BeatParams
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.settling import eliminate_beats, settle
from pipeline.beats.shapes import measure
from pipeline.beats.windows import improve
from pipeline.core.parallel import cores
from pipeline.core.search import Recorder, Searched
from pipeline.model.budget import Budget

_FEW_BEATS = 4
"""So few can be packed fuller than `EliminationParams.fullest`."""


def search_fewest(problem: Problem) -> Searched[list[Segment]]:
    """As few beats as can be found, from `problem.start` if it has one.

    The statistics are the best run's, in sweeps and beats.
    """
    segments, recorder = _best_run(_fewest, problem)
    return recorder.finish(segments)


def search_evenest(problem: Problem) -> Searched[list[Segment]]:
    """The beats of `problem.start`, improved. The statistics are in sweeps and the goal's cost."""
    budget, params = problem.budget, problem.params
    segments, recorder = _best_run(settle, replace(problem, budget=budget.share(0.7)))
    # The set-partition model does not know what a shared block costs in walking.
    for step in range(0 if problem.territory.sides else budget.window_rounds):
        size, own = params.settling.window_beats, budget.branch(100 + step)
        segments = improve(problem.territory, segments, problem.goal, size, own, params)
        recorder.record(problem.goal.total(segments), 0)
    return recorder.finish(segments)


def fewest_beats(
    territory: PartitionProblem, quotas: Sequence[int], budget: Budget, params: BeatParams = USUAL
) -> list[Segment]:
    """`quotas` gives the beats that the sweepers of each kind can take."""
    goal = fewest(territory.sweepers, quotas)
    return search_fewest(Problem(territory, goal, budget, params=params)).result


def polish(
    territory: PartitionProblem,
    segments: Sequence[Segment],
    budget: Budget,
    uneven: float | None = None,
    params: BeatParams = USUAL,
) -> list[Segment]:
    """The same number of beats, made more alike in length and more compact."""
    used = Counter(segment.kind for segment in segments)
    quotas = [used[kind] for kind in range(len(territory.paces))]
    usual = sum(segment.minutes for segment in segments) / len(segments)
    uneven = params.settling.uneven if uneven is None else uneven
    goal = evenest(territory.sweepers, quotas, usual, uneven)
    return search_evenest(Problem(territory, goal, budget, segments, params)).result


def spread(
    territory: PartitionProblem,
    segments: Sequence[Segment],
    quotas: Sequence[int],
    budget: Budget,
    params: BeatParams = USUAL,
) -> list[Segment]:
    """An even share for each of more sweepers than the fewest `segments` need."""
    usual = sum(segment.minutes for segment in segments) / sum(quotas)
    uneven = params.settling.uneven_for_fixed_staff
    goal = evenest(territory.sweepers, quotas, usual, uneven)
    fresh = solve(Problem(territory, goal, budget, params=params))
    best = min((_split_up(territory, s, goal) for s in (segments, fresh)), key=goal.total)
    return polish(territory, best, budget, uneven, params)


def _best_run(
    search: Callable[[Problem, Recorder], list[Segment]], problem: Problem
) -> tuple[list[Segment], Recorder]:
    count, threads = problem.budget.runs, min(cores(), problem.budget.runs)

    def run(number: int) -> tuple[list[Segment], Recorder]:
        turns_left, recorder = math.ceil(count / threads) - number // threads, Recorder()
        budget = problem.budget.branch(number).share(1 / turns_left)
        return search(replace(problem, budget=budget), recorder), recorder

    with ThreadPoolExecutor(threads) as pool:
        runs = list((pool.map if threads > 1 else map)(run, range(count)))
    return min(runs, key=lambda run: problem.goal.total(run[0]))


def _fewest(problem: Problem, recorder: Recorder) -> list[Segment]:
    if problem.start:
        return eliminate_beats(problem, recorder)
    first = replace(problem, budget=problem.budget.share(0.7))
    # Only the set-partition model can choose where each special kind of sweeper works.
    if any(problem.goal.quotas[1:]):
        return eliminate_beats(replace(problem, start=solve(first)), recorder)
    if found := _at_a_glance(first, recorder):
        return found
    return eliminate_beats(replace(problem, start=pack(first, recorder)), recorder)


def _at_a_glance(problem: Problem, recorder: Recorder) -> list[Segment] | None:
    """Where the fewest beats that could do would have time to spare, a short search finds them."""
    territory, budget, params = problem.territory, problem.budget, problem.params
    shifts = float(territory.work(0).sum()) / territory.sweepers.max_minutes
    least = math.ceil(shifts / params.elimination.fullest)
    if shifts > least * params.elimination.fullest_to_retry:
        return None
    sweeps = round(budget.border_sweeps * params.packing.glance_share)
    short = replace(problem, budget=replace(budget.share(0.2), border_sweeps=sweeps))
    found = pack(short, recorder)
    if len(found) > least + 1:
        return None
    found = eliminate_beats(replace(problem, start=found), recorder)
    return found if len(found) <= math.ceil(shifts) or len(found) == least > _FEW_BEATS else None


def _split_up(
    territory: PartitionProblem, segments: Sequence[Segment], goal: Goal
) -> list[Segment]:
    """Give each sweeper who has no beat a unit from the longest one that can spare it."""
    segments = list(segments)
    for kind, missing in enumerate(goal.deviations(segments)[1:]):
        for _ in range(missing):
            splits = (
                (whole, measure(territory, [unit], kind), rest)
                for whole in sorted(segments, key=lambda segment: -segment.minutes)
                for unit in whole.units
                if len(whole.units) > 1
                for rest in [measure(territory, list(set(whole.units) - {unit}), whole.kind)]
            )
            for whole, single, rest in splits:
                if max(single.minutes, rest.minutes) <= goal.shift:
                    segments.remove(whole)
                    segments += [single, rest]
                    break
    return segments
