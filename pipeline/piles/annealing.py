"""Removes and moves piles, re-ordering the walks that used them, by simulated annealing.

Plans use `joint`, which does this in compiled code. This plain form is for programs that call it.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random

from pipeline.model.budget import Budget
from pipeline.piles.cover import Round
from pipeline.piles.reordering import Reordering
from pipeline.piles.sites import Site, sites_serving

_HOTTEST, _COLDEST = 0.3, 0.12
_REPLAYED_PER_MOVE = 180
_SHIFT_TEMPERATURE_SHARE = 0.3


@dataclass(frozen=True)
class PileProblem:
    rounds: Sequence[Round]
    sites: Mapping[int, Site]
    turning_nodes: set[int]
    chosen: set[int]
    """Sites that suffice for the rounds in their present order."""
    cart: float
    budget: Budget


@dataclass(frozen=True)
class PileLayout:
    cost: float
    chosen: frozenset[int]
    orders: Sequence[Sequence[int]]
    """For each round, its stretches as `Reordering` numbers them."""


def anneal(problem: PileProblem) -> PileLayout:
    search = PileSearch(problem)
    best = search.layout()
    moves = problem.budget.pile_moves
    for step in range(moves):
        done = max(step / moves, search.effort_spent())
        if done > 1 or problem.budget.is_spent():
            break
        temperature = _HOTTEST + (_COLDEST - _HOTTEST) * done if done < 0.92 else 1e-3
        for _ in search.candidates:
            search.try_move(temperature)
            if search.cost < best.cost - 1e-9:
                best = search.layout()
    return best


class PileSearch:
    def __init__(self, problem: PileProblem) -> None:
        self._random = Random(problem.budget.seed)
        self._most_replayed = problem.budget.pile_moves * len(problem.rounds) * _REPLAYED_PER_MOVE
        self._costs = {node: site.cost for node, site in problem.sites.items()}
        self._walks = [
            Reordering(walk.nodes, walk.loads, problem.turning_nodes, walk.starts, problem.cart)
            for walk in problem.rounds
        ]
        serving = sites_serving(problem.sites, problem.sites)
        self._masks: dict[int, dict[int, int]] = defaultdict(dict)
        """For each site, the drops that it gives each walk."""
        for number, walk in enumerate(self._walks):
            for node, bit in walk.bits.items():
                for site in serving.get(node, ()):
                    self._masks[site][number] = self._masks[site].get(number, 0) | bit
        self.candidates = sorted(self._masks)
        self.nearby = _nearby_sites(problem.rounds, serving)
        self.chosen: list[int] = []
        self._drops: list[dict[int, int]] = [{} for _ in self._walks]
        self.cost = 0.0
        for site in sorted(problem.chosen & self._masks.keys()):
            self._add(site)

    def layout(self) -> PileLayout:
        return PileLayout(self.cost, frozenset(self.chosen), [walk.order for walk in self._walks])

    def effort_spent(self) -> float:
        """Small blocks make long walks with many orders, so their re-ordering is rationed."""
        return sum(walk.stretches_replayed for walk in self._walks) / self._most_replayed

    def try_move(self, temperature: float) -> None:
        random, draw = self._random, self._random.random()
        if draw < 0.2:
            new = random.choice(self.candidates)
            if (
                random.random() < math.exp(-self._costs[new] / temperature)
                and new not in self.chosen
            ):
                self._add(new)
            return
        old = random.choice(self.chosen)
        if draw < 0.4 or not self.nearby[old]:
            self.replace(old, None)
            return
        new = random.choice(self.nearby[old])
        dearer = self._costs[new] - self._costs[old]
        odds = math.exp(-max(0, dearer) / (temperature * _SHIFT_TEMPERATURE_SHARE))
        if random.random() < odds and new not in self.chosen:
            self.replace(old, new)

    def _add(self, site: int) -> None:
        self.chosen.append(site)
        self.cost += self._costs[site]
        for number, mask in self._masks[site].items():
            self._drops[number][site] = mask

    def replace(self, old: int, new: int | None) -> bool:
        """Makes the change if every walk can be ordered to suit it."""
        orders = {}
        for number in self._masks[old]:
            drops = 0 if new is None else self._masks[new].get(number, 0)
            for site, mask in self._drops[number].items():
                if site != old:
                    drops |= mask
            if (order := self._walks[number].order_for(drops, self._random)) is None:
                return False
            orders[number] = order
        for number, order in orders.items():
            self._walks[number].order = order
            del self._drops[number][old]
        self.chosen.remove(old)
        self.cost -= self._costs[old]
        if new is not None:
            self._add(new)
        return True


def _nearby_sites(
    rounds: Sequence[Round], serving: Mapping[int, list[int]]
) -> dict[int, list[int]]:
    """Sites up to two stretches away. The nearer ones are listed twice, and so tried more."""
    touching: dict[int, set[int]] = defaultdict(set)
    for walk in rounds:
        for index, node in enumerate(walk.nodes):
            pair = [*serving.get(node, ()), *serving.get(walk.nodes[index - 1], ())]
            for site in pair:
                touching[site].update(pair)
    return {
        site: sorted(near - {site}) + sorted({s for n in near for s in touching[n]} - {site})
        for site, near in touching.items()
    }
