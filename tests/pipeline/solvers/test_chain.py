"""The fleet's kernels against plain sums over `FleetProblem`."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from pipeline.solvers.in_place import random_state
from pipeline.solvers.vrp.chain import exchange, make_chain, make_roads, price_exchange, stops_of
from pipeline.solvers.vrp.chain_moves import Limits, anneal_chain
from pipeline.solvers.vrp.fleet import search_fleet
from pipeline.solvers.vrp.params import FleetParams
from pipeline.solvers.vrp.problem import DEPOT, TIP
from tests.pipeline.solvers.test_fleet import SEEDS, jobs_done, random_problem


@settings(max_examples=20)
@given(SEEDS)
def test_a_chain_keeps_its_stops_and_its_true_length_through_any_moves(seed):
    problem, chance, ways = random_problem(seed, 9), np.random.default_rng(seed), range(2, 20)
    metres = problem.distances[np.ix_([DEPOT, *ways], [TIP, *ways])].astype(np.uint16)
    near = np.array([[other for other in range(10) if other != stop] for stop in range(10)])
    roads = make_roads(metres, [1] + [2] * 9, near, np.zeros(10), 1)
    stops, state = {1, 2, 3, 4}, random_state(seed)
    chain = make_chain(roads, [0, *stops])
    for _ in range(10):
        old = int(chance.choice([-1] * (len(stops) < 8) + [*stops]))
        new = int(chance.choice([-1] * (len(stops) > 1) + [*{*range(1, 10)} - stops]))
        exchange(roads, chain, old, new, price_exchange(roads, chain, old, new)[1])
        stops = (stops | {new}) - {old, -1}
        length, _ = anneal_chain(roads, chain, Limits(np.inf, 0.0), 200.0, 30, state)
        jobs = [stop - 1 for stop in stops_of(roads, chain)[1:]]
        assert sorted(jobs) == [stop - 1 for stop in sorted(stops)]
        assert length == problem.metres([problem.best_ways(jobs)])


@pytest.mark.parametrize("seed", range(2))
def test_annealing_drives_about_as_little_as_pyvrp(seed):
    problem = random_problem(seed, 16)
    found, reference = search_fleet(problem), search_fleet(problem, FleetParams(few_jobs=16))
    assert found.result.metres <= 1.02 * reference.result.metres
    assert found.statistics.best[-1][1] == found.result.metres


@pytest.mark.parametrize("scale", [1, 100])
def test_annealed_days_fit_the_shift_however_far_apart_the_jobs_are(scale):
    problem = random_problem(3, 25)
    problem = replace(problem, distances=problem.distances * scale, longest=4500 * scale)
    plan = search_fleet(problem).result
    assert jobs_done(plan) == list(range(25))
    assert len(plan.shifts) > 1
    assert max(map(problem.duration, plan.shifts)) <= problem.longest


def test_a_suggested_order_on_rough_distances_is_improved_and_claims_no_gap():
    problem = random_problem(0, 16)
    exact, rough = (
        search_fleet(problem).result,
        replace(problem, suggested=range(12), is_rough=True),
    )
    plan = search_fleet(rough).result
    assert jobs_done(plan) == list(range(16))
    assert plan.metres <= 1.02 * exact.metres
    assert (plan.order_gap, exact.order_gap) == (None, 0)
