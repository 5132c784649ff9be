"""Vehicles keep out of each other's way, as read back from plan.geojson alone."""

import json
from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest

from pipeline.check import find_faults
from pipeline.directions.driving import route_directions
from pipeline.directions.places import Places
from pipeline.export.geojson import read_plan, write_plan
from pipeline.model.edits import MoveBlock
from pipeline.revision.editing import apply_edits
from pipeline.streets.narrow import is_narrow
from pipeline.timetable import timetabled
from pipeline.timetable.delays import undelayed
from tests.support.maps import grid
from tests.support.planning import codes, plan_of


def town_with_a_lane(lane=None, **settings):
    """The depot is at the far end of a lane of 600 m, which is the only way to the tip too."""
    sketch = grid(4, 3)
    sketch.nodes(gate=(-600, 0), depot=(-700, 0))
    sketch.way("a0 gate", "service", name="The Lane", **(lane or {}))
    sketch.way("gate depot", "service")
    trucks = {"count": 3, "capacity_m3": 0.5, "depot": sketch.place("depot")}
    return sketch.town(**settings | {"trucks": trucks | settings.get("trucks", {})})


@cache
def one_bay():
    town = town_with_a_lane(trucks={"tip_bays": 1})
    return town, plan_of(town)


@cache
def one_lane():
    town = town_with_a_lane({"lanes": "1"})
    return town, plan_of(town)


def most_tipping_at_once(plan):
    features = json.loads(write_plan(plan))["features"]
    starts = [f["properties"]["end_minute"] for f in features if f["properties"].get("piles")]
    return max(sum(a <= moment < a + 14.99 for a in starts) for moment in starts)


def without_delays(plan):
    return replace(plan, routes=tuple(map(undelayed, plan.routes)))


def test_one_truck_tips_at_a_time_and_the_day_is_as_short_as_one_bay_allows():
    _, plan = one_bay()
    assert most_tipping_at_once(without_delays(plan)) > 1 == most_tipping_at_once(plan)
    loaded = [undelayed(route) for route in plan.routes if route.stops]
    busy_until = min(route.end_minute for route in loaded) + 15 * len(loaded)
    figures = plan.summary.timetable
    assert figures.ends_minute == pytest.approx(busy_until, abs=0.02)
    assert figures.ends_minute <= figures.queue_ends_minute
    assert figures.waiting_minutes < figures.queue_waiting_minutes
    assert read_plan(write_plan(plan)) == plan


def test_trucks_take_turns_in_a_lane():
    _, plan = one_lane()
    # At 20 km/h, the depot's drive takes 0.3 minutes and the lane 1.8.
    outward = [(r.crew, r.start_minute + 0.3 + r.legs[1].yield_minutes) for r in plan.routes]
    inward = [(route.crew, route.end_minute - 2.1) for route in plan.routes]
    pairs = combinations(outward + inward, 2)
    assert min(abs(a - b) for (one, a), (other, b) in pairs if one != other) > 1.78
    assert plan.summary.timetable.clashes > 0


@pytest.mark.parametrize("planned", [one_bay, one_lane])
def test_the_checker_finds_the_clashes_once_the_delays_are_gone(planned):
    town, plan = planned()
    assert {n.code for n in find_faults(town, without_delays(plan))} == {"timetable.over_capacity"}
    assert timetabled(town, plan) == plan == timetabled(town, without_delays(plan))


def test_a_plan_that_shares_nothing_is_not_touched():
    rule = {"street": "The Lane", "narrow": False}
    plan = plan_of(town_with_a_lane({"lanes": "1"}, rules=[rule]))
    assert plan.summary.timetable is None
    assert [r.start_minute for r in plan.routes] == [
        r.start_minute for r in without_delays(one_lane()[1]).routes
    ]


def test_an_edit_is_timed_again():
    town, plan = one_bay()
    block = next(block for block in plan.blocks if block.beat != plan.beats[0].id)
    edited = apply_edits(town, plan, [MoveBlock(block=block.id, beat=plan.beats[0].id)])
    assert most_tipping_at_once(edited.plan) == 1
    assert not [fault for fault in edited.broken if fault.code.startswith("timetable.")]


def test_a_driver_is_told_how_long_to_wait():
    _, plan = one_lane()
    route = plan.routes[0]
    held = replace(route.legs[1], yield_minutes=3, minute=641.2)
    route = replace(route, legs=(route.legs[0], held, *route.legs[2:]), queue_minutes=4)
    texts = [
        step.text for step in route_directions(replace(route, end_minute=700), Places(plan, "en"))
    ]
    assert any(text.startswith("Wait here") and "until 10:42" in text for text in texts)
    assert texts[-1].startswith("Wait here until 11:40")


def machines_in_a_window(hours):
    return town_with_a_lane(
        {"narrow": "yes"},
        streets={"service": "machine"},
        trucks={"tip_bays": 1},
        machine={"hopper_m3": 0.2, "minutes_at_tip": 30, "sweeping_kmh": 10},
        rules=[{"highway": "residential", "when": f"Mo {hours}"}],
    )


def test_machines_share_a_bay_and_a_lane_inside_their_window():
    plan = plan_of(machines_in_a_window("08:00-10:40"))
    assert plan.summary.machines > 1
    assert not [code for code in codes(plan.notices) if code.startswith("timetable.")]
    assert plan.summary.timetable.clashes > 0


def test_where_nothing_fits_the_bottleneck_is_named():
    plan = plan_of(machines_in_a_window("08:00-09:00"))
    [warning] = [n for n in plan.notices if n.code.startswith("timetable.no_fit_tip")]
    assert "one more bay" in warning.text().lower()


@pytest.mark.parametrize(
    ("tags", "narrow"),
    [({"lanes": "1"}, True), ({"lanes": "1", "width": "6"}, False), ({"width": "14 ft"}, True),
     ({"narrow": "yes"}, True), ({"lanes": "2"}, False), ({"width": "wide"}, False)],
)  # fmt: skip
def test_which_streets_are_narrow(tags, narrow):
    assert is_narrow(tags, 2.2) == narrow


def test_no_truck_is_put_off_until_its_lane_is_shut():
    trucks = {"tip_bays": 1, "shift_minutes": 60, "minutes_at_tip": 25}
    evening_ban = {"motor_vehicle__conditional": "no @ (13:05-23:00)"}
    free, bound = (plan_of(town_with_a_lane(tags, trucks=trucks)) for tags in ({}, evening_ban))
    last_arrival = [max(route.end_minute for route in plan.routes) for plan in (free, bound)]
    assert last_arrival[0] > 13 * 60 + 5 > last_arrival[1]
    assert any(code.startswith("timetable.no_fit_tip") for code in codes(bound.notices))
