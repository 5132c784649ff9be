"""Improves order, headings and sharing together, for vehicles that tip once a day."""

import math

import numpy as np

from pipeline.core.search import Recorder
from pipeline.solvers.in_place import random_state
from pipeline.solvers.nearest import between_groups, least_columns
from pipeline.solvers.vrp.chain import FURTHEST, Roads, make_chain, make_roads, stops_of
from pipeline.solvers.vrp.chain_moves import Limits, anneal_chain
from pipeline.solvers.vrp.params import FleetParams
from pipeline.solvers.vrp.problem import DEPOT, TIP, FleetProblem, Shift


def anneal_shifts(
    problem: FleetProblem, start: list[Shift], params: FleetParams, recorder: Recorder
) -> list[Shift] | None:
    """As many shifts as `start`, which may be too long; None if none were found that fit."""
    breaks, jobs = len(start), len(problem.ways)
    roads, unit = _roads(problem, breaks, params.neighbours)
    stop_of = {way: stop for stop, ways in enumerate(problem.ways, breaks) for way in ways}
    chain = make_chain(
        roads,
        [stop for day, (trip,) in enumerate(start) for stop in (day, *(stop_of[w] for w in trip))],
    )
    limits, state = (
        Limits(problem.longest / unit, params.over_mean),
        random_state(problem.budget.seed),
    )
    iterations = min(problem.budget.fleet_iterations, 5 * jobs**2)
    moves = math.ceil(iterations * params.moves_per_iteration * jobs / params.steps)
    hop = float(
        np.median(roads.metres[chain.ways[: jobs + breaks], chain.ways[1 : jobs + breaks + 1]])
    )
    cooling = np.geomspace(params.hottest, params.coldest, params.steps) * max(hop, 1)
    least, best = math.inf, None
    # The start is rated and quenched first, so that a good one is not lost in the heat.
    for temperature in (0.0, *cooling.tolist(), 0.0):
        metres, penalty = anneal_chain(roads, chain, limits, temperature, moves, state)
        if chain.days.max() <= limits.longest and metres + penalty < least:
            least, best = metres + penalty, stops_of(roads, chain)
        recorder.record((metres + penalty) * unit, moves)
        if problem.budget.is_spent():
            break
    if best is None:
        return None
    days: list[list[int]] = []
    for stop in best:
        if stop < breaks:
            days.append([])
        else:
            days[-1].append(stop - breaks)
    return [[problem.best_ways(day)] for day in days if day]


def _roads(problem: FleetProblem, breaks: int, neighbours: int) -> tuple[Roads, int]:
    """Also returns the metres that they count as one. Rounding up keeps days within the shift."""
    places = [way for ways in problem.ways for way in ways]
    metres = problem.distances[np.ix_([DEPOT] * breaks + places, [TIP] * breaks + places)]
    metres = np.minimum(metres, problem.longest + 1)
    unit = int(metres.max()) // FURTHEST + 1
    counts = [1] * breaks + [len(ways) for ways in problem.ways]
    nearest = between_groups(metres.astype(float), np.cumsum([0, *counts]))
    np.fill_diagonal(nearest, np.inf)
    near = least_columns(nearest, min(neighbours, len(counts) - 1))
    work = [problem.work[TIP]] * breaks + [
        max(problem.work[w] for w in own) for own in problem.ways
    ]
    compact = (-(-metres // unit)).astype(np.uint16)
    return make_roads(compact, counts, near, np.array(work) / unit, breaks), unit
