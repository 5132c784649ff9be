from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.walks.carrying import Carts, cheapest_drops
from pipeline.walks.crossings import Crossings
from pipeline.walks.hierholzer import euler_tour
from pipeline.walks.postman import augment
from pipeline.walks.tidy import tidy
from pipeline.walks.tidying import search_tidy
from tests.support.maps import grid

SEEDS = st.integers(0, 10_000)


@pytest.fixture(scope="module")
def town():
    return grid(3, 2).town()


@settings(max_examples=30)
@given(seed=SEEDS)
def test_the_tidying_kernels_give_the_same_walk_as_the_plain_search(town, seed):
    chance, crossings = Random(seed), Crossings(town.network)
    kerbs = chance.sample(range(len(town.duties)), chance.randint(1, len(town.duties)))
    walk = euler_tour(augment(town, kerbs), crossings)
    piles = {walk[0].tail} | {move.tail for move in walk if chance.random() < 0.15}

    def fullest(moves):
        drops = [k for k, move in enumerate(moves * 2) if move.tail in piles]
        return max(sum(m.kerb is not None for m in (moves * 2)[a:b]) for a, b in pairwise(drops))

    cart = fullest(walk)
    found = search_tidy(walk, crossings, [move.kerb is not None for move in walk], piles, cart)
    assert found.result == tidy(walk, crossings, lambda moves: fullest(moves) <= cart)
    crossed = sum(crossings.between(*pair) for pair in pairwise([*found.result, found.result[0]]))
    assert found.statistics.best[-1][1] == pytest.approx(crossed)


@settings(max_examples=20)
@given(SEEDS)
def test_the_cheapest_places_to_wheel_a_cart_out_match_brute_force(seed):
    loads, spurs = np.random.default_rng(seed).integers(0, 300, (2, 8)).astype(float)
    order = np.arange(8)
    carts = Carts(order, loads, spurs, 500.0, np.zeros(9), np.zeros(9, np.int64))
    least = min(
        spurs[[0, *drops]].sum()
        for count in range(8)
        for drops in combinations(range(1, 8), count)
        if all(loads[a:b].sum() <= 500 for a, b in pairwise([0, *drops, 8]))
    )
    assert cheapest_drops(carts, order) == pytest.approx(least, abs=0.01)
