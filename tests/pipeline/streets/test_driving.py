"""The moves that a truck may and may not make."""

import pytest

from tests.support.maps import Sketch, grid
from tests.support.streets import Streets, boulevard, crossroads


def exits(streets, path, choices="nesw"):
    return "".join(end for end in choices if streets.may_drive(f"{path} {end}"))


def test_a_truck_turns_round_only_at_a_dead_end():
    streets = Streets(crossroads()[0])
    assert exits(streets, "s x") == "new"
    assert streets.may_drive("x n x")


def test_a_turning_circle_allows_turning_round():
    sketch, _ = crossroads()
    sketch.tag("x", highway="mini_roundabout")
    assert exits(Streets(sketch), "s x") == "nesw"


@pytest.mark.parametrize(("metres", "allowed"), [(0.02, False), (4, False), (6, True)])
def test_a_stub_inside_a_junction_is_no_place_to_turn_round(metres, allowed):
    sketch = Sketch(w=(-100, 0), x=(0, 0), e=(100, 0), n=(0, metres))
    sketch.way("w x e")
    sketch.way("x n")
    streets = Streets(sketch)
    assert streets.may_drive("w x n x w") == streets.may_drive("w x n x e") == allowed
    assert streets.may_drive("w x e")


def test_a_stub_drawn_as_two_ways_is_still_a_stub():
    sketch = Sketch(w=(-100, 0), x=(0, 0), e=(100, 0), m=(0, 2), n=(0, 4))
    sketch.way("w x e")
    sketch.way("x m", name="One")
    sketch.way("m n", name="Two")
    assert not Streets(sketch).may_drive("w x m n m x w")


def test_a_street_that_ends_in_stubs_is_a_dead_end():
    sketch = Sketch(w=(-100, 0), x=(0, 0), n=(0, 4), s=(0, -4))
    sketch.way("w x")
    sketch.way("s x n")
    assert Streets(sketch).may_drive("w x n x w")


def line(node_tags=None, **tags):
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(200, 0))
    sketch.way("a b")
    sketch.way("b c", **tags)
    sketch.tag("b", **node_tags or {})
    return sketch


def test_a_one_way_street_is_driven_one_way():
    streets = Streets(line(oneway="-1"))
    assert (streets.may_drive("c b a"), streets.may_drive("a b c")) == (True, False)
    assert streets.may_drive("a b a")


def test_a_pedestrian_street_is_swept_and_never_driven():
    streets = Streets(line(highway="pedestrian"))
    assert (streets.kerbs("b c")[0], streets.may_drive("b c")) == ("manual", False)


def test_of_overlapping_ways_the_stricter_holds():
    sketch = line()
    sketch.way("c b", oneway="yes")
    streets = Streets(sketch)
    assert (streets.may_drive("c b"), streets.may_drive("b c")) == (True, False)


@pytest.mark.parametrize(("barrier", "passes"), [("bollard", False), ("lift_gate", True)])
def test_a_barrier_in_the_middle_of_a_way(barrier, passes):
    sketch = Sketch(a=(0, 0), b=(50, 0), c=(100, 0))
    sketch.way("a b c")
    sketch.tag("b", barrier=barrier)
    streets = Streets(sketch)
    assert streets.may_drive("a b c") == streets.may_drive("c b a") == passes


@pytest.mark.parametrize("on_node", [False, True])
@pytest.mark.parametrize(
    ("tag", "setting"),
    [("maxheight", "height_metres"), ("maxwidth", "width_metres"), ("maxweight", "weight_tonnes")],
)
def test_limits_are_held_against_the_trucks_size(tag, setting, on_node):
    sketch = line({tag: "2"}) if on_node else line(**{tag: "2"})
    assert not Streets(sketch).may_drive("a b c")
    assert Streets(sketch, trucks={setting: 2}).may_drive("a b c")


@pytest.mark.parametrize(("kind", "expected"), [("no_left_turn", "ne"), ("only_left_turn", "w")])
def test_a_restriction_via_a_node_binds_one_approach(kind, expected):
    sketch, arms = crossroads()
    sketch.restriction(kind, arms["s"], "x", arms["w"])
    streets = Streets(sketch)
    assert (exits(streets, "s x"), exits(streets, "n x")) == (expected, "esw")


def test_an_only_turn_into_a_driveway_still_bans_the_rest():
    sketch, arms = crossroads()
    sketch.nodes(yard=(30, 30))
    driveway = sketch.way("x yard", "service", service="driveway")
    sketch.restriction("only_right_turn", arms["s"], "x", driveway)
    assert exits(Streets(sketch), "s x") == ""


@pytest.mark.parametrize("metres", [100, 600])
def test_a_ban_via_ways_binds_only_the_whole_path(metres):
    sketch = Sketch()
    ways = sketch.grid(3, 2, metres)
    sketch.restriction("no_left_turn", ways["a1 b1"], [ways["b1 c1"]], ways["c1 c2"])
    streets = Streets(sketch)
    assert not streets.may_drive("a1 b1 c1 c2")
    assert streets.may_drive("a1 b1 c1 d1")
    assert streets.may_drive("b0 b1 c1 c2")


def test_an_only_rule_via_ways_holds_the_truck_to_the_whole_path():
    sketch = Sketch()
    ways = sketch.grid(3, 2)
    sketch.restriction("only_left_turn", ways["a1 b1"], [ways["b1 c1"]], ways["c1 c2"])
    streets = Streets(sketch)
    assert streets.may_drive("a1 b1 c1 c2")
    assert not streets.may_drive("a1 b1 c1 d1")
    assert not streets.may_drive("a1 b1 b2")
    assert streets.may_drive("b0 b1 c1 d1")


def test_overlapping_restrictions_all_hold():
    sketch = Sketch()
    ways = sketch.grid(4, 2)
    sketch.restriction("no_left_turn", ways["a1 b1"], [ways["b1 c1"], ways["c1 d1"]], ways["d1 d2"])
    sketch.restriction("no_right_turn", ways["b1 c1"], [ways["c1 d1"]], ways["d0 d1"])
    sketch.restriction("no_right_turn", ways["b1 c1"], "c1", ways["c0 c1"])
    streets = Streets(sketch)
    assert exits(streets, "a1 b1 c1 d1", ["d0", "d2", "e1"]) == "e1"
    assert exits(streets, "b0 b1 c1 d1", ["d0", "d2", "e1"]) == "d2e1"
    assert not streets.may_drive("a1 b1 c1 c0")


@pytest.mark.parametrize(
    ("trucks", "expected"),
    [({}, "ne"), ({"driving_side": "left"}, "nw"), ({"no_cross_turn_at_signals": False}, "new")],
)
def test_no_turn_across_traffic_at_signals(trucks, expected):
    sketch, _ = crossroads()
    sketch.tag("x", highway="traffic_signals")
    assert exits(Streets(sketch, trucks=trucks), "s x") == expected


def test_a_left_bend_at_signals_is_no_turn():
    sketch = grid(1, 1)
    sketch.tag("b0", highway="traffic_signals")
    assert Streets(sketch).may_drive("a0 b0 b1")


def test_a_left_turn_that_the_map_prescribes_is_made_at_signals():
    sketch, arms = crossroads()
    sketch.tag("x", highway="traffic_signals")
    sketch.restriction("only_left_turn", arms["s"], "x", arms["w"])
    assert exits(Streets(sketch), "s x") == "w"


@pytest.mark.parametrize(
    ("metres", "tags", "expected"),
    [(12, {}, "ne"), (60, {}, "new"), (12, {"traffic_signals": "pedestrian_crossing"}, "new")],
)
def test_signals_at_the_stop_line_count_for_the_junction(metres, tags, expected):
    sketch = Sketch(x=(0, 0), n=(0, 99), e=(99, 0), s=(0, -99), w=(-99, 0), stop=(0, -metres))
    sketch.way("s stop x n")
    sketch.way("w x e")
    sketch.tag("stop", highway="traffic_signals", **tags)
    assert exits(Streets(sketch), "s x") == expected


def test_a_left_turn_across_a_boulevard_is_one_turn_at_its_signals():
    sketch = boulevard()
    assert Streets(sketch).may_drive("p1 s1 n1 n0")
    sketch.tag("s1", highway="traffic_signals")
    streets = Streets(sketch)
    assert not streets.may_drive("p1 s1 n1 n0")
    assert not streets.may_drive("n2 n1 s1 p1")
    assert streets.may_drive("p1 s1 n1 q1")
    assert streets.may_drive("p1 s1 s2")


def test_a_u_turn_through_a_gap_in_the_median_is_one_turn():
    streets = Streets(boulevard())
    assert not streets.may_drive("s0 s1 n1 n0")
    assert streets.may_drive("s0 s1 n1 q1")


def test_two_left_turns_round_a_block_are_no_u_turn():
    assert Streets(boulevard(width=60)).may_drive("s0 s1 n1 n0")


def test_a_hairpin_bend_is_no_u_turn():
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(100, 10), d=(0, 10), e=(150, 0))
    sketch.way("a b c d", oneway="yes")
    sketch.way("b e")
    assert Streets(sketch).may_drive("a b d")
