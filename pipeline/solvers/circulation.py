"""The cheapest flow round a graph that enters chosen sets of vertices often enough."""

import highspy
import numpy as np
from scipy.sparse import coo_array

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.mip import new_model


class Circulation:
    """A linear programme, whose value bounds every set of closed walks from below.

    Entering vertex `v` costs `costs[v]`, and counts for group `groups[v]` unless that is -1.
    """

    def __init__(self, tails: Ints, heads: Ints, costs: Floats, groups: Ints) -> None:
        vertices, moves = len(costs), np.arange(len(tails))
        counted = moves[groups[heads] >= 0]
        rows = np.r_[heads, tails, vertices + groups[heads[counted]]]
        signs = np.r_[np.ones(len(moves)), -np.ones(len(moves)), np.ones(len(counted))]
        self._vertices, self._entries = vertices, np.zeros(groups.max() + 1)
        shape = vertices + len(self._entries), len(moves)
        table = coo_array((signs, (rows, np.r_[moves, moves, counted])), shape).tocsc()
        upper = np.r_[np.zeros(vertices), np.full(len(self._entries), np.inf)]
        self._model = new_model(np.zeros(shape[0]), upper)
        self._model.addCols(
            len(moves),
            costs[heads],
            np.zeros(len(moves)),
            np.full(len(moves), np.inf),
            table.nnz,
            table.indptr[:-1].astype(np.int32),
            table.indices.astype(np.int32),
            table.data,
        )

    def least_cost(self, entries: Floats, seconds: float = np.inf) -> float | None:
        """With so many entries into each group. None if it is not found in time."""
        model = self._model
        for group in np.flatnonzero(entries != self._entries).tolist():
            model.changeRowBounds(self._vertices + group, float(entries[group]), np.inf)
        self._entries = entries.copy()
        model.setOptionValue("time_limit", model.getRunTime() + max(seconds, 0.0))
        model.run()
        is_solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return float(model.getObjectiveValue()) if is_solved else None
