import pytest

from benchmarks.absences import longest_wait
from pipeline.check import find_faults
from pipeline.dispatch.orders import Shortage
from pipeline.dispatch.priority import PastDay, days_overdue
from pipeline.dispatch.short_day import plan_short_day
from pipeline.export.geojson import write_plan
from pipeline.model.request import PlanRequest
from pipeline.planning.planner import make_plan
from tests.support.hamlet import SKETCH, hamlet
from tests.support.shared import audit


def everyone():
    return tuple(sweeper.id for sweeper in hamlet()[1].sweepers)


def replan(overdue=None, **shortage):
    return plan_short_day(*hamlet(), 1, Shortage(**shortage), overdue or {})


def test_those_present_cover_more_and_the_auditor_agrees(tmp_path):
    short = replan(absent=("S1",))
    staffing, blocks = short.staffing, {block.id for block in hamlet()[1].blocks}
    assert staffing.priority_unchanged < staffing.priority_swept < staffing.priority_due
    assert {beat.sweeper for beat in short.plan.beats} == {*everyone()} - {"S1"}
    unswept = {left.block for left in staffing.unswept}
    assert unswept == blocks - {block.id for block in short.plan.blocks}
    assert unswept == {kerb.block for kerb in short.plan.kerbs if kerb.reason == "short_staffed"}
    (tmp_path / "map.osm").write_bytes(SKETCH.xml())
    (tmp_path / "day.geojson").write_bytes(write_plan(short.plan))
    assert audit(tmp_path / "map.osm", tmp_path / "day.geojson")["longest_minutes"] <= 200


def test_enough_overtime_sweeps_everything():
    # Not the sweeper of the town's edge, whose one long run nobody could add to their own beat.
    plan = hamlet()[1]
    on_edge = {block.beat for block in plan.blocks if not block.closed}
    absent = next(beat.sweeper for beat in plan.beats if beat.id not in on_edge)
    short = replan(absent=(absent,), overtime_minutes=60)
    assert short.staffing.unswept == []
    assert 200 < max(beat.minutes for beat in short.plan.beats) <= 260


def test_a_truck_out_leaves_the_beats_alone_and_its_piles_to_the_other():
    town, plan = hamlet()
    short = replan(trucks_out=("T1",))
    assert [beat.steps for beat in short.plan.beats] == [beat.steps for beat in plan.beats]
    assert {route.crew for route in short.plan.routes} == {"T2"}
    assert find_faults(town, short.plan) == []


def test_with_everyone_absent_nothing_is_swept():
    short = replan(absent=everyone())
    assert (short.plan.beats, short.plan.routes, short.staffing.priority_swept) == ((), (), 0)


def test_a_long_absence_is_shared_round():
    plan, history = hamlet()[1], []
    for _ in range(5):
        short = replan(days_overdue(plan, history), absent=("S1",))
        history.append(PastDay(1, {block.id for block in short.plan.blocks}))
    assert longest_wait(plan, history) <= 3


@pytest.mark.parametrize(
    "settings",
    [
        {"frequencies": {"default": "alternate"}},
        {"roster": [{"name": "Slow", "pace": 0.6}, {"name": "Fast", "pace": 1.5}]},
        {"bases": [{"name": "Yard", "at": SKETCH.place("a0")}]},
    ],
    ids=["alternate days", "paces", "a base"],
)
def test_overdue_blocks_are_caught_up_under_any_settings(settings):
    town = SKETCH.town(sweepers={"max_minutes": 150}, **settings)
    plan = make_plan(town, PlanRequest(town.settings, effort="quick"))
    missed = next(beat for beat in plan.beats if 1 in beat.days)
    block = next(block.id for block in plan.blocks if block.beat == missed.id and block.closed)
    short = plan_short_day(town, plan, 2, Shortage(absent=(missed.sweeper,)), {block: 2})
    assert block in {each.id for each in short.plan.blocks}
    assert find_faults(town, short.plan) == []
