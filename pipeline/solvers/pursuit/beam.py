"""A beam search for the order: all partial tours grow by one meeting, and the best are kept."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.pursuit.model import Goal, Pursuit

_AT_ONCE = np.arange(12)
_LATER = np.array([[0, 0, 0, 0], [1, 2, 4, 7], [10, 15, 21, 28], [38, 50, 66, 85]])
"""Counted on from the first chance that can be reached. The nearest of each row is tried."""
_MIXER = np.int64(0x2545F4914F6CDD1D)


class Order(NamedTuple):
    """Targets that can be met in this order, the last of them at `last_minute`."""

    targets: tuple[int, ...]
    last_minute: float


class Beam:
    """Remembers the moves from each chance, so that one search after another gets quicker."""

    def __init__(self, pursuit: Pursuit, goal: Goal, band_minutes: float) -> None:
        self._pursuit, self._goal, self._band_minutes = pursuit, goal, band_minutes
        self._later = _LATER[:1, :1] if goal == "finish" else _LATER
        shape = len(pursuit.minutes), len(pursuit.targets), len(self._later)
        self._onward, self._metres = np.zeros(shape, np.int64), np.full(shape, np.inf)
        self._is_known = np.zeros(len(pursuit.minutes), bool)

    def orders(self, targets: Sequence[int], width: int, *, whole: bool = True) -> list[Order]:
        """Best first. Unless `whole`, they are those that meet as many of the targets as any."""
        pursuit, wanted = self._pursuit, np.array(targets)
        at = pursuit.starts
        met, metres = np.zeros(len(at), np.int64), np.zeros(len(at))
        paths = np.zeros((len(at), 0), np.int64)
        closing = max(pursuit.minutes[pursuit.targets[target][-1]] for target in targets)
        remoteness = self._remoteness(wanted)
        for left in reversed(range(len(targets))):
            self._learn(at)
            legs = self._metres[at[:, None], wanted]
            is_due = (met[:, None] >> wanted) & 1 == 0
            is_open = np.isfinite(legs) & is_due[:, :, None]
            if whole:
                is_open &= (is_open[:, :, 0] == is_due).all(1)[:, None, None]
            parent, column, choice = np.nonzero(is_open)
            last = wanted[column]
            onward = self._onward[at[parent], last, choice]
            total, minutes = metres[parent] + legs[parent, column, choice], pursuit.minutes[onward]
            ahead = ((is_due @ remoteness)[parent] - remoteness[column]) * whole
            grown = met[parent] | (1 << last)
            if self._goal == "finish":
                score, group = minutes + (ahead + total / 1e3) / pursuit.metres_a_minute, last
            else:
                score, group = total + ahead, (minutes // self._band_minutes).astype(np.int64)
            fits = np.flatnonzero(minutes + whole * left * pursuit.visit_minutes <= closing + 1e-6)
            if not len(fits):
                if whole:
                    return []
                break
            state = (grown * _MIXER + last) * _MIXER + group
            kept = fits[_best_of_each(score[fits], state[fits], group[fits], width)]
            at, met, metres = onward[kept], grown[kept], total[kept]
            paths = np.column_stack([paths[parent[kept]], last[kept]])
        found = zip(map(tuple, paths.tolist()), pursuit.minutes[at].tolist(), strict=True)
        return [Order(*each) for each in found]

    def _remoteness(self, wanted: Ints) -> Floats:
        """Roughly the metres that each target adds, so that far ones are not all left for last."""
        if len(wanted) < 3:
            return np.zeros(len(wanted))
        share = 4 if self._goal == "finish" else 2
        own = [self._pursuit.targets[target] for target in wanted]
        places = np.array([chances[len(chances) // share] for chances in own])
        gaps = np.sort(self._pursuit.metres(places[:, None], places[None, :]), axis=0)
        return np.asarray(np.nan_to_num(gaps[1:3].mean(0), posinf=0) / (share / 2 + 1) * 1.5)

    def _learn(self, at: Ints) -> None:
        origins = np.unique(at[~self._is_known[at]])
        self._is_known[origins] = True
        for target, chances in enumerate(self._pursuit.targets):
            first = self._first_reached(origins, chances)
            rows, first = origins[first >= 0], first[first >= 0]
            tried = chances[np.minimum(first[:, None, None] + self._later, len(chances) - 1)]
            metres = self._pursuit.in_time(rows[:, None, None], tried)
            nearest = metres.argmin(2)[:, :, None]
            self._onward[rows, target] = np.take_along_axis(tried, nearest, 2)[:, :, 0]
            self._metres[rows, target] = metres.min(2)

    def _first_reached(self, origins: Ints, chances: Ints) -> Ints:
        """For each origin an index into `chances`, or -1."""
        pursuit, first = self._pursuit, np.full(len(origins), -1)
        since = np.searchsorted(pursuit.minutes[chances], pursuit.ready[origins] - 1e-6)
        rows = np.flatnonzero(since < len(chances))
        while len(rows):
            tried = np.minimum(since[rows, None] + _AT_ONCE, len(chances) - 1)
            is_reached = np.isfinite(pursuit.in_time(origins[rows, None], chances[tried]))
            is_found = is_reached.any(1)
            first[rows[is_found]] = (since[rows] + is_reached.argmax(1))[is_found]
            since[rows] += len(_AT_ONCE)
            rows = rows[~is_found & (since[rows] < len(chances))]
        return first


def _best_of_each(score: Floats, state: Ints, group: Ints, width: int) -> Ints:
    """Indexes, best first: one for each state, and an equal share of `width` for each group."""
    ranked = np.argsort(score, kind="stable")
    ranked = ranked[np.sort(np.unique(state[ranked], return_index=True)[1])]
    by_group = np.argsort(group[ranked], kind="stable")
    groups = group[ranked][by_group]
    place = np.arange(len(groups)) - np.searchsorted(groups, groups)
    share = max(1, width // int(np.count_nonzero(place == 0)))
    return ranked[np.sort(by_group[place < share])]
