import pytest

from pipeline.schedule.savings import find_savings
from tests.support.maps import grid
from tests.support.planning import plan_of

COSTS = {"vehicle_per_hour": 100, "working_days": 200, "currency": "USD"}


def planned(sketch, *rules):
    streets = {"service": "machine", "only_listed": True}
    town = sketch.town(streets=streets, calendar={"weeks": 1}, costs=COSTS, rules=rules)
    plan = plan_of(town)
    assert plan.summary.machine_left_km == 0
    return town, plan


def test_two_routes_that_one_machine_can_drive():
    rules = [{"street": f"Row {n}", "when": "Mo 08:00-10:00", "route": f"R{n}"} for n in (1, 2)]
    town, plan = planned(grid(3, 3), *rules)
    found = find_savings(town, plan).comparison
    assert (found.routes, found.today.machines, found.plan.machines) == (2, 2, 1)
    assert found.plan.km == pytest.approx(plan.summary.machine_route_km, abs=0.011)
    assert found.today.waiting_hours == found.plan.waiting_hours == 0
    assert found.today.km >= 1.2 / 5
    assert found.plan.yearly_cost == pytest.approx(plan.summary.machine_hours * 20_000, abs=110)


def test_a_stray_sign_is_moved_and_the_saving_is_real():
    sketch, morning = grid(3, 3), "Mo 08:00-10:00"
    rules = [{"street": f"Row {n}", "when": morning} for n in range(3)]
    town, plan = planned(sketch, *rules, {"street": "Row 3", "when": "Mo 13:00-14:00"})
    savings = find_savings(town, plan)
    [change] = savings.sign_changes
    assert (change.streets, change.new, savings.comparison) == (["Row 3"], morning, None)
    _, then = planned(sketch, *(rule.model_dump() for rule in savings.rules))
    assert then.summary.machine_swept_km == plan.summary.machine_swept_km
    saved = plan.summary.machine_hours - then.summary.machine_hours
    assert change.hours_saved == pytest.approx(saved, abs=0.03)
    assert saved > 0.5


@pytest.mark.parametrize(
    "stray",
    [
        {"street": "Row 2", "side": "south", "when": "Mo 13:00-14:00"},
        {"street": "Row 1", "when": "Mo,Th 13:00-14:00"},
    ],
)
def test_no_change_bans_parking_on_both_sides_or_sweeps_less(stray):
    first = {"street": "Row 2", "side": "north", "when": "Mo 08:00-10:00"}
    assert find_savings(*planned(grid(3, 3), first, stray)).sign_changes == []
