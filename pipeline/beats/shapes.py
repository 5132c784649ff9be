"""Scores the shape of many segments at once.

A convex hull is taken through the outermost points in 16 directions. That is exact for blocks in
a grid and a slight underestimate for curves, and joining two hulls is one comparison.
"""

from collections.abc import Sequence

import numpy as np

from pipeline.beats.problem import COMMUTE_WEIGHT, SHARING_IDLE, PartitionProblem, Points, Segment
from pipeline.core.arrays import Floats
from pipeline.model.settings import Sweepers

# Turned a little, so that no street of a north-south grid lies square to a direction.
DIRECTIONS = np.exp(1j * (np.arange(16) * np.pi / 8 + 0.1)).astype(np.complex64)


def outermost(points: Points) -> Points:
    return np.asarray(points[(points[:, None] * DIRECTIONS.conj()).real.argmax(axis=0)])


def joined(first: Points, second: Points) -> Points:
    return np.where(((first - second) * DIRECTIONS.conj()).real >= 0, first, second)


def outlines(territory: PartitionProblem) -> Points:
    """The points that the chosen score is measured from."""
    if territory.sweepers.shape == "centre_distance":
        return np.repeat(territory.centres[:, None], len(DIRECTIONS), axis=1)
    return territory.extremes


def span_of(sweepers: Sweepers) -> float:
    """About the width of a square beat in an ordinary grid."""
    return sweepers.max_minutes / sweepers.sweeping_minutes(1) / 10


def shape_scores(
    territory: PartitionProblem, outline: Points, areas: Floats, centres: Points
) -> Floats:
    """From 0 for the best shape towards 1, so that no shape outweighs a sweeper."""
    sweepers = territory.sweepers
    span = span_of(sweepers)
    outline = outline - centres[:, None]
    if sweepers.shape == "centre_distance":
        scores = np.abs(outline).max(axis=1) / span
    else:
        hulls = (outline.conj() * np.roll(outline, -1, axis=1)).imag.sum(axis=1) / 2
        scale = span**2 if sweepers.shape == "hull_minus_area" else areas
        scores = np.maximum(hulls - areas, 0) / scale
    return np.asarray(scores / (1 + scores))


def measure(territory: PartitionProblem, units: Sequence[int], kind: int = 0) -> Segment:
    """The segment of these units. Its minutes are infinite if no links join them."""
    members = sorted(units)
    returns = territory.returns_for(members)
    joining = territory.joining_minutes(members) + sum(returns)
    commute = territory.commutes[kind, members].min()
    shape = shape_scores(
        territory,
        outermost(outlines(territory)[members].ravel())[None],
        territory.areas[members].sum(keepdims=True),
        territory.centres[members].mean(keepdims=True),
    )
    minutes = territory.work(kind)[members].sum() + joining + commute
    idle = joining + COMMUTE_WEIGHT * commute + SHARING_IDLE * len(returns)
    return Segment(tuple(members), kind, float(minutes), float(idle), float(shape[0]))
