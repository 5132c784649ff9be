"""Rules, closures and banned turns from the settings."""

import pytest

from pipeline.streets.report import list_kerbs
from tests.support.maps import grid
from tests.support.refusals import refusal
from tests.support.streets import Streets, boulevard

GRID = grid(2, 2)


def ruled(*rules):
    return list_kerbs(GRID.town(rules=rules))


def test_a_rule_finds_its_street_in_any_case_and_accents():
    kerbs = ruled({"street": " RÓW 1", "frequency": "weekly", "effort": 2})
    assert {(k.street == "Row 1", k.frequency, k.effort) for k in kerbs} == {
        (True, "weekly", 2),
        (False, "daily", 1),
    }


def test_later_rules_win():
    kerbs = ruled(
        {"highway": "residential", "service": "none"}, {"street": "Row 0", "service": "machine"}
    )
    assert {(k.street == "Row 0", k.service, k.reason) for k in kerbs} == {
        (True, "machine", None),
        (False, "none", "planner"),
    }


def test_a_polygon_takes_the_kerbs_inside_it():
    block = [GRID.place(corner) for corner in ("a0", "b0", "b1", "a1")]
    streets = Streets(GRID, rules=[{"polygon": block, "service": "machine"}])
    assert [streets.kerbs(side) for side in ("a0 b0", "b0 b1")] == [("machine", "manual")] * 2
    assert sum(duty.service == "machine" for duty in streets.town.duties) == 4


def test_a_rule_by_kerb_id_survives_a_smaller_cart():
    rule = {"kerbs": [ruled()[0].id], "service": "none"}
    kerbs = list_kerbs(GRID.town(rules=[rule], sweepers={"cart_metres": 50}))
    assert round(sum(kerb.metres for kerb in kerbs if kerb.service == "none")) == 100


def test_a_rule_by_class_makes_no_kerb_of_a_gap_in_a_median():
    streets = Streets(boulevard(), rules=[{"highway": "residential", "service": "manual"}])
    assert streets.kerbs("s1 n1") == ("junction", "junction")


def test_rules_that_match_nothing_are_named():
    rules = [{"street": "Stret B", "effort": 2}, {"highway": "primary", "effort": 2}]
    assert [notice.values for notice in GRID.town(rules=rules).notices] == [
        {"street": "Stret B", "nearest": "Street B"},
        {"number": 2},
    ]


@pytest.mark.parametrize(
    ("closure", "still_open"), [({"street": "row 1"}, False), ({"at": GRID.place(50, 104)}, True)]
)
def test_a_closed_street_is_swept_but_not_driven(closure, still_open):
    streets = Streets(GRID, closures=[closure])
    assert not streets.may_drive("a1 b1")
    assert not streets.may_drive("b1 a1")
    assert streets.may_drive("b1 c1") == still_open
    assert streets.kerbs("a1 b1") == ("manual", "manual")


def test_a_closure_at_a_point_stops_at_the_corners():
    streets = Streets(GRID, closures=[{"at": GRID.place(50, 0)}])
    assert (streets.may_drive("a0 b0"), streets.may_drive("a0 a1")) == (False, True)


def turn(coming_from, at, going_to, sketch=GRID):
    places = {"coming_from": coming_from, "at": at, "going_to": going_to}
    return {key: sketch.place(*xy) for key, xy in places.items()}


def test_a_banned_turn_is_found_from_rough_clicks():
    streets = Streets(GRID, banned_turns=[turn((40, 95), (104, 97), (95, 170))])
    assert not streets.may_drive("a1 b1 b2")
    assert streets.may_drive("a1 b1 c1")
    assert streets.may_drive("b2 b1 a1")


@pytest.mark.parametrize("at", [(100, 0), (100, 14)])
@pytest.mark.parametrize("either_carriageway", [(40, 14), (40, 0)])
def test_a_banned_turn_may_cross_a_boulevard(at, either_carriageway):
    sketch = boulevard()
    streets = Streets(sketch, banned_turns=[turn((100, -50), at, either_carriageway, sketch)])
    assert not streets.may_drive("p1 s1 n1 n0")
    assert streets.may_drive("p1 s1 n1 q1")
    assert streets.may_drive("q1 n1 n0")


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"closures": [{"street": "Rowe 1"}]}, "unknown_closure"),
        ({"closures": [{"at": GRID.place("b1")[::-1]}]}, "no_street_here"),
        ({"banned_turns": [turn((0, 0), (900, 900), (0, 100))]}, "no_junction_here"),
    ],
)
def test_a_closure_or_turn_that_is_not_found_stops_the_plan(settings, code):
    assert refusal(GRID.town, **settings).code == f"streets.{code}"
