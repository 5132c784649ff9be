"""The typed face of the compiled border search."""

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pipeline.beats.annealing import BEAT, TRIAL_ROWS, Partition, Rules, anneal
from pipeline.beats.flat import Weights, flatten
from pipeline.beats.measuring import OUTSIDE
from pipeline.beats.params import BorderParams
from pipeline.beats.problem import PartitionProblem, Segment
from pipeline.beats.shapes import measure
from pipeline.core.arrays import Floats
from pipeline.model.budget import Budget
from pipeline.solvers.in_place import random_state

_UNITS_BETWEEN_CLOCK_READINGS = 100_000
_MOST_SHIFTS_IN_A_BEAT = 2


class Group(NamedTuple):
    """A beat that has not been measured."""

    units: tuple[int, ...]
    kind: int = 0


class BorderSearch:
    """Holds beats that need not fit their shifts, from one run of annealing to the next.

    Each beat of `start` must be connected. One with no units is free for the search to open.
    Units that are in none of them are left out.
    """

    def __init__(
        self,
        territory: PartitionProblem,
        start: Sequence[Group | Segment],
        weights: Weights,
        budget: Budget,
    ) -> None:
        self._territory, self._weights, self._budget = territory, weights, budget
        self._units = np.array(sorted(unit for beat in start for unit in beat.units))
        self._problem = problem = flatten(territory.part(self._units.tolist()))
        self.sweeps = 0
        count, rows = len(problem.units), len(start) + TRIAL_ROWS
        smallest = np.sort(problem.times[0, :, 0]).cumsum()
        width = int(np.searchsorted(smallest, _MOST_SHIFTS_IN_A_BEAT * weights.shift))
        sides = (problem.units["end_side"] - problem.units["first_side"]).max()
        width = max(width, *(len(beat.units) for beat in start)) + int(sides)
        self._state = state = Partition(
            beats=np.zeros(rows, BEAT),
            members=np.zeros((rows, width), np.uint32),
            owners=np.zeros(count, np.int64),
            best_owners=np.zeros(count, np.int64),
            best_cost=np.array([np.inf]),
            overfull=np.zeros(rows, np.int64),
            scratch=np.full(count, OUTSIDE),
            outline=np.zeros(problem.ranks.shape[1], np.int32),
            random=random_state(budget.seed),
        )
        for row, beat in enumerate(start):
            units = np.searchsorted(self._units, beat.units)
            state.members[row, : len(units)], state.owners[units] = units, row
            state.beats["size"][row], state.beats["kind"][row] = len(units), beat.kind
        self.anneal(BorderParams(lowest_price=1e-9), np.zeros(0))

    def run(self, passes: Sequence[BorderParams], *, until_fit: bool = False) -> None:
        """Under a deadline it cools faster, so that the last pass is still reached."""
        counts = [round(self._budget.border_sweeps * params.sweeps) for params in passes]
        step = 1 + _UNITS_BETWEEN_CLOCK_READINGS // len(self._state.owners)
        for number, (params, count) in enumerate(zip(passes, counts, strict=True)):
            temperatures = np.geomspace(params.hottest, params.coldest, count)
            deadline = self._budget.share(count / max(1, sum(counts[number:]))).deadline
            began, done = time.time(), 0
            while done < count and not self._budget.is_spent():
                self.anneal(params, temperatures[done : done + step], until_fit=until_fit)
                if until_fit and self.has_fitted:
                    return
                gone = (time.time() - began) / max(deadline - began, 1e-9) if deadline else 0
                done = max(done + step, int(count * gone))

    def anneal(
        self, params: BorderParams, temperatures: Floats, *, until_fit: bool = False
    ) -> None:
        """One sweep at each of these temperatures, in place of those that `params` names."""
        rules = Rules._make(float(getattr(params, name)) for name in Rules._fields)
        prices = self._state.beats["price"]
        prices[:] = prices.clip(rules.lowest_price, rules.highest_price)
        self.sweeps += anneal(
            self._problem, self._state, self._weights, rules, temperatures, until_fit
        )

    @property
    def best_cost(self) -> float:
        """Infinite until every beat has fitted its shift at once."""
        return float(self._state.best_cost[0])

    @property
    def has_fitted(self) -> bool:
        return self.best_cost < np.inf

    @property
    def minutes(self) -> Floats:
        """Of each beat as it stands, in the order of `start`."""
        return np.array(self._state.beats["minutes"][:-TRIAL_ROWS])

    def best(self) -> list[Segment] | None:
        """The cheapest beats seen that all fit their shifts."""
        if not self.has_fitted:
            return None
        owners, kinds = self._state.best_owners, self._state.beats["kind"]
        return [
            measure(self._territory, self._units[owners == row].tolist(), int(kinds[row]))
            for row in np.unique(owners)
        ]
