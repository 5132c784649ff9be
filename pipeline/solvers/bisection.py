"""Cuts weighted points into compact groups of equal weight."""

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats

_DIRECTIONS = np.exp(1j * np.linspace(0, np.pi, 12, endpoint=False))


def bisect(points: Floats, weights: Floats, count: int) -> list[NDArray[np.int64]]:
    """The indices of each group. There are fewer than `count` only for want of points."""
    return _cut(points @ np.array([1, 1j]), weights, np.arange(len(points)), count)


def _cut(
    points: NDArray[np.complex128], weights: Floats, members: NDArray[np.int64], count: int
) -> list[NDArray[np.int64]]:
    count = min(count, len(members))
    if count < 2:
        return [np.sort(members)]
    first = count // 2
    cuts = []
    for direction in _DIRECTIONS:
        order = members[np.argsort((points[members] / direction).real, kind="stable")]
        filled = np.cumsum(weights[order])
        size = int(np.abs(filled - filled[-1] * first / count).argmin()) + 1
        size = min(max(size, first), len(order) - (count - first))
        cuts.append((order[:size], order[size:]))
    near, far = min(cuts, key=lambda cut: sum(points[s].var() * len(s) for s in cut))
    return _cut(points, weights, near, first) + _cut(points, weights, far, count - first)
