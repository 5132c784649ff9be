"""The subtour LP on HiGHS, over a growing set of arcs and of cuts."""

import math
import time
from collections.abc import Mapping

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from pipeline.solvers.tsp.subtours import violated_subtours
from pipeline.solvers.tsp.tour import Floats, Ints

TOLERANCE = 1e-6


class Interrupted(Exception):
    """HiGHS ran out of time or gave up, so the LP proves nothing."""


class Relaxation:
    """Each stop is left once and entered once; each cut keeps a set from closing on itself."""

    def __init__(self, costs: Floats, deadline: float | None) -> None:
        self._costs, self._size, self._deadline = costs, len(costs), deadline
        self.tails: Ints = np.empty(0, dtype=np.int64)
        self.heads: Ints = np.empty(0, dtype=np.int64)
        self.flow: Floats = np.empty(0)
        self.solves = 0
        self._cuts = np.empty((0, self._size), dtype=bool)
        self._fixed: Mapping[int, int] = {}
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        # The serial simplex uses one thread whatever pool HiGHS holds for this process.
        self._highs.setOptionValue("solver", "simplex")
        self._highs.setOptionValue("parallel", "off")
        # Devex pricing: steepest edge would rebuild its weights after every new cut.
        self._highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        ones = np.ones(2 * self._size)
        self._add_rows(ones, ones, sparse.csr_array((len(ones), 0)))

    def _add_rows(self, lower: Floats, upper: Floats, rows: sparse.csr_array) -> None:
        self._highs.addRows(
            len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, np.ones(rows.nnz)
        )

    def add_arcs(self, wanted: NDArray[np.bool_]) -> int:
        """Add the arcs marked in a square matrix, and say how many were new."""
        wanted = wanted & ~np.eye(self._size, dtype=bool)
        wanted[self.tails, self.heads] = False
        tails, heads = np.nonzero(wanted)
        count = len(tails)
        stops = sparse.eye_array(self._size, format="csr", dtype=bool)
        in_cuts = sparse.csr_array((self._cuts[:, tails] & self._cuts[:, heads]).T)
        columns = sparse.hstack([stops[tails], stops[heads], in_cuts], format="csr")
        self._highs.addCols(
            count, self._costs[tails, heads], np.zeros(count), np.ones(count),
            columns.nnz, columns.indptr[:-1], columns.indices, np.ones(columns.nnz),
        )  # fmt: skip
        self.tails, self.heads = np.append(self.tails, tails), np.append(self.heads, heads)
        return count

    def keep_arcs(self, wanted: NDArray[np.bool_]) -> None:
        """Make the marked arcs the only ones. Arcs are renumbered."""
        kept = wanted[self.tails, self.heads]
        dropped = np.flatnonzero(~kept).astype(np.int32)
        self._highs.deleteCols(len(dropped), dropped)
        self.tails, self.heads = self.tails[kept], self.heads[kept]
        self.add_arcs(wanted)

    def support(self) -> tuple[Ints, Ints, Floats]:
        """The tails, heads and flow of the arcs in use."""
        used = self.flow > TOLERANCE
        return self.tails[used], self.heads[used], self.flow[used]

    def add_violated_cuts(self) -> int:
        subtours = violated_subtours(self._size, *self.support())
        if not subtours:
            return 0
        cuts = np.zeros((len(subtours), self._size), dtype=bool)
        for cut, stops in zip(cuts, subtours, strict=True):
            cut[stops] = True
        cuts[cuts.sum(axis=1) * 2 > self._size] ^= True  # the same cut, with fewer arcs
        rows = sparse.csr_array(cuts[:, self.tails] & cuts[:, self.heads])
        self._add_rows(np.full(len(cuts), -np.inf), cuts.sum(axis=1) - 1.0, rows)
        self._cuts = np.vstack([self._cuts, cuts])
        return len(cuts)

    def drop_slack_cuts(self) -> None:
        """Keep the LP small. A dropped cut comes back if it is violated again."""
        inside = np.array(self._highs.getSolution().row_value[2 * self._size :])
        slack = inside < self._cuts.sum(axis=1) - 1.01
        rows = (np.flatnonzero(slack) + 2 * self._size).astype(np.int32)
        self._highs.deleteRows(len(rows), rows)
        self._cuts = self._cuts[~slack]

    def fix(self, fixed: Mapping[int, int]) -> None:
        """Force these arcs to 0 or 1, and free all others."""
        for arc in self._fixed.keys() - fixed.keys():
            self._highs.changeColBounds(arc, 0, 1)
        for arc, value in fixed.items() - self._fixed.items():
            self._highs.changeColBounds(arc, value, value)
        self._fixed = fixed

    def solve(self) -> float:
        """The LP's value, which is infinite if it has no solution."""
        if self._deadline is not None:
            left = self._deadline - time.time()
            if left <= 0:
                raise Interrupted
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + left)
        self._highs.run()
        self.solves += 1
        status = self._highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return math.inf
        if status != highspy.HighsModelStatus.kOptimal:
            raise Interrupted
        self.flow = np.array(self._highs.getSolution().col_value)
        return float(self._highs.getObjectiveValue())

    def price(self) -> tuple[float, Floats]:
        """A bound that holds for all arcs, in the LP or not, and every arc's reduced cost."""
        size = self._size
        duals = np.array(self._highs.getSolution().row_dual)
        binding = duals[2 * size :] < 0
        cuts, cut_duals = self._cuts[binding], duals[2 * size :][binding]
        reduced = self._costs - duals[:size, None] - duals[size : 2 * size]
        reduced -= sparse.csr_array(cuts.T) @ (cuts * cut_duals[:, None])
        np.fill_diagonal(reduced, np.inf)
        bound = duals[: 2 * size].sum() + (cut_duals * (cuts.sum(axis=1) - 1)).sum()
        return float(bound + reduced[reduced < 0].sum()), reduced
