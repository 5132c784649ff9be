"""Shares a territory among beats: first as few as possible, then even and compact."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pipeline.beats.diving import Problem, solve
from pipeline.beats.goal import Goal, evenest, fewest
from pipeline.beats.problem import PartitionProblem, Segment, renumber
from pipeline.beats.settling import eliminate_beats, settle
from pipeline.beats.shapes import measure
from pipeline.beats.windows import HEAVY_UNITS, improve
from pipeline.core.parallel import run_all
from pipeline.model.budget import Budget
from pipeline.solvers.bisection import bisect

_LARGEST_DIVE = 260
_WINDOW_BEATS = 7
_UNEVEN = 8
_UNEVEN_FOR_FIXED_STAFF = 60


def fewest_beats(
    territory: PartitionProblem, quotas: Sequence[int], budget: Budget
) -> list[Segment]:
    goal = fewest(territory.sweepers, quotas)
    return _best_run(
        eliminate_beats, Problem(territory, goal, budget, _first_partition(territory, goal, budget))
    )


def polish(
    territory: PartitionProblem,
    segments: Sequence[Segment],
    budget: Budget,
    uneven: float = _UNEVEN,
) -> list[Segment]:
    """The same number of beats, made more alike in length and more compact."""
    used = Counter(segment.kind for segment in segments)
    quotas = [used[kind] for kind in range(len(territory.paces))]
    usual = sum(segment.minutes for segment in segments) / len(segments)
    goal = evenest(territory.sweepers, quotas, usual, uneven)
    segments = _best_run(settle, Problem(territory, goal, budget.share(0.7), segments))
    for step in range(budget.window_rounds):
        segments = improve(territory, segments, goal, _WINDOW_BEATS, budget.branch(100 + step))
    return list(segments)


def spread(
    territory: PartitionProblem, segments: Sequence[Segment], quotas: Sequence[int], budget: Budget
) -> list[Segment]:
    """An even share for each of more sweepers than the fewest `segments` need."""
    usual = sum(segment.minutes for segment in segments) / sum(quotas)
    goal = evenest(territory.sweepers, quotas, usual, _UNEVEN_FOR_FIXED_STAFF)
    fresh = solve(Problem(territory, goal, budget))
    best = min((_split_up(territory, s, goal) for s in (segments, fresh)), key=goal.total)
    return polish(territory, best, budget, _UNEVEN_FOR_FIXED_STAFF)


def _best_run(search: Callable[[Problem], list[Segment]], problem: Problem) -> list[Segment]:
    runs = [replace(problem, budget=problem.budget.branch(k)) for k in range(problem.budget.runs)]
    results = run_all(search, runs, heavy=len(problem.territory) >= HEAVY_UNITS)
    return min(results, key=problem.goal.total)


def _first_partition(territory: PartitionProblem, goal: Goal, budget: Budget) -> list[Segment]:
    # Special kinds of sweeper may be needed anywhere, so their territory is solved whole.
    count = 1 if any(goal.quotas[1:]) else math.ceil(len(territory) / _LARGEST_DIVE)
    points = np.column_stack([territory.centres.real, territory.centres.imag]).astype(float)
    pieces = [piece.tolist() for piece in bisect(points, territory.sweeping, count)]
    runs = math.ceil(budget.runs / len(pieces))
    problems = [
        Problem(territory.part(piece), goal, replace(budget.branch(run), beam=budget.beam + run))
        for piece in pieces
        for run in range(runs)
    ]
    results = run_all(solve, problems, heavy=len(territory) >= HEAVY_UNITS)
    return [
        segment
        for number, piece in enumerate(pieces)
        for segment in renumber(min(results[number * runs :][:runs], key=goal.total), piece)
    ]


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
