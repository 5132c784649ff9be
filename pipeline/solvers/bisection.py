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
    along = (points[members] / _DIRECTIONS[:, None]).real
    orders = members[np.argsort(along, axis=1, kind="stable")]
    filled = np.cumsum(weights[orders], axis=1)
    sizes = np.abs(filled - filled[:, -1:] * first / count).argmin(axis=1) + 1
    sizes = sizes.clip(first, len(members) - (count - first))
    # The two sides are most compact where their centres are furthest from the common one.
    sums = np.cumsum(points[orders] - points[members].mean(), axis=1)
    apart = np.abs(sums[np.arange(len(sizes)), sizes - 1]) ** 2 / sizes / (len(members) - sizes)
    best = int(np.argmax(apart >= apart.max() * (1 - 1e-9)))
    near, far = np.split(orders[best], [sizes[best]])
    return _cut(points, weights, near, first) + _cut(points, weights, far, count - first)
