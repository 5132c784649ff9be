"""Improves a partition by solving a few neighbouring beats again, many such windows at a time."""

from collections.abc import Sequence
from random import Random

from pipeline.beats.diving import Problem, solve
from pipeline.beats.goal import Goal
from pipeline.beats.params import USUAL, BeatParams
from pipeline.beats.problem import PartitionProblem, Segment, renumber
from pipeline.core.parallel import run_all
from pipeline.model.budget import Budget

HEAVY_UNITS = 120
"""A territory smaller than this is solved before worker processes could start."""


def improve(
    territory: PartitionProblem,
    segments: Sequence[Segment],
    goal: Goal,
    size: int,
    budget: Budget,
    params: BeatParams = USUAL,
) -> list[Segment]:
    """One round, in which each beat is in one window of up to `size` beats."""
    windows = _windows(territory, segments, size, params.settling.window_units, Random(budget.seed))
    problems = [window_problem(territory, window, goal, budget, params) for window in windows]
    results = run_all(_solve_window, problems, heavy=len(territory) >= HEAVY_UNITS)
    return [
        segment
        for window, result in zip(windows, results, strict=True)
        for segment in renumber(result, units_of(window))
    ]


def units_of(segments: Sequence[Segment]) -> list[int]:
    return sorted(unit for segment in segments for unit in segment.units)


def neighbouring(territory: PartitionProblem, segments: Sequence[Segment]) -> list[set[int]]:
    """For each segment, the others that it touches."""
    owner = {unit: number for number, segment in enumerate(segments) for unit in segment.units}
    return [
        {owner[n] for unit in segment.units for n in territory.links[unit] if n in owner} - {number}
        for number, segment in enumerate(segments)
    ]


def window_problem(
    territory: PartitionProblem,
    window: Sequence[Segment],
    goal: Goal,
    budget: Budget,
    params: BeatParams = USUAL,
) -> Problem:
    units = units_of(window)
    start = renumber(window, {unit: number for number, unit in enumerate(units)})
    return Problem(territory.part(units), goal.within(window), budget, start, params)


def _solve_window(problem: Problem) -> list[Segment]:
    if len(problem.start) < 2 or problem.budget.is_spent():
        return list(problem.start)
    return solve(problem)


def _windows(
    territory: PartitionProblem,
    segments: Sequence[Segment],
    size: int,
    most_units: int,
    random: Random,
) -> list[list[Segment]]:
    """Each grows round a short beat, and prefers beats that are near or have minutes to spare."""
    shift = territory.sweepers.max_minutes
    touching = neighbouring(territory, segments)
    centres = [complex(territory.centres[list(segment.units)].mean()) for segment in segments]
    fullness = [segment.minutes / shift + random.uniform(0, 0.25) for segment in segments]
    free, windows = set(range(len(segments))), []
    for seed in sorted(free, key=fullness.__getitem__):
        window, border, units = list[Segment](), {seed} & free, 0
        while border and len(window) < size and (units < most_units or len(window) < 2):
            chosen = min(
                sorted(border), key=lambda k: abs(centres[k] - centres[seed]) * fullness[k] ** 3
            )
            free.remove(chosen)
            window.append(segments[chosen])
            units += len(segments[chosen].units)
            border = (border | touching[chosen]) & free
        if window:
            windows.append(window)
    return windows
