"""Beats by set partition. Where the paper forbids a segment, here it only costs a penalty."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.shapes import measure
from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.model.budget import Budget
from pipeline.published.params import PublishedParams
from pipeline.published.segments import Level, grow, shape_scores
from pipeline.solvers.models.driver import MipSolver
from pipeline.solvers.models.segments import choose_segments
from pipeline.solvers.set_partition import Relaxation, SetPartition


class _Pool(NamedTuple):
    members: Ints
    scores: Floats
    kinds: Ints
    is_lawful: Flags
    """Whether the paper would allow it: neither short nor ragged."""


def partition(
    territory: PartitionProblem,
    neighbours: Sequence[set[int]],
    caps: Sequence[int] | None,
    budget: Budget,
    params: PublishedParams,
    solver: MipSolver,
    name: str = "partition",
) -> list[Segment]:
    """Adds one size of segment at a time, until the model needs no penalty or no size is left.

    `caps` gives the beats that the sweepers of each kind can take. Without, any number may work.
    """
    per_extra = 0 if caps is None else params.extra_sweeper
    caps = caps or [0] * len(territory.paces)
    parts, has_failed = list[_Pool](), False

    def gathered() -> tuple[SetPartition, Flags]:
        members, scores, kinds, is_lawful = map(np.concatenate, zip(*parts, strict=True))
        return SetPartition(len(territory), members, scores, kinds, caps, per_extra), is_lawful

    def solve(problem: SetPartition, relaxation: Relaxation) -> Ints:
        listed, start = relaxation.shortlist(params.shortlist)
        first = np.searchsorted(listed, start).tolist()
        return listed[choose_segments(problem.only(listed), first, solver, name)]

    def as_segments(problem: SetPartition, chosen: Ints) -> list[Segment]:
        return [measure(territory, problem.blocks_of(s), int(problem.kinds[s])) for s in chosen]

    tried: tuple[int, Ints] | None = None
    for level in grow(territory, neighbours, params):
        parts += _scored(territory, level, caps, params)
        problem, is_lawful = gathered()
        held = np.unique(problem.members[is_lawful])
        if has_failed or (held >= 0).sum() < len(territory):
            continue
        relaxation = Relaxation(problem, budget)
        if is_lawful[relaxation.support()].all():
            chosen = solve(problem, relaxation)
            is_staffed = not per_extra or (problem.kinds[chosen] == 0).sum() <= caps[0]
            if is_lawful[chosen].all() and is_staffed:
                return as_segments(problem, chosen)
            # One more try, with every size, keeps the effort within bounds.
            has_failed, tried = True, (len(problem.scores), chosen)
    if tried and tried[0] == len(problem.scores):
        return as_segments(problem, tried[1])
    return as_segments(problem, solve(problem, Relaxation(problem, budget)))


def _scored(
    territory: PartitionProblem, level: Level, caps: Sequence[int], params: PublishedParams
) -> Iterator[_Pool]:
    """For each kind of sweeper at work, the segments that fit their shift."""
    sweepers, members = territory.sweepers, level.members
    size = members.shape[1]
    is_ragged = level.hulls > params.hull_over_area * territory.areas[members].sum(axis=1)
    shapes = np.minimum(shape_scores(territory, level), params.ragged) + params.ragged * is_ragged
    padded = np.pad(members, ((0, 0), (0, params.most_blocks - size)), constant_values=-1)
    for kind in (kind for kind, cap in enumerate(caps) if cap or kind == 0):
        minutes = territory.work(kind)[members].sum(axis=1) + level.joining
        minutes += territory.commutes[kind][members].min(axis=1)
        lacking = np.maximum(sweepers.min_minutes - minutes, 0) / max(sweepers.min_minutes, 1)
        scores = shapes + params.short * (lacking > 0) * (1 + lacking)
        # A block that is in no segment is a beat on its own.
        fits = (minutes <= sweepers.max_minutes) | (size == 1 and kind == 0)
        is_lawful = ~is_ragged & (lacking == 0)
        kinds = np.full(fits.sum(), kind)
        yield _Pool(padded[fits].astype(np.int32), scores[fits], kinds, is_lawful[fits])
