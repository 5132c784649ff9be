"""The default back end: a warm start, the subtour LP, arc elimination, then branching."""

import heapq
import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.typing import NDArray

from pipeline.model.settings import Effort
from pipeline.solvers.tsp.construct import cheapest_successors, patch, round_flow
from pipeline.solvers.tsp.local_search import LocalSearch
from pipeline.solvers.tsp.params import TspParams
from pipeline.solvers.tsp.relaxation import TOLERANCE, Interrupted, Relaxation
from pipeline.solvers.tsp.tour import Floats, Ints


@dataclass(frozen=True)
class Budget:
    """Counts, never seconds, so that a seed repeats on any machine."""

    kicks: int
    root_solves: int
    branch_solves: int


BUDGETS: dict[Effort, Budget] = {
    "quick": Budget(kicks=400, root_solves=40, branch_solves=10),
    "normal": Budget(kicks=3_000, root_solves=150, branch_solves=100),
    "thorough": Budget(kicks=20_000, root_solves=1_000, branch_solves=6_000),
}
_LARGEST_LP_COST = 1e6


def _lowest_per_row(ranking: Floats, count: int) -> NDArray[np.bool_]:
    lowest = np.zeros(ranking.shape, dtype=bool)
    heads = np.argsort(ranking, kind="stable")[:, :count]
    np.put_along_axis(lowest, heads, True, axis=1)
    return lowest


class BranchAndCut:
    """After `run`, `search.best` is the best tour found and no tour is shorter than `bound`."""

    def __init__(
        self,
        distances: Ints,
        effort: Effort,
        seed: int,
        deadline: float | None,
        params: TspParams | None = None,
    ) -> None:
        self._params = params or TspParams()
        self._budget, self._deadline = BUDGETS[effort], deadline
        self._unit = max(1.0, float(distances.max()) / _LARGEST_LP_COST)
        self._costs: Floats = distances / self._unit
        self._lp = Relaxation(self._costs, deadline)
        successors = cheapest_successors(self._costs)
        self.search = LocalSearch(distances, patch(self._costs, successors), seed, self._params)
        self.search.improve(self.search.best)
        self.bound = self._whole(self._costs[np.arange(len(distances)), successors].sum())

    def run(self) -> None:
        with suppress(Interrupted):
            if self._is_open():
                value, reduced = self._solve_root()
                self.search.add_neighbours(reduced)
                self._round(kicks=0)
            if self._is_open():
                self.search.improve(self.search.best, self._budget.kicks, self._deadline)
            if self._is_open():
                # An arc whose reduced cost exceeds the gap is in no better tour.
                useful = value + reduced <= (self.search.length - 1) / self._unit + TOLERANCE
                if useful.sum() <= self._params.most_arcs_to_branch_on:
                    self._lp.keep_arcs(useful | self._arcs_of_best())
                    self._branch()
        self.bound = min(self.bound, self.search.length)

    def _is_open(self) -> bool:
        return self.bound < self.search.length

    def _whole(self, value: float) -> int:
        """The shortest whole length that an LP value allows."""
        if value == math.inf:
            return self.search.length
        return max(0, math.ceil((value * (1 - 1e-9) - TOLERANCE) * self._unit))

    def _arcs_of_best(self) -> NDArray[np.bool_]:
        arcs = np.zeros(self._costs.shape, dtype=bool)
        arcs[self.search.best, np.roll(self.search.best, -1)] = True
        return arcs

    def _round(self, kicks: int) -> None:
        self.search.improve(round_flow(self._costs, *self._lp.support()), kicks, self._deadline)

    def _solve_root(self) -> tuple[float, Floats]:
        """Add cuts and arcs until none is missing. Returns the last bound and reduced costs."""
        lp, priced = self._lp, self._params.arcs_priced_per_stop
        cheap = _lowest_per_row(self._costs, priced) | _lowest_per_row(self._costs.T, priced).T
        lp.add_arcs(self._arcs_of_best() | cheap)
        while True:
            lp.solve()
            may_go_on = lp.solves < self._budget.root_solves
            if may_go_on and lp.add_violated_cuts():
                continue
            value, reduced = lp.price()
            self.bound = max(self.bound, self._whole(value))
            missing = _lowest_per_row(reduced, priced) & (reduced < -TOLERANCE)
            if not (may_go_on and self._is_open() and lp.add_arcs(missing)):
                return value, reduced

    def _branch(self) -> None:
        """Lowest bound first, so that the proven bound rises for as long as the budget lasts."""
        lp, ticket = self._lp, count(1)
        last_solve = lp.solves + self._budget.branch_solves
        waiting: list[tuple[float, int, dict[int, int]]] = [(0, 0, {})]
        for node in count(1):
            lowest = self._whole(waiting[0][0]) if waiting else self.search.length
            self.bound = max(self.bound, lowest)
            if not self._is_open() or lp.solves >= last_solve:
                return
            *_, fixed = heapq.heappop(waiting)
            lp.fix(fixed)
            value = lp.solve()
            while self._whole(value) < self.search.length and lp.add_violated_cuts():
                value = lp.solve()
            if self._whole(value) >= self.search.length:
                continue
            arc = self._arc_to_branch_on()
            if arc is None or node % self._params.nodes_per_rounding == 0:
                self._round(kicks=0 if arc is None else 10)
            if arc is not None:
                for choice in (0, 1):
                    heapq.heappush(waiting, (value, -next(ticket), fixed | {arc: choice}))
            if node % self._params.nodes_per_cleaning == 0:
                lp.drop_slack_cuts()

    def _arc_to_branch_on(self) -> int | None:
        """A costly arc with about half a unit of flow; None if the flow is a tour."""
        lp = self._lp
        doubt = np.minimum(lp.flow, 1 - lp.flow)
        if doubt.max() < TOLERANCE:
            return None
        weight = doubt * (self._costs[lp.tails, lp.heads] + 1)
        return int(np.where(doubt >= 0.6 * doubt.max(), weight, -1).argmax())
