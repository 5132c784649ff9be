"""Whole plans for machines. Each has passed the checker, whose own tests are beside these."""

import math
from collections import Counter
from dataclasses import replace
from heapq import heappop, heappush

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.core.errors import InputError
from pipeline.core.ids import prefix_of
from pipeline.export.geojson import read_plan, write_plan
from pipeline.streets.town import build_town
from tests.support.machines import kerbs_by_crew, legs_of, machine_plan, machine_town
from tests.support.maps import Sketch, awkward_town, grid
from tests.support.planning import codes, plan_of, zone

UNPRICED = {"cross_turn_seconds": 0, "u_turn_seconds": 0, "leave_street_seconds": 0}


def shortest_round(town, depot):
    """Metres, by Dijkstra's search over the driving state and the passes still to make."""
    graph, network = town.driving(town.settings.machine_as_truck), town.network
    kerbs = range(len(town.duties))
    due = tuple(sorted(kerb ^ 1 if graph.rules.open[kerb ^ 1] else kerb for kerb in kerbs))
    queue, seen = [(0.0, -1, due)], set()
    while True:
        metres, state, left = heappop(queue)
        if not left and network.points[graph.heads[state]] == depot:
            return metres
        if (state, left) in seen:
            continue
        seen.add((state, left))
        first = [
            s for s, arc in enumerate(graph.arcs) if network.points[network.tail(arc)] == depot
        ]
        for onward in first if state < 0 else graph.successors(state):
            arc, rest = graph.arcs[onward], list(left)
            if arc in rest:
                rest.remove(arc)
            heappush(queue, (metres + network.metres(arc), onward, tuple(rest)))


@pytest.mark.parametrize("one_way", ["", "b0 b1"])
def test_a_small_town_is_driven_by_its_shortest_round(one_way):
    sketch = Sketch(a0=(0, 0), b0=(90, 0), c0=(200, 0), a1=(0, 70), b1=(90, 70), c1=(200, 70))
    for way in ("a1 a0 b0", "b0 b1", "b0 c0 c1 b1", "b1 a1"):
        sketch.way(way, **{"oneway": "yes"} if way == one_way else {})
    town = machine_town(sketch, UNPRICED | {"depot": sketch.place("b0")})
    (route,) = (plan := plan_of(town)).routes
    assert route.metres == pytest.approx(shortest_round(town, route.line[0]), abs=0.1)
    assert plan.summary.machine_km <= plan.summary.machine_bound_km <= plan.summary.machine_route_km


def test_a_machine_town_has_no_hand_work_and_survives_its_file():
    plan = machine_plan(grid(3, 3), {"hopper_m3": 0.3, "break_minutes": 10, "shift_minutes": 90})
    assert (plan.beats, plan.piles, plan.summary.trucks, plan.notices) == ((), (), 0, ())
    assert plan.summary.machine_swept_km == pytest.approx(4.8, abs=0.01)
    assert read_plan(write_plan(plan)) == plan


@pytest.mark.parametrize(("driving_side", "off_side"), [("right", "left"), ("left", "right")])
def test_the_off_side_of_a_one_way_street_takes_a_second_pass_or_is_refused(driving_side, off_side):
    sketch = grid(2, 2)
    sketch.nodes(bend=(300, 100))
    sketch.way("c0 bend c2", name="One Way", oneway="yes")
    trucks = {"driving_side": driving_side}
    both = machine_plan(sketch, trucks=trucks)
    swept = sum(leg.metres for leg in legs_of(both.routes) if leg.kerbs and leg.street == "One Way")
    assert swept == pytest.approx(4 * math.hypot(100, 100), abs=1)
    one = machine_plan(sketch, {"off_side_broom": False}, trucks=trucks)
    left = {(kerb.street, kerb.side, kerb.reason) for kerb in one.kerbs if kerb.reason}
    assert left == {("One Way", off_side, "off_side")}


def with_low_lanes():
    sketch = grid(3, 3)
    sketch.nodes(west=(-200, 100), east=(400, 100))
    sketch.way("a1 west", name="Low Lane", maxheight="2.5")
    sketch.way("d1 east", name="Short Lane", maxheight="2.5")
    return sketch


def test_what_is_out_of_reach_is_one_warning_and_a_smaller_machine_gets_there():
    plan = machine_plan(with_low_lanes())
    assert {kerb.street for kerb in plan.kerbs if kerb.reason} == {"Low Lane", "Short Lane"}
    assert plan.summary.machine_unreachable_km == pytest.approx(0.6, abs=0.01)
    (warning,) = (notice for notice in plan.notices if notice.code.startswith("result."))
    assert "0.6 km" in warning.text()
    assert "Low Lane, Short Lane" in warning.text("es")
    assert machine_plan(with_low_lanes(), {"height_metres": 2}).summary.machine_left_km == 0


def test_hand_sweepers_take_what_the_machine_cannot_reach_or_fit():
    rules = [{"street": name, "service": "machine"} for name in ("Low Lane", "Row 1", "Row 2")]
    machine = {"count": 1, "shift_minutes": 30, "sweeping_kmh": 2}
    plan = plan_of(with_low_lanes().town(rules=rules, machine=machine))
    services = Counter((kerb.street, kerb.service) for kerb in plan.kerbs)
    assert not services["Low Lane", "machine"]
    assert 0 < services["Row 1", "machine"] + services["Row 2", "machine"] < 12
    assert not any(kerb.reason for kerb in plan.kerbs)


def test_a_far_flung_scrap_is_offered_to_the_beats():
    sketch = grid(8, 1, 150)
    rules = [
        {"street": name, "service": "machine"}
        for name in ("Street A", "Street B", "Street C", "Street I")
    ]
    offered = plan_of(sketch.town(rules=rules))
    assert [n.values for n in offered.notices if n.code == "result.machine_scraps"] == [
        {"metres": 300}
    ]
    taken = plan_of(sketch.town(rules=rules, machine={"scraps_to_beats": True}))
    assert {k.street[-1] for k in taken.kerbs if k.service == "machine"} == set("ABC")
    assert taken.summary.machine_route_km < offered.summary.machine_route_km - 1.5


@pytest.mark.parametrize(
    ("machine", "effort", "tips"),
    [
        ({"hopper_m3": 0.4}, 1, 2),
        ({"hopper_m3": 0.4}, 2, 4),
        ({"hopper_m3": 9, "hopper_tonnes": 0.25}, 1, 3),
    ],
)
def test_the_hopper_fills_by_effort_in_volume_or_weight(machine, effort, tips):
    sketch = grid(3, 3)
    rules = [{"highway": "residential", "effort": effort}]
    plan = machine_plan(sketch, machine | {"tip": sketch.place("d3")}, rules=rules)
    assert [route.ends_at for route in plan.routes] == ["tip"] * tips + ["depot"]
    assert {route.line[-1] for route in plan.routes[:-1]} == {sketch.place("d3")}
    assert sum(route.debris_m3 for route in plan.routes) == pytest.approx(0.72 * effort, abs=0.01)


def test_the_tank_is_filled_at_listed_points_or_hydrants():
    sketch, tank = grid(3, 3), {"water_litres": 70}
    places = sketch.place("a0"), sketch.place("d2")
    listed = machine_plan(sketch, tank | {"water_points": [*places, sketch.place(5000, 0)]})
    town = machine_town(sketch, tank | {"hydrants": True, "water_points": places[:1]})
    by_hydrant = plan_of(
        build_town(replace(town.osm, hydrants=(sketch.place(305, 195),)), town.settings)
    )
    for plan in (listed, by_hydrant):
        assert plan.summary.machine_refills == 2
        assert {route.line[-1] for route in plan.routes if route.refills} <= {*places}
    assert by_hydrant.summary.machine_route_km == listed.summary.machine_route_km
    assert "machine.water_unused" in codes(listed.notices)
    assert "machine.no_hydrants" in codes(plan_of(town).notices)


def test_shifts_are_as_few_as_their_bound_and_each_has_its_break_near_the_middle():
    plan = machine_plan(grid(6, 6), {"shift_minutes": 60, "break_minutes": 10})
    assert plan.summary.machines == plan.summary.machines_bound == 3
    for route in plan.routes:
        (leg,) = (leg for leg in route.legs if leg.break_minutes)
        assert leg.minute - 5 == pytest.approx((route.start_minute + route.end_minute) / 2, abs=2)
    assert plan.summary.machine_spread_km < 0.2


def test_a_fixed_fleet_says_what_is_left_and_what_one_more_would_do():
    one, two = (machine_plan(grid(6, 6), {"shift_minutes": 50, "count": n}) for n in (1, 2))
    assert (one.summary.machines, two.summary.machines) == (1, 2)
    swept = set().union(*kerbs_by_crew(one).values())
    assert {kerb.reason for kerb in one.kerbs if kerb.id not in swept} == {"no_machine"}
    gained = two.summary.machine_swept_km - one.summary.machine_swept_km
    assert one.summary.one_more_machine_km == pytest.approx(gained, rel=0.1)
    assert codes(one.notices) == {"result.machine_left_by_fleet"}


@pytest.mark.parametrize(
    ("price", "figure"),
    [
        ("cross_turn_seconds", "machine_cross_turns"),
        ("leave_street_seconds", "machine_streets_left"),
    ],
)
def test_a_dearer_move_is_made_less_often(price, figure):
    free, dear = (machine_plan(grid(4, 4), UNPRICED | {price: n}).summary for n in (0, 120))
    assert getattr(dear, figure) < getattr(free, figure)


def test_machines_cross_the_borders_of_districts(monkeypatch):
    monkeypatch.setattr("pipeline.districts.district.DISTRICT_METRES", 2000)
    plan = plan_of(grid(6, 2).town(rules=[{"street": "Row 1", "service": "machine"}]))
    assert len({prefix_of(beat.id) for beat in plan.beats}) > 1
    assert list(kerbs_by_crew(plan)) == ["M1"]


def test_in_a_large_town_each_machine_starts_in_its_territory_unless_there_is_a_depot():
    sketch, shift = grid(24, 1, 400), {"shift_minutes": 150}
    roaming = machine_plan(sketch, shift)
    based = machine_plan(sketch, shift | {"depot": sketch.place("m0")})
    assert len({route.line[0] for route in roaming.routes}) == roaming.summary.machines > 1
    assert {route.line[0] for route in based.routes} == {sketch.place("m0")}
    assert roaming.summary.machine_route_km < based.summary.machine_route_km


def test_a_zone_has_the_same_kerbs_by_machine_as_by_hand():
    sketch = grid(4, 4)
    zones = [zone(sketch, "Middle", 70, 70, 330, 330)]
    plans = plan_of(sketch.town(), zones), plan_of(machine_town(sketch), zones)
    by_hand, by_machine = ({k.id for k in plan.kerbs if k.service != "none"} for plan in plans)
    assert by_machine == by_hand


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    seed=st.integers(0, 1000),
    machine=st.fixed_dictionaries(
        {"shift_minutes": st.sampled_from([30, 420]), "sweeping_kmh": st.sampled_from([2, 8])},
        optional={
            "hopper_m3": st.just(0.05), "water_litres": st.just(10), "count": st.just(1),
            "break_minutes": st.just(10), "off_side_broom": st.just(False),
        },
    ),
    places=st.sets(st.sampled_from(["depot", "tip", "water_points"])),
)  # fmt: skip
def test_an_awkward_town_is_swept_or_explained_and_never_beats_its_bounds(seed, machine, places):
    sketch = awkward_town(seed)
    at = {
        "depot": sketch.place("1,1"),
        "tip": sketch.place("3,2"),
        "water_points": [sketch.place("2,0")],
    }
    try:
        plan = machine_plan(sketch, machine | {name: at[name] for name in places})
    except InputError as error:
        assert "cut off from the depot" in str(error)
        return
    swept = Counter(kerb for leg in legs_of(plan.routes) for kerb in leg.kerbs)
    assert swept == Counter(k.id for k in plan.kerbs if k.service == "machine" and not k.reason)
    assert plan.summary.machine_bound_km <= plan.summary.machine_route_km
    assert "count" in machine or plan.summary.machines_bound <= plan.summary.machines


def test_no_sweeper_is_sent_to_a_kerb_that_only_another_zones_sweepers_are_near():
    sketch = grid(8, 1, 150)
    sketch.nodes(lane=(1300, 0))
    sketch.way("i0 lane", name="Low Lane", maxheight="2.5")
    rules = [{"highway": "residential", "service": "machine"}]
    rules += [{"street": name, "service": "manual"} for name in ("Street A", "Street I")]
    town, west = sketch.town(rules=rules), zone(sketch, "West", -50, -50, 100, 200)
    lane = zone(sketch, "Lane", 1230, -50, 1400, 40).shape

    def lane_of(plan):
        return {(kerb.service, kerb.reason) for kerb in plan.kerbs if kerb.street == "Low Lane"}

    assert lane_of(plan_of(town)) == {("manual", None)}
    apart = replace(west, shape=west.shape + lane)
    assert lane_of(plan_of(town, [apart])) == {("machine", "unreachable")}
