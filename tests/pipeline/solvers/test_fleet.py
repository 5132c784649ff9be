from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.model.budget import budget_for
from pipeline.solvers.vrp.fleet import solve_fleet
from pipeline.solvers.vrp.problem import FleetProblem

SEEDS = st.integers(0, 10_000)


def random_problem(seed, jobs):
    """Each job has two ways, and going west costs extra, as on one-way streets."""
    points = np.random.default_rng(seed).integers(0, 1000, (2 + 2 * jobs, 2))
    steps = points[None] - points[:, None]
    distances = np.abs(steps).sum(axis=2) + np.maximum(0, -steps[..., 0])
    ways = [[2 + 2 * job, 3 + 2 * job] for job in range(jobs)]
    work, loads = [0, 300, *[100] * 2 * jobs], [0, 0, *[10] * 2 * jobs]
    return FleetProblem(distances, ways, work, loads, None, 10**6, 1, "highs", budget_for("quick"))


def jobs_done(plan):
    return sorted((way - 2) // 2 for shift in plan.shifts for trip in shift for way in trip)


@given(SEEDS)
def test_headings_for_a_given_order_match_brute_force(seed):
    problem = random_problem(seed, 6)
    shortest = min(problem.metres([list(ways)]) for ways in product(*problem.ways))
    assert problem.metres([problem.best_ways(range(6))]) == shortest


@settings(max_examples=15)
@given(SEEDS)
def test_one_trucks_route_matches_brute_force(seed):
    problem = random_problem(seed, 5)
    every_route = (ways for order in permutations(problem.ways) for ways in product(*order))
    assert solve_fleet(problem).metres == min(problem.metres([list(ways)]) for ways in every_route)


@settings(max_examples=4)
@given(SEEDS)
def test_a_full_truck_goes_to_the_tip_and_more_trucks_come_when_shifts_run_out(seed):
    problem = replace(random_problem(seed, 14), capacity=30, longest=8000)
    plan = solve_fleet(problem)
    assert jobs_done(plan) == list(range(14))
    assert max(len(trip) for shift in plan.shifts for trip in shift) <= 3
    assert len(plan.shifts) > 1
    assert max(map(problem.duration, plan.shifts)) <= 8000


@pytest.mark.parametrize("seed", range(4))
def test_trucks_have_balanced_days(seed):
    problem = replace(random_problem(seed, 30), vehicles=2)
    shorter, longer = sorted(map(problem.duration, solve_fleet(problem).shifts))
    assert shorter >= 0.9 * longer
