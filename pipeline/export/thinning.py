"""Fits a track to a device that takes only so many points."""

import heapq
from itertools import pairwise

import numpy as np

from pipeline.directions.compass import offset
from pipeline.model.plan import Line

_MOST_STRAY_METRES = 10
"""A track that strayed further could seem to take another street."""
_UNSEEN_METRES = 0.05


def thinned(line: Line, most_points: int) -> list[Line]:
    """The line with its least telling points left out; in several parts, if it has more turns."""
    if len(line) <= most_points:
        return [line]
    kept = [line[index] for index in _telling_points(line, most_points)]
    parts = -(-(len(kept) - 1) // (most_points - 1))
    cuts = np.linspace(0, len(kept) - 1, parts + 1).round().astype(int).tolist()
    return [tuple(kept[start : end + 1]) for start, end in pairwise(cuts)]


def _telling_points(line: Line, wanted: int) -> list[int]:
    """Douglas and Peucker's method, worst point first.

    A point is measured from where the shortcut would be at the same share of the way, and not
    from the shortcut's nearest point. That keeps a pass up a street and back.
    """
    points = np.array([offset(line[0], point) for point in line])
    along = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])

    def worst(start: int, end: int) -> tuple[float, int, int, int]:
        share = (along[start:end] - along[start]) / max(along[end] - along[start], 1e-9)
        shortcut = points[start] + share[:, None] * (points[end] - points[start])
        strays = np.hypot(*(points[start:end] - shortcut).T)
        return -float(strays.max()), start + int(strays.argmax()), start, end

    kept, spans = [0, len(line) - 1], [worst(0, len(line) - 1)]
    while -spans[0][0] > (_UNSEEN_METRES if len(kept) < wanted else _MOST_STRAY_METRES):
        _, index, start, end = heapq.heappop(spans)
        kept.append(index)
        heapq.heappush(spans, worst(start, index))
        heapq.heappush(spans, worst(index, end))
    return sorted(kept)
