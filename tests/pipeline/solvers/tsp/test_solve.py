import time
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from benchmarks.tsplib import read_atsp
from pipeline.solvers.tsp import branch_and_cut, solve_atsp
from pipeline.solvers.tsp.subtours import violated_subtours
from pipeline.solvers.tsp.tour import tour_length
from pipeline.solvers.tsp.transform import from_symmetric, to_symmetric
from tests.support.shared import shared_file


def matrices(smallest, largest, longest=1000):
    return st.integers(smallest, largest).flatmap(
        lambda n: arrays(np.int64, (n, n), elements=st.integers(0, longest), fill=st.nothing())
    )


def best_order(distances):
    orders = ([0, *rest] for rest in permutations(range(1, len(distances))))
    return min(orders, key=lambda order: tour_length(distances, order))


def held_karp(distances):
    size, rows = len(distances), distances.tolist()
    paths = {(1, 0): 0}
    for _ in range(size - 1):
        longer = {}
        for (seen, last), length in paths.items():
            for stop in range(size):
                if not seen >> stop & 1:
                    key, further = (seen | 1 << stop, stop), length + rows[last][stop]
                    longer[key] = min(further, longer.get(key, further))
        paths = longer
    return min(length + rows[last][0] for (_, last), length in paths.items())


def streets(size, seed):
    """Nearly symmetric, as a town is: the assignment bound is weak there."""
    random = np.random.default_rng(seed)
    points = random.integers(0, 1000, (size, 2))
    return abs(points[:, None] - points).sum(axis=2) + random.integers(0, 150, (size, size))


@given(matrices(2, 7))
def test_matches_brute_force(distances):
    tour = solve_atsp(distances)
    assert tour.order[0] == 0
    assert sorted(tour.order) == list(range(len(distances)))
    assert tour.length == tour_length(distances, tour.order)
    assert tour.length == tour.lower_bound == tour_length(distances, best_order(distances))


@pytest.mark.parametrize("seed", range(12))
def test_branching_alone_proves_the_optimum(seed, monkeypatch):
    monkeypatch.setitem(branch_and_cut.BUDGETS, "normal", branch_and_cut.Budget(0, 100, 1000))
    distances = streets(12, seed)
    tour = solve_atsp(distances)
    assert (tour.length, tour.gap) == (held_karp(distances), 0)


@pytest.mark.parametrize(("name", "optimum"), [("br17", 39), ("ftv35", 1473), ("ft70", 38673)])
def test_finds_tsplib_optima(name, optimum):
    assert solve_atsp(read_atsp(shared_file(f"bench/atsp/{name}.atsp"))).length == optimum


def test_reports_a_true_gap_when_the_budget_ends():
    tour = solve_atsp(read_atsp(shared_file("bench/atsp/ftv170.atsp")), effort="quick")
    assert tour.lower_bound < 2755 <= tour.length
    assert 0 < tour.gap < 0.05


def test_a_past_deadline_still_gives_a_tour_and_a_bound():
    tour = solve_atsp(streets(40, 1), deadline=time.time() - 1)
    assert sorted(tour.order) == list(range(40))
    assert tour.gap > 0


def test_a_seed_repeats():
    first, second = (solve_atsp(streets(60, 2), effort="quick", seed=5) for _ in range(2))
    assert first == second


@pytest.mark.parametrize("size", [0, 1])
def test_nothing_to_order(size):
    tour = solve_atsp(np.full((size, size), 9))
    assert (tour.order, tour.length, tour.gap) == (tuple(range(size)), 0, 0)


def test_missing_arcs_may_be_any_huge_number():
    distances = streets(10, 3)
    distances[np.random.default_rng(0).random((10, 10)) < 0.3] = 2**62
    assert solve_atsp(distances).length == held_karp(distances) < 2**62


@pytest.mark.parametrize("distances", [np.zeros((2, 3), int), np.array([[0, -1], [1, 0]])])
def test_refuses_what_is_no_distance_matrix(distances):
    with pytest.raises(ValueError, match="Distances must"):
        solve_atsp(distances)


def test_finds_a_subtour_that_is_connected_to_the_rest():
    arcs = [(0, 1, 1), (1, 2, 1), (2, 0, 0.5), (2, 3, 0.5)]
    arcs += [(3, 4, 1), (4, 5, 1), (5, 3, 0.5), (5, 0, 0.5)]
    found = violated_subtours(6, *map(np.array, zip(*arcs, strict=True)))
    assert found
    assert {frozenset(stops) for stops in found} <= {frozenset({0, 1, 2}), frozenset({3, 4, 5})}


@given(matrices(3, 3))
def test_the_best_symmetric_tour_is_the_best_asymmetric_one(distances):
    np.fill_diagonal(distances, 0)
    problem = to_symmetric(distances, tour_length(distances, [0, 1, 2]))
    assert (problem.weights == problem.weights.T).all()
    order = from_symmetric(best_order(problem.weights), 3)
    assert tour_length(distances, order) == held_karp(distances)


def test_long_distances_are_scaled_into_32_bits():
    distances = streets(50, 4) * 10**9
    problem = to_symmetric(distances, tour_length(distances, range(50)))
    assert not problem.exact
    assert int(problem.weights.max()) * 100 < 2**31
