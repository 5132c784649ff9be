"""Moves piles, with no more of them, so that a truck's tour through them gets shorter.

Plans use `joint`, which does this in compiled code. This plain form is for programs that call it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from random import Random

import numpy as np

from pipeline.piles.annealing import PileLayout, PileProblem, PileSearch
from pipeline.piles.sites import METRES_PER_PILE
from pipeline.solvers.tsp.construct import cheapest_successors, patch
from pipeline.solvers.tsp.local_search import LocalSearch
from pipeline.solvers.tsp.tour import Ints, tour_length

_HOTTEST_METRES, _COLDEST_METRES = 50, 5
_REORDERINGS = 6
_KICKS = 60
_SHARE_OF_EFFORT = 0.4


@dataclass(frozen=True)
class CircuitProblem:
    piles: PileProblem
    stops: Sequence[int]
    """The sites that are on the trucks' main network."""
    metres: Ints


def shorten(problem: CircuitProblem) -> PileLayout:
    """The layout's cost includes the tour."""
    budget, sites = problem.piles.budget, problem.piles.sites
    search, random = PileSearch(problem.piles), Random(budget.seed)
    row = {site: index for index, site in enumerate(problem.stops)}
    circuit = _Circuit(problem.metres, [row[site] for site in search.chosen if site in row])
    steps = max(_REORDERINGS, budget.pile_moves // 4)
    for step in range(steps if len(circuit.order) > 3 else 0):
        if budget.is_spent() or search.effort_spent() > _SHARE_OF_EFFORT:
            break
        if step % (steps // _REORDERINGS) == 0:
            circuit.reorder(budget.seed)
        temperature = _HOTTEST_METRES + (_COLDEST_METRES - _HOTTEST_METRES) * step / steps
        for old in [site for site in search.chosen if site in row and search.nearby[site]]:
            new = random.choice(search.nearby[old])
            if len(circuit.order) > 3 and search.replace(old, None):
                circuit.order.remove(row[old])
            elif new in row and new not in search.chosen:
                order, longer = circuit.exchanged(row[old], row[new])
                longer += (sites[new].cost - sites[old].cost) * METRES_PER_PILE
                allowed = -temperature * math.log(1 - random.random())
                if longer <= allowed and search.replace(old, new):
                    circuit.order = order
    circuit.reorder(budget.seed)
    layout = search.layout()
    cost = layout.cost + tour_length(problem.metres, circuit.order) / METRES_PER_PILE
    return PileLayout(cost, layout.chosen, layout.orders)


class _Circuit:
    def __init__(self, metres: Ints, stops: list[int]) -> None:
        self._metres, self.order = metres, stops
        if len(stops) > 3:
            costs = metres[np.ix_(stops, stops)].astype(float)
            self.order = [stops[k] for k in patch(costs, cheapest_successors(costs))]

    def reorder(self, seed: int) -> None:
        stops = self.order
        if len(stops) > 7:
            search = LocalSearch(self._metres[np.ix_(stops, stops)], list(range(len(stops))), seed)
            search.improve(search.best, _KICKS)
            self.order = [stops[k] for k in search.best]

    def exchanged(self, old: int, new: int) -> tuple[list[int], float]:
        """The order with `new` at its best place and without `old`, and the metres that adds."""
        metres, at = self._metres, self.order.index(old)
        rest = self.order[at + 1 :] + self.order[:at]
        stops = np.array(rest[-1:] + rest)
        before, after = stops[:-1], stops[1:]
        detours = metres[:, new][before] + metres[new][after] - metres[before, after]
        saved = metres[rest[-1], old] + metres[old, rest[0]] - metres[rest[-1], rest[0]]
        best = int(detours.argmin())
        return [*rest[:best], new, *rest[best:]], float(detours[best] - saved)
