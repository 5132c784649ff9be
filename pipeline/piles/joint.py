"""Chooses piles, the order of each walk and the trucks' tour together, by simulated annealing."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from pipeline.core.arrays import Flags, Ints
from pipeline.core.search import Params, Recorder, Searched
from pipeline.model.budget import Budget
from pipeline.piles import flat
from pipeline.piles.hauls import replay
from pipeline.piles.pile_moves import Rules, anneal_piles
from pipeline.piles.sites import FREE, STRANDED
from pipeline.solvers.in_place import random_state
from pipeline.solvers.vrp.chain import Roads, make_chain, stops_of
from pipeline.solvers.vrp.chain_moves import Limits, anneal_chain


class PileParams(Params):
    """Costs are counted in piles at an ordinary corner."""

    driving_metres_per_pile: float = Field(850, gt=0, description="Worth one pile, to a truck.")
    dead_end_metres_per_pile: float = Field(1400, gt=0, description="On top of their driving.")
    walking_metres_per_pile: float = Field(500, gt=0, description="Of spurs, while there is room.")
    longest_spur_metres: float = Field(175, ge=0, description="One way.")
    most_idle_share: float = Field(0.0995, ge=0, description="Spurs stop at this much walking.")
    hottest: float = Field(0.25, gt=0, description="The first temperature, in piles.")
    coldest: float = Field(0.08, gt=0)
    hottest_metres: float = Field(70, gt=0, description="The first temperature for driving.")
    coldest_metres: float = Field(20, gt=0)
    quench_share: float = Field(
        0.06, ge=0, lt=1, description="Of the steps: the last, cooling fast."
    )
    opening_share: float = Field(0.35, gt=0, lt=0.5, description="Of moves, to open a site.")
    closing_share: float = Field(0.25, gt=0, lt=0.5, description="Of moves. The rest shift a pile.")
    shift_choices: int = Field(12, ge=1, description="The nearest sites that a pile may shift to.")
    neighbours: int = Field(32, ge=1, description="The nearest sites that a truck may go on to.")
    exact_distances: int = Field(250, ge=1, description="From each heading; others are estimated.")
    patience: int = Field(8, ge=1, description="Exchanges with no gain, until a walk gives up.")
    steps_per_move: float = Field(0.5, gt=0, description="For each of `Budget.pile_moves`.")
    effort_per_step: int = Field(800, ge=1, description="Stretches replayed, for each cartload.")
    tour_moves_per_step: float = Field(20, ge=0, description="For each cartload.")
    over_mean: float = Field(0.03, ge=0, description="A truck's day may pass the mean by this.")

    @model_validator(mode="after")
    def _cools(self) -> Self:
        if self.coldest > self.hottest or self.coldest_metres > self.hottest_metres:
            raise ValueError("the coldest temperatures must not be above the hottest")
        return self


@dataclass(frozen=True)
class JointProblem:
    """Sites and the trucks' stops have the same numbers, so the first sites are only breaks."""

    walks: flat.Walks
    sites: flat.Sites
    roads: Roads
    chosen: Sequence[int]
    """Sites that suffice for the walks in their first order."""
    tour: Sequence[int]
    """The breaks, and those of `chosen` that trucks come to."""
    most_walking: float


@dataclass(frozen=True)
class JointLayout:
    cost: float
    is_open: Flags
    order: Ints
    """Every walk's stretches."""
    tour: Sequence[int]


def search_piles(
    problem: JointProblem, budget: Budget, params: PileParams
) -> Searched[JointLayout]:
    """The cheapest layout met, which is never dearer than the first. Iterations are pile moves."""
    recorder, state, began = Recorder(), random_state(budget.seed), time.time()
    walks, sites, roads = problem.walks, problem.sites, problem.roads
    layout, chain = flat.new_layout(walks, sites, problem.chosen), make_chain(roads, problem.tour)
    run, memory = flat.new_replay(walks), flat.new_memory(walks)
    limits, cartloads = Limits(np.inf, params.over_mean), math.ceil(walks.load.sum() / 2 + 1)
    tour_moves = round(cartloads * params.tour_moves_per_step) * (len(problem.tour) > roads.breaks)
    steps = max(1, round(budget.pile_moves * params.steps_per_move))
    dearer, moves, best = 1.0, 0, None
    for step in range(steps + 1):
        piles, metres = _temperatures(params, max(step / steps, _time_used(budget, began)))
        driven, uneven = anneal_chain(roads, chain, limits, metres, tour_moves, state)
        walked = float(layout.spur_metres.sum())
        cost = float(sites.cost[layout.is_open].sum()) + walked / params.walking_metres_per_pile
        cost += (driven + min(uneven, driven)) / params.driving_metres_per_pile
        recorder.record(cost, moves)
        if best is None or cost < best.cost:
            tour = stops_of(roads, chain)
            best = JointLayout(cost, layout.is_open.copy(), layout.order.copy(), tour)
        if step == steps or budget.is_spent():
            break
        # Spurs get dearer while they use up their room, so it goes to those that save most.
        dearer = min(max(dearer * (1.03 if walked > 0.9 * problem.most_walking else 0.97), 1), 5)
        rules = Rules(
            1 / piles, 1 / params.driving_metres_per_pile / piles,
            dearer / params.walking_metres_per_pile / piles,
            float(problem.most_walking), STRANDED, FREE, params.opening_share,
            params.closing_share, min(params.shift_choices, roads.near.shape[1]), params.patience,
        )  # fmt: skip
        effort = cartloads * params.effort_per_step
        moves = anneal_piles(walks, sites, roads, layout, chain, run, memory, rules, effort, state)
    assert best is not None
    return recorder.finish(best)


def walks_with_spurs(
    problem: JointProblem, found: JointLayout
) -> list[tuple[list[int], dict[int, int]]]:
    """Each walk's stretches, numbered from 0, and the site that a spur goes to before some."""
    walks = problem.walks
    layout = flat.new_layout(walks, problem.sites, np.flatnonzero(found.is_open).tolist())
    run, result = flat.new_replay(walks), []
    for walk, (first, end) in enumerate(zip(walks.first[:-1], walks.first[1:], strict=True)):
        run.spare[: end - first] = found.order[first:end]
        spurs = {}
        for place in run.spur_at[: replay(walks, layout, run, walk)[0]].tolist():
            slot = run.slot[place]
            near = walks.reach[walks.first_reach[slot] : walks.first_reach[slot + 1]]
            spurs[place] = int(near[found.is_open[near]][0])
        result.append(((run.order[: end - first] - 2 * first).tolist(), spurs))
    return result


def _temperatures(params: PileParams, done: float) -> tuple[float, float]:
    """In piles, and in metres of driving."""
    cooled = min(1, done / (1 - params.quench_share))
    quenched = 0.2 ** ((done - 1) / params.quench_share + 1) if cooled == 1 > done else 1
    quenched = 0.2 if done >= 1 else quenched
    piles = params.hottest * (params.coldest / params.hottest) ** cooled
    metres = params.hottest_metres * (params.coldest_metres / params.hottest_metres) ** cooled
    return piles * quenched, metres * quenched


def _time_used(budget: Budget, began: float) -> float:
    """The share of a time limit, so that a search that it will cut short still cools."""
    if budget.deadline is None:
        return 0
    return (time.time() - began) / max(budget.deadline - began, 1e-9)
