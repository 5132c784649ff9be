"""The compiled pile search and the bound, against every order of small walks."""

from itertools import combinations
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.model.budget import budget_for
from pipeline.piles import flat
from pipeline.piles.bound import fewest_piles
from pipeline.piles.cover import Round
from pipeline.piles.hauls import reorder
from pipeline.piles.joint import JointProblem, PileParams, search_piles, walks_with_spurs
from pipeline.piles.reordering import Reordering
from pipeline.solvers.in_place import random_state
from pipeline.solvers.vrp.chain import make_roads

CART, NODES, SEEDS = 500, range(1, 7), st.integers(0, 10_000)
"""Site 0 is the truck's break, so a node's number can be its site's."""


def random_rounds(chance, count):
    walks = [chance.choices(NODES, k=chance.randint(3, 7)) for _ in range(count)]
    return [
        Round(nodes, [chance.choice([40, 90, 130, 210, 400]) for _ in nodes], frozenset(nodes))
        for nodes in walks
    ]


def ends(walk, stretch):
    pair = walk.nodes[stretch // 2], walk.nodes[(stretch // 2 + 1) % len(walk.nodes)]
    return pair[::-1] if stretch % 2 else pair


def every_order(walk, order=(0,)):
    left = [s for s in range(2 * len(walk.nodes)) if s not in order and s ^ 1 not in order]
    if not left:
        yield order
    for stretch in left:
        if ends(walk, stretch)[0] == ends(walk, order[-1])[1]:
            yield from every_order(walk, (*order, stretch))


def fits(walk, order, served, spurs=()):
    assert sorted(stretch // 2 for stretch in order) == list(range(len(walk.nodes)))
    load = 0
    for place, stretch in list(enumerate(order)) * 2:
        tail = ends(walk, stretch)[0]
        assert tail == ends(walk, order[place - 1])[1]
        load = walk.loads[stretch // 2] + (0 if tail in served or place in spurs else load)
        if load > CART:
            return False
    return bool(served & walk.starts)


def sufficient_sites(rounds, serves):
    orders = [list(every_order(walk)) for walk in rounds]
    for chosen in (own for size in range(1, 7) for own in combinations(NODES, size)):
        served = {node for site in chosen for node in serves[site]}
        if all(any(fits(w, o, served) for o in own) for w, own in zip(rounds, orders, strict=True)):
            yield chosen


def problem_of(rounds, places, spur_metres=None):
    reach = {
        n: [(0 if site == n else spur_metres, site) for site in NODES if site == n or spur_metres]
        for n in NODES
    }
    walks, sites = flat.flatten(rounds, [0] + [1] * 6, reach, NODES, [150] * len(rounds), CART)
    metres = abs(places[:, None] - places).sum(axis=2).astype(np.uint16)
    near = np.array([[other for other in range(7) if other != stop] for stop in range(7)])
    roads = make_roads(metres, [1] * 7, near, np.zeros(7), 1)
    return JointProblem(walks, sites, roads, NODES, range(7), most_walking=200)


@settings(max_examples=40)
@given(SEEDS)
def test_the_kernel_orders_a_walk_wherever_the_plain_search_does(seed):
    chance = Random(seed)
    (walk,) = random_rounds(chance, 1)
    served = {walk.nodes[0], *chance.sample(NODES, 3)}
    plain = Reordering(walk.nodes, walk.loads, set(NODES), walk.starts, CART)
    expected = plain.order_for(sum(plain.bits.get(node, 0) for node in served), chance)
    problem = problem_of([walk], np.zeros((7, 2), int))
    layout = flat.new_layout(problem.walks, problem.sites, served)
    run = flat.new_replay(problem.walks)
    run.spare[: len(walk.nodes)] = layout.order
    if reorder(problem.walks, layout, run, 0, 100, random_state(seed)) == 0:
        assert fits(walk, layout.trial.tolist(), served)
    else:
        assert expected is None


@settings(max_examples=15)
@given(SEEDS)
def test_piles_and_their_tour_together_match_brute_force(seed):
    rounds, params = random_rounds(Random(seed), 3), PileParams(hottest=0.6)
    # Along one road from the depot, the best tour goes to the furthest pile and back.
    places = np.c_[np.r_[0, np.random.default_rng(seed).integers(1, 600, 6)], np.zeros(7, int)]
    problem = problem_of(rounds, places)
    found = search_piles(problem, budget_for("normal", seed), params)
    least = min(
        len(own) + 2 * places[list(own), 0].max() / params.driving_metres_per_pile
        for own in sufficient_sites(rounds, {site: {site} for site in NODES})
    )
    assert found.result.cost == found.statistics.best[-1][1] == pytest.approx(least)
    chosen = set(np.flatnonzero(found.result.is_open))
    assert sorted(found.result.tour) == [0, *sorted(chosen)]
    for walk, (order, _) in zip(rounds, walks_with_spurs(problem, found.result), strict=True):
        assert fits(walk, order, chosen)


def test_spurs_save_piles_within_each_sweepers_time_and_the_limit_on_walking():
    taken = []
    for seed in range(12):
        rounds = random_rounds(Random(seed), 3)
        problem = problem_of(rounds, np.zeros((7, 2), int), spur_metres=100)
        found = search_piles(problem, budget_for("quick", seed), PileParams()).result
        chosen, walks = set(np.flatnonzero(found.is_open)), walks_with_spurs(problem, found)
        for walk, (order, spurs) in zip(rounds, walks, strict=True):
            assert fits(walk, order, chosen, spurs)
            assert len(spurs) <= 1
            assert set(spurs.values()) <= chosen
        taken.append(sum(len(spurs) for _, spurs in walks))
    assert max(taken) == 2


@settings(max_examples=40)
@given(SEEDS)
def test_no_order_of_the_walks_needs_fewer_piles_than_the_bound(seed):
    chance = Random(seed)
    rounds = random_rounds(chance, 3)
    serves = {site: {site, chance.choice([site, *NODES])} for site in NODES}
    bound = fewest_piles(rounds, lambda node: [s for s in NODES if node in serves[s]], CART)
    assert 1 <= bound <= len(next(sufficient_sites(rounds, serves)))


@pytest.mark.parametrize(
    ("nodes", "metres", "piles"),
    [([1, 2, 3, 4, 5, 6], 250, 3), ([1, 2, 3, 1, 4, 5], 160, 1), ([1, 2, 3, 1, 4, 5], 300, 5)],
)
def test_the_bound_is_exact_on_a_ring_and_on_a_figure_of_eight(nodes, metres, piles):
    walk = Round(nodes, [metres] * len(nodes), frozenset(nodes))
    assert fewest_piles([walk], lambda node: [node], CART) == piles
