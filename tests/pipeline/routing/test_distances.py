"""The compiled shortest paths against SciPy's."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from pipeline.routing.distances import Distances
from pipeline.routing.near_distances import near_distances


def random_area(seed, density):
    chance = np.random.default_rng(seed)
    costs = chance.integers(1, 500, (20, 20)) * (chance.random((20, 20)) < density)
    return SimpleNamespace(moves=csr_array(costs.astype(float)), from_depot=0)


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_distances_and_paths_are_the_shortest(seed):
    area, sources, targets = random_area(seed, 0.12), [3, 0, 3, 7], [9, 1, 9, 7, 12]
    roads, expected = Distances(area), dijkstra(area.moves)
    assert (roads.matrix(sources, targets) == expected[np.ix_(sources, targets)]).all()
    for target in targets:
        if np.isinf(expected[3, target]):
            with pytest.raises(ValueError, match="no way"):
                roads.path(3, target)
        else:
            hops = pairwise([3, *roads.path(3, target)])
            assert sum(area.moves[hop] for hop in hops) == expected[3, target]


def test_near_distances_are_exact_from_the_depot_and_to_the_nearest_places():
    area, places = random_area(1, 0.4), np.arange(20)
    found = near_distances(area, places, places, np.zeros((20, 2)), 6)
    expected = dijkstra(area.moves)
    sixth = np.sort(expected)[:, 5:6]
    assert (found[0] == expected[0]).all()
    assert (found[1:] == np.minimum(expected, sixth)[1:]).all()


@pytest.mark.parametrize("scale", [1e-4, 0.37, 1024, 977.3])
def test_costs_far_finer_or_far_longer_than_the_queues_buckets_keep_their_order(scale):
    area, places = random_area(2, 0.2), list(range(20))
    area.moves *= scale
    assert Distances(area).matrix(places, places) == pytest.approx(dijkstra(area.moves))
