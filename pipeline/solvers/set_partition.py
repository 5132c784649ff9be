"""A set partition with very many segments, and the few of them that an integer model needs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipeline.core.arrays import Floats, Ints
from pipeline.model.budget import Budget
from pipeline.solvers.mip import add_columns, new_model

_ADDED_AT_ONCE = 150
_WHOLE = 0.999


@dataclass(frozen=True)
class SetPartition:
    """Each block must be a segment on its own too, of kind 0, so that a partition always exists."""

    blocks: int
    members: Ints
    """A row of blocks for each segment, filled up with -1."""
    scores: Floats
    kinds: Ints
    caps: Sequence[int]
    """The most segments of each kind. Kind 0 may go over, at `per_extra` each."""
    per_extra: float = 0

    def blocks_of(self, segment: int) -> list[int]:
        return [block for block in self.members[segment].tolist() if block >= 0]

    def only(self, segments: Ints) -> "SetPartition":
        """These segments, numbered from 0 in the order given."""
        return replace(
            self,
            members=self.members[segments],
            scores=self.scores[segments],
            kinds=self.kinds[segments],
        )

    def singles(self) -> Ints:
        """The segments of one block that any sweeper may take."""
        return np.flatnonzero(((self.members >= 0).sum(axis=1) == 1) & (self.kinds == 0))


class Relaxation:
    """The linear relaxation. Segments enter it only once their reduced cost is negative."""

    def __init__(self, problem: SetPartition, budget: Budget) -> None:
        self._problem, self._budget = problem, budget
        ones, nothing = [1] * problem.blocks, [0] * len(problem.caps)
        self._model = new_model(ones + nothing, [*ones, *problem.caps])
        self._model.setOptionValue("presolve", "off")
        add_columns(self._model, [problem.per_extra], [[problem.blocks]], sign=-1)
        self._entered = np.zeros(0, np.int64)
        self._open = np.arange(len(problem.scores))
        """The segments that share no block with those fixed so far."""
        self._enter(problem.singles())
        self._shares, self._reduced = self._solve()

    def support(self) -> Ints:
        """The segments that the optimum uses, if only in part."""
        return self._entered[self._shares > 1e-6]

    def shortlist(self, size: int) -> tuple[Ints, list[int]]:
        """About `size` promising segments, and a partition among them. It can be called once."""
        reduced = self._reduced
        start = self._dive()
        # Segments that the dive tried fit each other, which those of least reduced cost need not.
        tried = self._entered[np.argsort(reduced[self._entered], kind="stable")[: size // 2]]
        reduced[tried] = -np.inf
        best = np.argsort(reduced, kind="stable")[:size]
        return np.unique(np.concatenate([best, start, self._problem.singles()])), start

    def _dive(self) -> list[int]:
        """Fixes the segments that the relaxation uses most, and solves it again, until done."""
        problem, fixed = self._problem, list[int]()
        is_taken = np.zeros(problem.blocks + 1, bool)
        room = np.array([problem.blocks, *problem.caps[1:]])
        while len(self._open):
            if self._budget.is_spent():
                sizes = (problem.members[self._open] >= 0).sum(axis=1)
                picks = self._open[[np.argmin((problem.scores[self._open] + 1) / sizes)]]
            else:
                shares = np.where(np.isin(self._entered, fixed), -1, self._shares)
                columns = np.union1d(np.flatnonzero(shares > _WHOLE), [shares.argmax()])
                for column in columns.tolist():
                    self._model.changeColBounds(column + 1, 1, 1)
                picks = self._entered[columns]
            fixed += picks.tolist()
            is_taken[problem.members[picks]], is_taken[-1] = True, False
            np.subtract.at(room, problem.kinds[picks], 1)
            is_free = ~is_taken[problem.members[self._open]].any(axis=1)
            self._open = self._open[is_free & (room[problem.kinds[self._open]] > 0)]
            if len(self._open) and not self._budget.is_spent():
                self._shares, _ = self._solve()
        return fixed

    def _solve(self) -> tuple[Floats, Floats]:
        """How much of each entered segment is used, and the reduced cost of each open one."""
        problem = self._problem.only(self._open)
        while True:
            self._model.run()
            solution = self._model.getSolution()
            duals = np.array(solution.row_dual)
            prices = np.append(duals[: problem.blocks], 0)
            reduced = problem.scores - duals[problem.blocks + problem.kinds]
            for column in problem.members.T:
                reduced -= prices[column]
            gaining = np.flatnonzero(reduced < -1e-5)
            gaining = gaining[~np.isin(self._open[gaining], self._entered)]
            if not len(gaining) or self._budget.is_spent():
                return np.array(solution.col_value)[1:], reduced
            # The best for each first block, since the best overall all lie in one place.
            firsts, least = problem.members[gaining, 0], np.full(problem.blocks, np.inf)
            np.minimum.at(least, firsts, reduced[gaining])
            best = gaining[reduced[gaining] == least[firsts]]
            best = best[np.unique(problem.members[best, 0], return_index=True)[1]]
            self._enter(self._open[best[np.argsort(reduced[best], kind="stable")[:_ADDED_AT_ONCE]]])

    def _enter(self, segments: Ints) -> None:
        problem = self._problem
        rows = [[*problem.blocks_of(s), problem.blocks + problem.kinds[s]] for s in segments]
        add_columns(self._model, problem.scores[segments], rows)
        self._entered = np.concatenate([self._entered, segments])
