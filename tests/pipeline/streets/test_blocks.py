"""Blocks and street sides, on maps that are not tidy grids."""

import pytest

from pipeline.streets.report import list_kerbs
from tests.support.maps import Sketch, grid
from tests.support.refusals import refusal
from tests.support.streets import Streets


def kerb_metres(streets):
    return round(sum(kerb.metres for kerb in list_kerbs(streets.town) if kerb.service != "none"))


@pytest.mark.parametrize(
    "origin", [(0, 0), (-60, -35), (15.6, 78.2), (179.9991, -16.8), (0, 89.9995), (40, -90)]
)
def test_a_grid_measures_the_same_anywhere_on_the_globe(origin):
    sketch = Sketch(origin)
    sketch.grid(2, 2)
    streets = Streets(sketch)
    assert (streets.faces(), kerb_metres(streets)) == ([10_000] * 4, 2400)


def test_both_sides_of_a_dead_end_belong_to_the_block_round_it():
    sketch = grid(1, 1)
    sketch.nodes(end=(30, 40))
    sketch.way("a0 end")
    [block] = sketch.town().faces
    assert (round(block.area, -1), round(block.perimeter)) == (10_000, 500)


def test_a_loop_on_a_stalk_encloses_a_block():
    sketch = Sketch(a=(-50, 0), b=(0, 0), c=(50, 0), d=(50, 50), e=(0, 50))
    sketch.way("a b c d e b")
    streets = Streets(sketch)
    assert (streets.faces(), kerb_metres(streets)) == ([2500], 500)


def test_a_way_that_doubles_back_has_two_kerbs_and_not_four():
    sketch = Sketch(a=(0, 0), b=(50, 0), c=(100, 0))
    sketch.way("a b c b a")
    assert kerb_metres(Streets(sketch)) == 200


def test_overlapping_ways_are_swept_once():
    sketch = grid(2, 1)
    sketch.way("c0 b0 a0", "service")
    streets = Streets(sketch)
    assert (streets.faces(), kerb_metres(streets)) == ([10_000] * 2, 1400)


def test_a_street_imported_twice_is_swept_once():
    sketch = grid(1, 1)
    sketch.nodes(p=(0, 0), q=(100, 0))
    sketch.way("p q")
    streets = Streets(sketch)
    assert (streets.faces(), kerb_metres(streets)) == ([10_000], 800)
    assert [kerb.reason for kerb in list_kerbs(streets.town)].count("duplicate") == 2


def test_the_copy_that_is_joined_to_the_town_is_the_one_kept():
    sketch = Sketch(p=(0, 0), q=(100, 0))
    sketch.way("p q")
    sketch.grid(1, 1)
    assert Streets(sketch).faces() == [10_000]


def test_two_nodes_on_one_spot_are_one_corner():
    sketch = Sketch(a=(0, 0), b=(100, 0), twin=(100, 0), c=(0, 100))
    sketch.way("a b twin c a")
    assert Streets(sketch).faces() == [5000]


def test_a_map_whose_streets_have_no_length_is_refused():
    sketch = Sketch(a=(0, 0), twin=(0, 0))
    sketch.way("a twin")
    assert refusal(sketch.town).code == "streets.none"


@pytest.mark.parametrize(
    ("tags", "reported"),
    [({"bridge": "yes"}, 0), ({"tunnel": "yes"}, 0), ({"layer": "1"}, 0), ({}, 2)],
)
def test_a_street_that_crosses_without_a_node_leaves_the_blocks_whole(tags, reported):
    sketch = grid(3, 1)
    sketch.way("a0 d1", **tags)
    town = sketch.town()
    assert sorted(round(face.area, -1) for face in town.faces) == [10_000] * 3
    assert len(town.level_crossings) == reported


def test_a_service_road_does_not_divide_a_block():
    sketch = grid(1, 1)
    sketch.way("a0 b1", "service")
    assert Streets(sketch).faces() == [10_000]


def test_an_island_has_blocks_of_its_own():
    sketch = grid(1, 1)
    sketch.nodes(p=(900, 0), q=(950, 0), r=(900, 40))
    sketch.way("p q r p")
    assert Streets(sketch).faces() == [1000, 10_000]


@pytest.mark.parametrize(("cart", "longest"), [(500, 240), (60, 60)])
def test_a_long_street_is_cut_into_kerbs_that_fit_the_cart(cart, longest):
    sketch = Sketch(a=(0, 0), b=(1000, 0))
    sketch.way("a b")
    streets = Streets(sketch, sweepers={"cart_metres": cart})
    assert max(kerb.metres for kerb in list_kerbs(streets.town)) <= longest
    assert kerb_metres(streets) == 2000


def test_kerb_ids_outlive_changes_elsewhere():
    sketch = grid(2, 1)
    before = set(list_kerbs(sketch.town()))
    sketch.nodes(end=(-50, 0))
    sketch.way("a0 end")
    after = {(kerb.id, kerb.line) for kerb in list_kerbs(sketch.town())}
    assert {(kerb.id, kerb.line) for kerb in before} < after
