"""Each way of spoiling a good plan is caught."""

from dataclasses import replace

import pytest

from pipeline.check import find_faults
from pipeline.core.errors import CheckError
from pipeline.planning import planner
from tests.support.maps import Sketch
from tests.support.planning import codes, plan_of


def drawn(**tags):
    sketch = Sketch()
    sketch.grid(4, 3, **tags)
    return sketch


@pytest.fixture(scope="module")
def town():
    return drawn().town()


@pytest.fixture(scope="module")
def plan(town):
    return plan_of(town)


def first(plan, field, **changes):
    head, *rest = getattr(plan, field)
    return replace(plan, **{field: (replace(head, **changes), *rest)})


def steps(plan, change):
    return first(plan, "beats", steps=tuple(change(plan.beats[0].steps)))


def table(plan, name, **changes):
    changed = getattr(plan.settings, name).model_copy(update=changes)
    return replace(plan, settings=plan.settings.model_copy(update={name: changed}))


def turning_back(plan):
    line = plan.routes[0].line
    return first(plan, "routes", line=(*line, line[-2], line[-1]))


def too_early(plan):
    stops = tuple(replace(stop, minute=360) for stop in plan.routes[0].stops)
    return first(plan, "routes", stops=stops)


def shifted(point):
    return point[0] + 0.0005, point[1] + 0.0004


SPOILERS = {
    "walk_jumps": lambda p: steps(p, lambda own: own[1:]),
    "walk_off_street": lambda p: steps(
        p, lambda own: [replace(own[0], line=(own[0].line[0], shifted(own[0].line[0]))), *own[1:]]
    ),
    "cart_overflows": lambda p: table(p, "sweepers", cart_metres=150),
    "cart_not_empty": lambda p: steps(p, lambda own: [*own[:-1], replace(own[-1], drop=None)]),
    "beat_too_long": lambda p: table(p, "sweepers", max_minutes=100),
    "drop_far_from_pile": lambda p: first(p, "piles", point=shifted(p.piles[0].point)),
    "stop_far_from_pile": lambda p: first(p, "piles", point=shifted(p.piles[0].point)),
    "unused_pile": lambda p: replace(p, piles=(*p.piles, replace(p.piles[0], id="P99"))),
    "two_beats": lambda p: first(p, "beats", sweeper=p.beats[1].sweeper),
    "kerb_not_listed_once": lambda p: replace(p, kerbs=p.kerbs[1:]),
    "kerb_off_street": lambda p: first(p, "kerbs", line=tuple(map(shifted, p.kerbs[0].line))),
    "kerb_without_reason": lambda p: first(p, "kerbs", service="none"),
    "kerb_not_swept_once": lambda p: replace(p, beats=p.beats[1:]),
    "kerb_swept_too_seldom": lambda p: first(p, "beats", days=(1, 3, 5, 7, 9)),
    "route_off_street": lambda p: first(p, "routes", line=tuple(map(shifted, p.routes[0].line))),
    "illegal_move": turning_back,
    "shift_broken": lambda p: first(p, "routes", end_minute=p.routes[0].start_minute + 1),
    "collected_too_early": too_early,
    "truck_overfull": lambda p: table(p, "trucks", capacity_m3=0.1),
    "pile_not_collected_once": lambda p: replace(p, routes=p.routes[1:]),
}


def test_a_good_plan_has_no_fault(town, plan):
    assert find_faults(town, plan) == []


@pytest.mark.parametrize("fault", SPOILERS)
def test_a_spoiled_plan_has_its_fault_named(town, plan, fault):
    assert f"check.{fault}" in codes(find_faults(town, SPOILERS[fault](plan)))


def test_routes_are_faulted_on_the_same_streets_made_one_way(plan):
    assert "check.illegal_move" in codes(find_faults(drawn(oneway="yes").town(), plan))


def test_a_pile_across_the_road_is_a_fault_with_kerbside_pickup():
    town = drawn().town(trucks={"kerbside_pickup": True})
    mirrored = table(plan_of(town), "trucks", driving_side="left")
    assert "check.pile_across_the_road" in codes(find_faults(town, mirrored))


def test_a_faulty_plan_is_an_error_and_never_a_result(town, monkeypatch):
    sound = planner.plan_district
    monkeypatch.setattr(planner, "plan_district", lambda *args: replace(sound(*args), routes=()))
    with pytest.raises(CheckError, match="is not collected"):
        plan_of(town)
