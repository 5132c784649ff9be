from itertools import combinations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.model.budget import budget_for
from pipeline.piles.annealing import PileProblem, anneal
from pipeline.piles.cover import Round, cheapest_cover, greedy_cover
from pipeline.piles.sites import Site

CART, NODES = 500, range(9)


def random_case(seed):
    chance, rounds = Random(seed), []
    for _ in range(3):
        nodes = chance.choices(NODES, k=chance.randint(3, 10))
        loads = [chance.choice([0, 90, 130, 210, 400]) for _ in nodes]
        rounds.append(Round(nodes, loads, frozenset(chance.choice([nodes, nodes[:2]]))))
    sites = {
        n: Site(chance.choice([1, 1.2, 3]), frozenset({n, chance.choice(NODES)})) for n in NODES
    }
    return rounds, sites


def cart_never_overflows(walk, served):
    if not walk.starts & served:
        return False
    load = 0
    for node, picked in list(zip(walk.nodes, walk.loads, strict=True)) * 2:
        load = picked + (0 if node in served else load)
        if load > CART:
            return False
    return True


def suffices(rounds, sites, chosen):
    served = {node for site in chosen for node in sites[site].serves}
    return all(cart_never_overflows(walk, served) for walk in rounds)


def cost(sites, chosen):
    return sum(sites[site].cost for site in chosen)


@given(st.integers(0, 10_000))
def test_the_pile_model_matches_brute_force(seed):
    rounds, sites = random_case(seed)
    start = greedy_cover(rounds, sites, CART)
    chosen = cheapest_cover(rounds, sites, CART, start, nodes=10_000)
    assert suffices(rounds, sites, start)
    assert suffices(rounds, sites, chosen)
    choices = (own for size in range(10) for own in combinations(NODES, size))
    least = min(cost(sites, own) for own in choices if suffices(rounds, sites, own))
    assert cost(sites, chosen) == pytest.approx(least)


@given(st.integers(0, 10_000))
def test_reordered_walks_stay_closed_and_need_no_dearer_piles(seed):
    rounds, sites = random_case(seed)
    start = greedy_cover(rounds, sites, CART)
    layout = anneal(PileProblem(rounds, sites, set(NODES), start, CART, budget_for("quick")))
    reordered = []
    for walk, order in zip(rounds, layout.orders, strict=True):
        count = len(walk.nodes)
        assert sorted(stretch >> 1 for stretch in order) == list(range(count))
        tails = [walk.nodes[((s >> 1) + (s & 1)) % count] for s in order]
        heads = [walk.nodes[((s >> 1) + 1 - (s & 1)) % count] for s in order]
        assert heads == tails[1:] + tails[:1]
        reordered.append(Round(tails, [walk.loads[s >> 1] for s in order], walk.starts))
    assert suffices(reordered, sites, layout.chosen)
    assert cost(sites, layout.chosen) <= cost(sites, start) + 1e-9
