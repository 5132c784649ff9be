"""Segments: connected sets of blocks that fit a shift, grown one size at a time, and scored."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.beats.problem import PartitionProblem
from pipeline.beats.shapes import joined, span_of
from pipeline.core.arrays import Floats, Ints
from pipeline.published.params import PublishedParams

_HULLS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Level:
    """The segments of one size."""

    members: Ints
    """A row of blocks for each, in order."""
    joining: Floats
    """The minutes of walking between its blocks."""
    hulls: Floats


def grow(
    territory: PartitionProblem, neighbours: Sequence[set[int]], params: PublishedParams
) -> Iterator[Level]:
    """Those of one block, then of two, and so on. `neighbours` must be linked in the territory."""
    members, joining = np.arange(len(territory))[:, None], np.zeros(len(territory))
    for size in range(1, params.most_blocks + 1):
        hulls = _hulls(territory, members)
        if size > 1 and len(members) > params.segments_per_size:
            ratios = hulls / territory.areas[members].sum(axis=1)
            kept = _best_everywhere(members[:, 0], ratios, params.segments_per_size)
            members, joining, hulls = members[kept], joining[kept], hulls[kept]
        yield Level(members, joining, hulls)
        if size < params.most_blocks:
            members, joining = _one_larger(territory, neighbours, members, joining)
        if not len(members):
            return


def shape_scores(territory: PartitionProblem, level: Level) -> Floats:
    """Whichever of the paper's three the settings name, in proportion to a usual beat."""
    sweepers, areas = territory.sweepers, territory.areas[level.members].sum(axis=1)
    if sweepers.shape == "hull_over_area":
        return np.asarray(level.hulls / areas)
    if sweepers.shape == "hull_minus_area":
        return np.asarray(np.maximum(level.hulls - areas, 0) / span_of(sweepers) ** 2)
    centres = territory.centres[level.members]
    furthest = np.abs(centres - centres.mean(axis=1, keepdims=True)).max(axis=1)
    return np.asarray(furthest / span_of(sweepers), float)


def _one_larger(
    territory: PartitionProblem, neighbours: Sequence[set[int]], members: Ints, joining: Floats
) -> tuple[Ints, Floats]:
    """Each segment with each block beside it, once, by the shortest walk."""
    work = territory.work(0)
    degrees = np.array([len(own) for own in neighbours])
    ends = np.cumsum(degrees)
    pairs = [(block, other) for block, own in enumerate(neighbours) for other in sorted(own)]
    others = np.array([other for _, other in pairs], np.int64)
    walks = np.array([territory.links[block][other] for block, other in pairs], float)
    spare = territory.sweepers.max_minutes - work[members].sum(axis=1) - joining
    found = []
    for blocks in members.T:
        counts = degrees[blocks]
        rows = np.repeat(np.arange(len(members)), counts)
        links = np.arange(len(rows)) + (ends[blocks] - np.cumsum(counts))[rows]
        fits = work[others[links]] + walks[links] <= spare[rows]
        for held in members.T:
            fits &= held[rows] != others[links]
        found.append((rows[fits], links[fits]))
    rows, links = map(np.concatenate, zip(*found, strict=True))
    # The sum of its blocks' random keys tells one set from another.
    keys = np.random.default_rng(0).integers(2**59, size=len(territory))
    names, minutes = keys[members].sum(axis=1)[rows] + keys[others[links]], joining[rows]
    minutes += walks[links]
    order = np.argsort(minutes, kind="stable")
    kept = order[np.unique(names[order], return_index=True)[1]]
    return np.sort(np.column_stack([members[rows[kept]], others[links[kept]]])), minutes[kept]


def _hulls(territory: PartitionProblem, members: Ints) -> Floats:
    areas = []
    for first in range(0, len(members), _HULLS_AT_ONCE):
        columns = members[first : first + _HULLS_AT_ONCE].T
        outline = territory.extremes[columns[0]]
        for blocks in columns[1:]:
            outline = joined(outline, territory.extremes[blocks])
        outline = outline - outline[:, :1]
        areas.append((outline.conj() * np.roll(outline, -1, axis=1)).imag.sum(axis=1) / 2)
    return np.concatenate(areas).astype(float)


def _best_everywhere(places: Ints, values: Floats, count: int) -> Ints:
    """The lowest value of each place, then the second lowest of each, up to `count` in all."""
    order = np.lexsort((values, places))
    ranks = np.arange(len(order)) - np.searchsorted(places[order], places[order])
    return order[np.argsort(ranks, kind="stable")[:count]]
