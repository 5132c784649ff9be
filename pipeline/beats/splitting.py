"""Looks for sweepers who are not needed once neighbours may share blocks."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from pipeline.beats.diving import Problem
from pipeline.beats.frequencies import Layer, sweepers_of
from pipeline.beats.goal import fewest
from pipeline.beats.params import USUAL
from pipeline.beats.partition import search_fewest
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.settling import connected_groups
from pipeline.beats.sides import SplitProblem, split_problem
from pipeline.beats.survey import Survey
from pipeline.beats.windows import units_of
from pipeline.districts.context import DistrictContext
from pipeline.model.budget import Budget


class Split(NamedTuple):
    """A layer's beats, over the sides of its blocks."""

    problem: SplitProblem
    segments: list[Segment]


def split_layers(
    scope: DistrictContext,
    survey: Survey,
    territory: PartitionProblem,
    bundles: Sequence[Sequence[int]],
    layers: Sequence[Layer],
    budget: Budget,
) -> dict[int, Split]:
    """By the number of each layer in which sharing blocks saves a sweeper."""
    splits: dict[int, Split] = {}

    def saves_with(number: int, segments: list[Segment]) -> bool:
        before = with_splits(layers, splits)
        after = [
            *before[:number],
            replace(before[number], segments=segments),
            *before[number + 1 :],
        ]
        return sweepers_of(after) < sweepers_of(before)

    for number, layer in enumerate(layers):
        if budget.is_spent() or not saves_with(number, _at_best(territory, layer.segments)):
            continue
        sides = split_problem(scope, survey, territory, bundles, layer.segments)
        goal = fewest(territory.sweepers, _quotas(territory, layer.segments))
        share = over_sides(budget.share(1 / (len(layers) - number)))
        found = search_fewest(Problem(sides.territory, goal, share, sides.start)).result
        if saves_with(number, found):
            splits[number] = Split(sides, found)
    return splits


def over_sides(budget: Budget) -> Budget:
    """Blocks have several sides each, so a sweep over sides takes that much longer."""
    return replace(budget, border_sweeps=round(budget.border_sweeps * USUAL.splitting_share))


def with_splits(layers: Sequence[Layer], splits: Mapping[int, Split]) -> list[Layer]:
    """Good only for counting, since the split ones number their units differently."""
    return [
        replace(layer, segments=splits[number].segments) if number in splits else layer
        for number, layer in enumerate(layers)
    ]


def _quotas(territory: PartitionProblem, segments: Sequence[Segment]) -> list[int]:
    return [sum(s.kind == kind for s in segments) for kind in range(len(territory.paces))]


def _at_best(territory: PartitionProblem, segments: Sequence[Segment]) -> list[Segment]:
    """As many of these beats as their work would fill, were it poured from one to another."""
    shift = territory.sweepers.max_minutes * USUAL.elimination.fullest
    return [
        segment
        for group in connected_groups(territory, segments)
        for segment in group[: math.ceil(territory.work(0)[units_of(group)].sum() / shift)]
    ]
