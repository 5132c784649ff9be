"""Grows connected segments that would improve the linear programme, by beam search."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.beats.goal import Goal
from pipeline.beats.problem import COMMUTE_WEIGHT, PartitionProblem, Points, Segment
from pipeline.beats.shapes import joined, outlines, shape_scores
from pipeline.core.arrays import Floats

_MEMBER = -1


@dataclass(frozen=True)
class _Beam:
    """Segments of one size, a row each. The first member is the unit it was grown from."""

    members: NDArray[np.int64]
    keys: NDArray[np.int64]
    work: Floats
    joining: Floats
    commute: Floats
    worth: Floats
    areas: Floats
    centres: Points
    outline: Points

    def take(self, rows: NDArray[np.int64]) -> "_Beam":
        return _Beam(*(values[rows] for values in vars(self).values()))


def price(
    territory: PartitionProblem,
    goal: Goal,
    kind: int,
    worth: Floats,
    beat_worth: float,
    width: int,
    random: np.random.Generator,
) -> list[Segment]:
    """Segments that cost less than they are worth: the best few from each unit."""
    count, shift = len(territory), territory.sweepers.max_minutes
    links = np.full((count, count), np.inf, np.float32)
    for unit, neighbours in enumerate(territory.links):
        links[unit, list(neighbours)] = list(neighbours.values())
    np.fill_diagonal(links, _MEMBER)
    singles = _Beam(
        members=np.arange(count)[:, None],
        keys=random.integers(2**48, size=count),
        work=territory.work(kind),
        joining=np.zeros(count),
        commute=territory.commutes[kind],
        worth=worth,
        areas=territory.areas,
        centres=territory.centres,
        outline=outlines(territory),
    )
    rate = worth.sum() / singles.work.sum()
    found: list[tuple[float, int, Segment]] = []
    parents = np.flatnonzero(singles.work + singles.commute <= shift)
    beam, reach = singles.take(parents), links
    while len(beam.keys):
        minutes = beam.work + beam.joining + beam.commute
        idle = beam.joining + COMMUTE_WEIGHT * beam.commute
        shape = shape_scores(
            territory, beam.outline, beam.areas, beam.centres / beam.members.shape[1]
        )
        loss = goal.cost(minutes, idle, shape) - beam.worth - beat_worth
        best = _best_of_each(beam.members[:, 0], loss, 2)
        for row in best[loss[best] < -1e-4].tolist():
            units = beam.members[row].tolist()
            segment = Segment(tuple(sorted(units)), kind, minutes[row], idle[row], shape[row])
            found.append((loss[row], units[0], segment))
        # A segment that is still growing is judged by what it earns over the going rate.
        promise = rate * minutes - beam.worth + goal.shape * shape + goal.idle * idle / shift
        kept = _best_of_each(beam.members[:, 0], promise, width)
        beam = beam.take(kept)
        reach = np.minimum(reach[parents[kept]], links[beam.members[:, -1]])
        beam, parents = _grow(beam, singles, reach, shift - minutes[kept])
    if not found:
        return []
    losses, origins, segments = zip(*found, strict=True)
    return [segments[k] for k in _best_of_each(np.array(origins), np.array(losses), 2)]


def _grow(
    beam: _Beam, singles: _Beam, reach: NDArray[np.float32], room: Floats
) -> tuple[_Beam, NDArray[np.int64]]:
    """Every distinct segment with one more neighbour that fits the shift, and its parent's row."""
    rows, units = np.nonzero((reach >= 0) & (reach < np.inf))
    step = reach[rows, units].astype(float)
    fits = np.flatnonzero(step + singles.work[units] <= room[rows] - 1e-4)
    fits = fits[np.argsort(beam.joining[rows[fits]] + step[fits], kind="stable")]
    _, first = np.unique(beam.keys[rows[fits]] + singles.keys[units[fits]], return_index=True)
    distinct = fits[np.sort(first)]
    rows, units, step = rows[distinct], units[distinct], step[distinct]
    old, new = beam.take(rows), singles.take(units)
    grown = _Beam(
        members=np.hstack([old.members, new.members]),
        keys=old.keys + new.keys,
        work=old.work + new.work,
        joining=old.joining + step,
        commute=np.minimum(old.commute, new.commute),
        worth=old.worth + new.worth,
        areas=old.areas + new.areas,
        centres=old.centres + new.centres,
        outline=joined(old.outline, new.outline),
    )
    return grown, rows


def _best_of_each(groups: NDArray[np.int64], scores: Floats, count: int) -> NDArray[np.int64]:
    order = np.lexsort((scores, groups))
    ranks = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return order[ranks < count]
