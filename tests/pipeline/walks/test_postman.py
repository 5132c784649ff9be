from collections import Counter
from itertools import combinations, pairwise
from random import Random

import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pipeline.walks.crossings import Crossings
from pipeline.walks.hierholzer import euler_tour
from pipeline.walks.postman import augment
from pipeline.walks.tidy import tidy
from tests.support.maps import Sketch, grid


def warped_grid(chance):
    """Nine corners and twelve streets, no two of one length."""
    sketch = Sketch()
    for x in range(3):
        for y in range(3):
            sketch.nodes(**{f"{x}{y}": [80 * k + chance.uniform(-20, 20) for k in (x, y)]})
    for line in range(3):
        sketch.way(" ".join(f"{line}{k}" for k in range(3)), name=f"North {line}")
        sketch.way(" ".join(f"{k}{line}" for k in range(3)), name=f"East {line}")
    return sketch.town()


def ends(network, arcs):
    return [(network.tail(arc), network.head(arc)) for arc in arcs]


def least_walking(network, kerbs):
    """No shortest walk needs a street twice, so trying each set of streets is enough."""
    streets = range(0, 2 * len(network.edges), 2)
    return min(
        network.length(extra)
        for size in range(len(streets) + 1)
        for extra in combinations(streets, size)
        for degrees in [Counter(n for pair in ends(network, [*kerbs, *extra]) for n in pair)]
        if not any(degree % 2 for degree in degrees.values())
    )


def assert_is_closed_walk(tour, kerbs):
    assert all(a.head == b.tail for a, b in pairwise([*tour, tour[0]]))
    assert sorted(move.kerb for move in tour if move.kerb is not None) == sorted(kerbs)


@settings(max_examples=20)
@given(st.integers(0, 10_000))
def test_the_postman_matches_brute_force_where_kerbs_touch(seed):
    chance = Random(seed)
    town = warped_grid(chance)
    kerbs = chance.sample(range(len(town.duties)), chance.randint(5, 16))
    assume(nx.is_connected(nx.MultiGraph(ends(town.network, kerbs))))
    walked = sum(move.metres for move in augment(town, kerbs) if move.kerb is None)
    assert walked == pytest.approx(least_walking(town.network, kerbs), abs=0.05)


@given(st.integers(0, 10_000))
def test_any_kerbs_become_one_closed_walk_that_sweeps_each_once(seed):
    chance = Random(seed)
    town = warped_grid(chance)
    kerbs = chance.sample(range(len(town.duties)), chance.randint(1, 20))
    crossings = Crossings(town.network)
    tour = euler_tour(augment(town, kerbs), crossings)
    assert_is_closed_walk(tour, kerbs)
    assert_is_closed_walk(tidy(tour, crossings, lambda _: True), kerbs)


def test_a_walk_round_three_blocks_crosses_a_street_only_to_change_blocks():
    town = grid(3, 1).town()
    kerbs = [arc for face in town.faces_of("block") for arc in face.arcs]
    crossings = Crossings(town.network)
    tour = tidy(euler_tour(augment(town, kerbs), crossings), crossings, lambda _: True)
    blocks = [town.face_of[move.kerb] for move in [*tour, tour[0]]]
    assert sum(one != other for one, other in pairwise(blocks)) == 4


def test_four_blocks_at_a_boulevard_crossing_are_joined_by_going_round_it():
    sketch, lines = Sketch(), (0, 100, 114, 214)
    sketch.nodes(**{f"{x},{y}": (x, y) for x in lines for y in lines})
    for line, way in zip(lines, ("no", "yes", "-1", "no"), strict=True):
        sketch.way(" ".join(f"{line},{y}" for y in reversed(lines)), oneway=way)
        sketch.way(" ".join(f"{x},{line}" for x in lines), oneway=way)
    town = sketch.town()
    moves = augment(town, [arc for face in town.faces_of("block") for arc in face.arcs])
    assert sum(move.metres for move in moves) == pytest.approx(4 * 400 + 4 * 14, abs=0.2)


def test_kerbs_with_no_way_between_them_have_no_walk():
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(0, 500), d=(100, 500))
    sketch.way("a b")
    sketch.way("c d")
    assert augment(sketch.town(), [0, 2]) is None
