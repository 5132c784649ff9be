"""Which kerbs are swept, and why the others are not."""

import math

import pytest

from tests.support.maps import Sketch, grid
from tests.support.streets import Streets, boulevard


def beside_a_block(highway, metres_away=0, settings=None, **tags):
    sketch = grid(1, 1)
    sketch.nodes(p=(110 + metres_away, 0), q=(110 + metres_away, 200))
    sketch.way("p q", highway, **tags)
    return Streets(sketch, **settings or {}).kerbs("p q")


@pytest.mark.parametrize(
    ("highway", "tags", "expected"),
    [
        ("residential", {}, "manual"),
        ("living_street", {}, "manual"),
        ("pedestrian", {}, "manual"),
        ("primary", {}, "manual"),
        ("residential", {"bridge": "yes"}, "manual"),
        ("residential", {"access": "destination"}, "manual"),
        ("trunk", {}, "machine"),
        ("primary", {"foot": "no"}, "machine"),
        ("motorway", {}, "motorway"),
        ("trunk", {"motorroad": "yes"}, "motorway"),
        ("service", {}, "class_not_swept"),
        ("residential", {"tunnel": "yes"}, "tunnel"),
        ("residential", {"surface": "dirt"}, "unpaved"),
        ("residential", {"access": "private"}, "private"),
        ("primary", {"maxspeed": "100"}, "rural"),
    ],
)
def test_streets_in_town(highway, tags, expected):
    assert beside_a_block(highway, **tags) == (expected, expected)


@pytest.mark.parametrize(
    ("highway", "tags", "expected"),
    [
        ("residential", {}, "manual"),
        ("primary", {}, "rural"),
        ("primary", {"lit": "yes"}, "manual"),
    ],
)
def test_streets_out_of_town(highway, tags, expected):
    assert beside_a_block(highway, 2000, **tags) == (expected, expected)


def test_a_close_grid_of_main_roads_is_a_town():
    assert Streets(grid(4, 4, highway="tertiary")).kerbs("a0 b0") == ("manual", "manual")


def test_a_fast_road_among_close_streets_is_swept_by_machine():
    sketch = grid(4, 4)
    sketch.way("b1 c2", "primary", maxspeed="90")
    assert Streets(sketch).kerbs("b1 c2") == ("machine", "machine")


@pytest.mark.parametrize(("metres", "expected"), [(500, "manual"), (2000, "rural")])
def test_a_short_road_between_two_parts_of_town_is_in_town(metres, expected):
    sketch = Sketch(a=(0, 0), b=(0, 100), c=(metres, 0), d=(metres, 100))
    sketch.nodes(p=(metres / 2 - 50, 0), q=(metres / 2 + 50, 0))
    for ends in ("a p", "p q", "q c"):
        sketch.way(ends, "primary")
    sketch.way("a b")
    sketch.way("c d")
    assert Streets(sketch).kerbs("p q") == (expected, expected)


def test_a_lone_country_road_is_a_map_with_nothing_to_sweep():
    sketch = Sketch(a=(0, 0), b=(200, 0))
    sketch.way("a b", "primary")
    assert Streets(sketch).kerbs("a b") == ("rural", "rural")


def test_a_map_of_private_roads_has_no_blocks():
    assert Streets(grid(1, 1, access="private")).faces() == []


def test_the_classes_are_settings():
    streets = {"always": ["service"], "sweep_unpaved": True}
    assert beside_a_block("service", 0, {"streets": streets}, surface="dirt")[0] == "manual"
    assert beside_a_block("residential", 0, {"streets": streets})[0] == "class_not_swept"


def test_a_median_is_swept_by_machine_and_its_gaps_by_nobody():
    streets = Streets(boulevard())
    assert streets.faces("median") == [1400] * 3
    assert streets.kerbs("s1 s2") == streets.kerbs("n2 n1") == ("machine", "manual")
    assert streets.kerbs("s1 n1") == ("junction", "junction")


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ({"width": 35}, "median"),
        ({"names": ("", "")}, "median"),
        ({"names": ("North", "South"), "width": 10}, "median"),
        ({"flows": ("-1", "yes")}, "median"),
        ({"flows": ("no", "no")}, "block"),
        ({"flows": ("yes", "no")}, "block"),
        ({"flows": ("yes", "yes")}, "block"),
        ({"names": ("North", "South"), "width": 25}, "block"),
        ({"width": 60}, "block"),
    ],
)
def test_a_median_takes_opposed_one_ways_and_not_width_alone(options, kind):
    streets = Streets(boulevard(**options))
    assert list(streets.town.face_kinds) == [kind] * 3
    assert streets.kerbs("s1 s2")[0] == ("machine" if kind == "median" else "manual")


def roundabout(clockwise=False):
    sketch = Sketch()
    for k in range(8):
        east, north = math.cos(k * math.pi / 4), math.sin(k * math.pi / 4)
        sketch.nodes(**{f"r{k}": (15 * east, 15 * north), f"o{k}": (100 * east, 100 * north)})
    ring = [f"r{k % 8}" for k in range(9)]
    sketch.way(" ".join(ring[::-1] if clockwise else ring), junction="roundabout")
    for k in (0, 2, 4, 6):
        sketch.way(f"r{k} o{k}")
    return sketch


def test_a_roundabouts_island_is_swept_by_machine():
    streets = Streets(roundabout())
    assert (streets.town.face_kinds, streets.kerbs("r0 r2")) == (
        ["roundabout"],
        ("machine", "manual"),
    )


def test_a_roundabout_is_driven_one_way_round_and_may_be_used_to_turn_back():
    streets = Streets(roundabout())
    assert streets.may_drive("o0 r0 r2 r4 r6 r0 o0")
    assert not streets.may_drive("o0 r0 r6")


@pytest.mark.parametrize(
    ("sketch", "side"),
    [
        (roundabout(), "right"),
        (roundabout(clockwise=True), "left"),
        (boulevard(), "right"),
        (boulevard(flows=("-1", "yes")), "left"),
        (grid(2, 2, driving_side="left"), "left"),
        (grid(2, 2), None),
    ],
)
def test_the_driving_side_is_read_from_the_map(sketch, side):
    assert sketch.town().driving_side == side


def test_a_sweeper_crosses_a_median_where_two_streets_face_each_other():
    sketch = Sketch(a=(0, 7), s=(200, 0), n=(200, 14), b=(400, 7), p=(200, -90), q=(200, 90))
    sketch.way("a s b", oneway="yes")
    sketch.way("b n a", oneway="yes")
    sketch.way("p s")
    sketch.way("n q")
    town = sketch.town()
    start, end = (town.network.points.index(sketch.place(name)) for name in "pq")
    assert sum(link.metres for link in town.walking.path([start], [end])) == pytest.approx(
        180, 1e-3
    )


def test_a_sweeper_never_walks_along_a_motorway():
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(200, 0), d=(300, 0))
    for ends, highway in (("a b", "residential"), ("b c", "motorway"), ("c d", "residential")):
        sketch.way(ends, highway)
    town = sketch.town()
    start, end = (town.network.points.index(sketch.place(name)) for name in "ad")
    assert town.walking.path([start], [end]) is None
