"""Ties scraps of kerb to a unit that they touch, which keeps the partition small."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from pipeline.beats.params import USUAL, BeatParams
from pipeline.beats.problem import PartitionProblem
from pipeline.beats.shapes import outermost


def bundle(
    territory: PartitionProblem, labels: Sequence[Hashable], params: BeatParams = USUAL
) -> tuple[PartitionProblem, list[list[int]]]:
    """The territory of bundles, and each bundle's units. Only like labels are tied."""
    shift, work = territory.sweepers.max_minutes, territory.work(0)
    sets = DisjointSet(range(len(territory)))

    def minutes(unit: int) -> float:
        return float(work[sorted(sets.subset(unit))].sum())

    for unit in np.argsort(work, kind="stable").tolist():
        touching = [
            other
            for other, walk in territory.links[unit].items()
            if walk == 0 and labels[other] == labels[unit] and not sets.connected(unit, other)
        ]
        if touching and minutes(unit) < shift * params.scrap_share:
            smallest = min(touching, key=minutes)
            if minutes(unit) + minutes(smallest) <= shift * params.bundle_share:
                sets.merge(unit, smallest)
    bundles = sorted(map(sorted, sets.subsets()))
    return _contract(territory, bundles), bundles


def _contract(territory: PartitionProblem, bundles: list[list[int]]) -> PartitionProblem:
    owner = {unit: number for number, units in enumerate(bundles) for unit in units}
    links: list[dict[int, float]] = [{} for _ in bundles]
    for unit, neighbours in enumerate(territory.links):
        own = links[owner[unit]]
        for other, minutes in neighbours.items():
            if owner[other] != owner[unit]:
                own[owner[other]] = min(minutes, own.get(owner[other], minutes))
    return replace(
        territory,
        sweeping=np.array([territory.sweeping[units].sum() for units in bundles]),
        walking=np.array([territory.walking[units].sum() for units in bundles]),
        links=links,
        areas=np.array([territory.areas[units].sum() for units in bundles]),
        centres=np.array([territory.centres[units].mean() for units in bundles]),
        extremes=np.array([outermost(territory.extremes[units].ravel()) for units in bundles]),
        commutes=np.column_stack([territory.commutes[:, units].min(axis=1) for units in bundles]),
    )
