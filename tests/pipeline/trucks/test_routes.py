"""Truck routes in whole plans."""

from itertools import pairwise

import pytest

from pipeline.core.errors import InputError
from pipeline.directions.driving import route_directions
from pipeline.directions.places import Places
from tests.support.maps import grid
from tests.support.planning import codes, plan_of, truck_routes


def hops(route):
    return set(pairwise(route.line))


def test_by_default_trucks_start_when_sweeping_ends():
    plan = plan_of(grid(4, 4).town())
    ends = 6 * 60 + max(beat.minutes for beat in plan.beats)
    assert [r.start_minute for r in plan.routes] == pytest.approx([ends] * 2, abs=1.1)


def test_a_grid_of_full_blocks_needs_few_piles_little_driving_and_even_days():
    plan = plan_of(grid(8, 8).town())
    km = plan.summary.manual_km
    # A crossroads takes four cartloads, or 2 km of kerb, and such piles are 200 m apart.
    assert plan.summary.piles_bound <= plan.summary.piles <= 0.7 * km
    assert plan.summary.truck_km <= 0.19 * km
    shorter, longer = sorted(route.end_minute - route.start_minute for route in plan.routes)
    assert shorter >= 0.85 * longer


def test_trucks_set_to_start_early_wait_and_say_so():
    plan = plan_of(grid(4, 4).town(trucks={"start_time": "06:00"}))
    assert all(route.start_minute > 6 * 60 for route in plan.routes)
    assert "result.trucks_wait" in codes(plan.notices)


def test_more_trucks_are_used_and_reported_when_the_piles_do_not_fit_the_shift():
    plan = plan_of(grid(7, 7).town(trucks={"count": 1, "shift_minutes": 40}))
    assert plan.summary.trucks > 1
    assert "result.more_trucks" in codes(plan.notices)
    assert all(route.end_minute - route.start_minute <= 40 for route in plan.routes)


def test_a_pile_larger_than_the_truck_is_refused_with_the_remedy():
    with pytest.raises(InputError, match=r"Raise trucks\.capacity_m3"):
        plan_of(grid(3, 3).town(trucks={"capacity_m3": 0.1}))


def test_trucks_keep_out_of_a_closed_street_that_is_still_swept():
    sketch = grid(4, 4)
    closed = {(sketch.place(f"c{y}"), sketch.place(f"c{y + 1}")) for y in range(4)}
    closed |= {hop[::-1] for hop in closed}
    depot = {"depot": sketch.place("c0"), "tip": sketch.place("c4")}
    assert any(hops(route) & closed for route in plan_of(sketch.town(trucks=depot)).routes)
    plan = plan_of(sketch.town(trucks=depot, closures=[{"street": "Street C"}]))
    assert not any(hops(route) & closed for route in plan.routes)
    assert {kerb.service for kerb in plan.kerbs if kerb.street == "Street C"} == {"manual"}


def test_no_truck_turns_back_in_a_grid():
    for route in truck_routes(plan_of(grid(5, 4).town())):
        assert all(a != c for a, c in zip(route.line, route.line[2:], strict=False))


def with_islands():
    sketch = grid(3, 3)
    for number in (1, 2, 3):
        sketch.nodes(west=(1000 * number, 0), east=(1000 * number + 150, 0))
        sketch.way("west east")
    return sketch


def test_a_truck_goes_on_to_streets_that_the_maps_edge_has_cut_off():
    plan = plan_of(with_islands().town(trucks={"count": 1}))
    assert (plan.summary.trucks, plan.summary.stranded_piles) == (1, 0)
    assert [(r.trip, r.apart) for r in plan.routes] == [(1, False), (2, True), (3, True), (4, True)]
    assert [route.line[0] for route in plan.routes] == sorted(r.line[0] for r in plan.routes)
    assert "result.islands" in codes(plan.notices)
    assert "find your own way" in route_directions(plan.routes[1], Places(plan, "en"))[0].text


def test_islands_that_do_not_fit_the_shift_get_another_truck():
    plan = plan_of(with_islands().town(trucks={"count": 1, "shift_minutes": 60}))
    assert (plan.summary.trucks, plan.summary.stranded_piles) == (2, 0)


def test_from_a_depot_no_truck_is_sent_where_the_map_has_no_road():
    sketch = with_islands()
    plan = plan_of(sketch.town(trucks={"depot": sketch.place("a0")}))
    assert plan.summary.stranded_piles == 3
