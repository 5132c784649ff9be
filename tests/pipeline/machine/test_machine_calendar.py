"""Machines on chosen days, inside windows, and on the routes that a city already has."""

import pytest

from pipeline.machine.given_routes import cost_as_given
from pipeline.model.budget import budget_for
from pipeline.model.calendar import Visit
from tests.support.machines import kerbs_by_crew, legs_of, machine_plan, machine_town
from tests.support.maps import grid
from tests.support.planning import codes, plan_of, zone


def plan_signed(sketch, **whens):
    rules = [{"street": street.replace("_", " "), "when": when} for street, when in whens.items()]
    town = {"streets": {"service": "machine", "only_listed": True}, "rules": rules}
    return plan_of(sketch.town(**town))


def times_on(plan, street):
    legs = [leg for leg in legs_of(plan.routes) if leg.kerbs and leg.street == street]
    return min(leg.minute for leg in legs), max(leg.minute + leg.metres * 0.0075 for leg in legs)


def test_one_machine_chains_two_windows_and_starts_when_the_first_needs_it():
    plan = plan_signed(grid(3, 3), Row_1="Tu 09:00-10:00", Row_2="Tu 12:00-13:00")
    (route,) = plan.routes
    assert route.days == (2, 7)
    assert times_on(plan, "Row 1")[1] == pytest.approx(600, abs=1)
    assert times_on(plan, "Row 2")[0] == pytest.approx(720, abs=0.1)
    assert sum(leg.wait_minutes for leg in route.legs) == pytest.approx(120, abs=3)


@pytest.mark.parametrize("hour", range(10, 15))
@pytest.mark.parametrize("side", ["north", "south"])
def test_a_lone_kerb_is_swept_however_long_the_wait_for_its_window(side, hour):
    lone = {"street": "Row 1", "side": side, "when": f"Mo {hour}:00-{hour + 1}:00"}
    lone |= {"from_street": "Street A", "to_street": "Street B"}
    rules = [{"street": "Row 0", "when": "Mo 08:00-09:00"}, lone]
    streets = {"service": "machine", "only_listed": True}
    plan = plan_of(grid(2, 2).town(streets=streets, rules=rules))
    assert (plan.summary.machines, plan.summary.machine_left_km) == (1, 0)
    assert times_on(plan, "Row 1")[0] == pytest.approx(60 * hour, abs=0.1)


def test_windows_a_shift_apart_need_a_machine_each_also_past_midnight():
    plan = plan_signed(grid(3, 3), Row_1="Tu 08:00-09:00", Row_2="Tu 23:58-00:30")
    assert plan.summary.machines == plan.summary.machines_bound == 2
    assert 1438 <= times_on(plan, "Row 2")[0] < 1440 < times_on(plan, "Row 2")[1] <= 1470


def test_the_bound_sees_that_one_shift_cannot_span_two_windows_and_their_work():
    plan = plan_signed(grid(3, 3), Row_1="Tu 05:00-06:00", Row_2="Tu 12:55-14:00")
    assert plan.summary.machines == plan.summary.machines_bound == 2


def test_zones_that_are_swept_on_different_days_need_one_machine_on_the_busiest():
    sketch = grid(4, 1)
    rules = [{"street": "Street A", "when": "Mo"}, {"street": "Street E", "when": "Tu"}]
    town = sketch.town(streets={"service": "machine", "only_listed": True}, rules=rules)
    halves = zone(sketch, "West", -50, -50, 200, 150), zone(sketch, "East", 200, -50, 450, 150)
    summary = plan_of(town, halves).summary
    assert [(each.machines, each.machines_bound) for each in (summary, *summary.zones)] == [
        (1, 1)
    ] * 3


def test_a_short_window_takes_more_machines_and_one_too_short_is_listed():
    whens = {"Row_1": "Mo 08:00-08:10", "Row_2": "Mo 08:00-08:10", "Row_0": "Tu 08:00-08:01"}
    plan = plan_signed(grid(4, 3, 200), **whens)
    assert plan.summary.machines_bound == 3 <= plan.summary.machines <= 4
    assert {(k.street, k.reason) for k in plan.kerbs if k.missed_visits} == {("Row 0", "window")}
    assert "result.machine_left" in codes(plan.notices)


def test_a_kerb_that_fits_on_only_some_days_lists_the_visits_that_it_misses():
    plan = plan_signed(grid(2, 2, 200), Row_1="Mo 08:00-09:00; Tu 08:00-08:01")
    kerb = next(kerb for kerb in plan.kerbs if kerb.street == "Row 1")
    assert (kerb.reason, kerb.missed_reason) == (None, "window")
    assert [[v.day for v in own] for own in (kerb.visits, kerb.missed_visits)] == [[1, 6], [2, 7]]


@pytest.mark.parametrize("sides_apart", [False, True])
def test_weekly_kerbs_are_spread_evenly_over_the_week(sides_apart):
    machine = {"sweeping_kmh": 4, "sides_on_different_days": sides_apart}
    plan = machine_plan(grid(6, 6), machine, frequencies={"default": "weekly"})
    hours = plan.summary.machine_hours_by_day
    assert max(hours) <= 1.15 * min(hours)
    days = {kerb.id: [visit.day for visit in kerb.visits] for kerb in plan.kerbs}
    assert all(id in kerbs_by_crew(plan, day)["M1"] for id, own in days.items() for day in own)
    together = [days[id] == days[id.replace("L", "R")] for id in days if "L" in id]
    assert not any(together) if sides_apart else sum(together) > 0.9 * len(together)


def test_chosen_days_fill_the_days_that_fixed_work_leaves_light():
    rules = [{"street": f"Row {row}", "when": "Mo"} for row in range(3)]
    plan = machine_plan(
        grid(6, 6), {"sweeping_kmh": 4}, frequencies={"default": "weekly"}, rules=rules
    )
    swept = kerbs_by_crew(plan, 1)["M1"]
    assert {k.street for k in plan.kerbs if k.id in swept} == {"Row 0", "Row 1", "Row 2"}


def test_a_citys_own_routes_are_costed_each_with_its_own_machine():
    town = machine_town(grid(2, 2))
    rows = {
        name: [kerb for kerb in range(len(town.duties)) if town.network.edge(kerb).street == name]
        for name in ("Row 0", "Row 2")
    }
    monday = (Visit(1, 480, 600),)
    apart = {name: dict.fromkeys(kerbs, monday) for name, kerbs in rows.items()}
    merged = {"All": apart["Row 0"] | apart["Row 2"]}
    two, one = (
        cost_as_given(town, town.settings, own, budget_for("quick")) for own in (apart, merged)
    )
    assert {route.crew for route in two.routes} == {"Row 0", "Row 2"}
    assert (two.machines, one.machines, two.swept_km, one.swept_km, two.left_km) == (
        2,
        1,
        0.08,
        0.08,
        0,
    )
    assert one.route_km <= two.route_km
