"""The compiled reductions of cost tables, and the pairing, against plain references."""

from itertools import combinations, pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.routing.hubs import fill_gaps
from pipeline.solvers import pairing
from pipeline.solvers.bisection import bisect
from pipeline.solvers.nearest import between_groups, least_columns

seeds = st.integers(0, 10_000)


def table_with_ties_and_gaps(seed, *shape):
    chance = np.random.default_rng(seed)
    return np.where(chance.random(shape) < 0.3, np.inf, chance.integers(0, 6, shape))


@settings(max_examples=20)
@given(seeds, st.integers(0, 12))
def test_the_least_columns_are_those_of_a_stable_sort(seed, count):
    costs = table_with_ties_and_gaps(seed, 5, 9)
    assert (least_columns(costs, count) == np.argsort(costs, kind="stable")[:, :count]).all()


@settings(max_examples=20)
@given(seeds)
def test_groups_are_as_near_as_their_nearest_places(seed):
    costs, firsts = table_with_ties_and_gaps(seed, 9, 9), np.array([2, 3, 7, 9])
    spans = [slice(*span) for span in pairwise(firsts)]
    expected = [[costs[rows, columns].min() for columns in spans] for rows in spans]
    assert between_groups(costs, firsts).tolist() == expected


@settings(max_examples=20)
@given(seeds)
def test_only_the_gaps_are_filled_and_by_the_best_hub(seed):
    tables = table_with_ties_and_gaps(seed, 2, 6, 7)
    inward, outward = (table_with_ties_and_gaps(seed + size, 3, size) for size in (4, 5))
    expected, through = tables.copy(), (inward[:, :, None] + outward[:, None]).min(axis=0)
    expected[:, 2:, 2:] = np.where(np.isinf(tables[0, 2:, 2:]), through, tables[:, 2:, 2:])
    fill_gaps(tables, inward, outward)
    assert (tables == expected).all()


@pytest.mark.parametrize("most_in_full", [0, 12])
@pytest.mark.parametrize("seed", range(5))
def test_no_pairing_is_cheaper(monkeypatch, seed, most_in_full):
    monkeypatch.setattr(pairing, "_MOST_TRIED_IN_FULL", most_in_full)
    points, chance = [2, 3, 5, 8, 13, 21], np.random.default_rng(seed)
    costs = {pair: int(chance.integers(1, 99)) for pair in combinations(points, 2)}
    least = min(
        sum(costs[tuple(sorted(order[k : k + 2]))] for k in (0, 2, 4))
        for order in permutations(points)
    )
    pairs = pairing.cheapest_pairs(points, costs)
    assert sorted(point for pair in pairs for point in pair) == points
    assert sum(costs[pair] for pair in pairs) == least


def test_bisection_finds_clusters_that_lie_askew():
    around = np.random.default_rng(0).random((12, 2))
    points = around + np.repeat([(0, 0), (10, -9), (21, -20)], 4, axis=0)
    groups = sorted(group.tolist() for group in bisect(points, np.ones(12), 3))
    assert groups == [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]]
