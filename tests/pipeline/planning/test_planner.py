from collections import Counter
from dataclasses import replace

import pytest

from pipeline.beats import windows
from pipeline.core.errors import InputError
from pipeline.districts import district
from pipeline.export.geojson import write_plan
from pipeline.model.budget import budget_for
from pipeline.model.request import PlanRequest
from pipeline.planning import planner
from pipeline.planning.planner import count_parts, make_plan, merge_parts, plan_part
from tests.support.maps import Sketch, grid
from tests.support.planning import codes, plan_of, zone


def halves(sketch):
    return zone(sketch, "West", -50, -50, 300, 450), zone(sketch, "East", 300, -50, 650, 450)


@pytest.mark.parametrize("zoned", [False, True])
def test_a_seed_gives_the_same_plan_on_any_number_of_cores(monkeypatch, zoned):
    # Quick effort has one run of each search, which leaves nothing to do side by side.
    two_runs = replace(budget_for("quick", 7), runs=2, window_rounds=1)
    monkeypatch.setattr(planner, "budget_of", lambda _: two_runs)
    sketch = grid(6, 4)
    zones = halves(sketch) if zoned else ()
    alone = write_plan(plan_of(sketch.town(), zones, seed=7))
    monkeypatch.setenv("SWEEPPLAN_CORES", "2")
    # This town is too small to be worth workers, so the thresholds are lowered.
    monkeypatch.setattr(planner, "_UNITS_WORTH_WORKERS", 0)
    monkeypatch.setattr(windows, "HEAVY_UNITS", 0)
    assert write_plan(plan_of(sketch.town(), zones, seed=7)) == alone


def test_parts_made_in_any_order_merge_into_the_whole_plan():
    sketch = grid(6, 4)
    town = sketch.town()
    request = PlanRequest(town.settings, halves(sketch), "quick")
    assert count_parts(town, request) == 2
    second, first = (plan_part(sketch.town(), request, index) for index in (1, 0))
    assert merge_parts(town, request, [first, second]) == make_plan(town, request)


def test_each_zone_has_its_own_settings_and_trucks():
    sketch = grid(6, 4)
    overrides = {"East": {"sweepers": {"max_minutes": 100}, "trucks": {"count": 1}}, "Eats": {}}
    plan = plan_of(sketch.town(zones=overrides), halves(sketch))
    west, east = plan.summary.zones
    assert (west.blocks, east.blocks, west.trucks, east.trucks) == (12, 12, 2, 1)
    longest = {z: max(b.minutes for b in plan.beats if b.zone == z) for z in ("West", "East")}
    assert longest["East"] <= 100 < longest["West"]
    assert "planning.idle_overrides" in codes(plan.notices)


def test_proposed_zones_share_the_work_and_leave_no_kerb_out():
    plan = plan_of(grid(9, 4).town(zoning={"propose": 3}))
    assert {kerb.service for kerb in plan.kerbs} == {"manual"}
    shares = [own.manual_km / plan.summary.manual_km for own in plan.summary.zones]
    assert shares == pytest.approx([1 / 3] * 3, abs=0.04)


def test_a_large_zone_is_planned_in_districts(monkeypatch):
    monkeypatch.setattr(district, "DISTRICT_METRES", 6000)
    plan = plan_of(grid(6, 4).town())
    assert set(Counter(beat.id[:3] for beat in plan.beats)) == {"D1-", "D2-"}
    assert [(own.blocks, own.trucks) for own in plan.summary.zones] == [(24, 2)]


def test_a_time_limit_that_has_run_out_still_gives_a_valid_plan():
    plan = plan_of(grid(8, 6).town(solver={"time_limit_seconds": 0.001}), effort="thorough")
    assert plan.summary.blocks == 48
    assert plan.summary.beats <= 1.5 * plan.summary.beats_floor


def test_progress_goes_through_the_stages_and_never_back():
    reports, town = [], grid(3, 3).town()
    make_plan(town, PlanRequest(effort="quick"), lambda *report: reports.append(report))
    stages, shares = zip(*reports, strict=True)
    assert stages == ("streets", "beats", "walks", "piles", "trucks", "machine", "check")
    assert list(shares) == sorted(shares)


def test_the_summary_prices_the_plan_and_common_practice():
    costs = {
        "sweeper_per_day": 100,
        "vehicle_per_hour": 40,
        "fuel_per_litre": 2,
        "working_days": 200,
    }
    summary = plan_of(grid(4, 3).town(costs=costs)).summary
    assert (summary.usual_piles, summary.usual_truck_km) == (20, 3.1)
    assert summary.usual_yearly_fuel_litres == pytest.approx(3.1 * 0.3 * 200, abs=0.1)
    usual_hours = 3.1 / 20 + (20 * 2 + summary.trucks * 15) / 60
    for cost, km, hours in (
        (summary.usual_yearly_cost, 3.1, usual_hours),
        (summary.yearly_cost, summary.truck_km, summary.truck_hours),
    ):
        daily = summary.sweepers * 100 + hours * 40 + km * 0.3 * 2
        assert cost == pytest.approx(200 * daily, rel=0.002)


def test_common_practice_drives_to_a_far_tip_too():
    sketch = grid(4, 3)
    sketch.nodes(tip=(-5000, 0))
    sketch.way("tip a0", "service")
    summary = plan_of(sketch.town(trucks={"count": 1, "tip": sketch.place("tip")})).summary
    assert 10 < summary.truck_km < summary.usual_truck_km < 15


def test_a_zone_outside_the_map_is_named():
    sketch = grid(2, 2)
    with pytest.raises(InputError, match="Zone “Far” holds no street"):
        plan_of(sketch.town(), [zone(sketch, "Far", 5000, 5000, 6000, 6000)])


def test_a_map_with_nothing_to_sweep_by_hand_says_what_to_change():
    sketch = Sketch(a=(0, 0), b=(500, 0))
    sketch.way("a b", "residential", access="private")
    with pytest.raises(InputError, match=r"streets\.always"):
        plan_of(sketch.town())
