"""Hand work in two shifts: the western two of four blocks are swept again in the evening."""

from dataclasses import replace
from functools import cache

import pytest

from pipeline.check import find_faults
from pipeline.core.errors import InputError
from pipeline.dispatch.orders import Shortage
from pipeline.dispatch.short_day import plan_short_day
from pipeline.export.geojson import read_plan, write_plan
from pipeline.model.edits import MoveBlock
from pipeline.model.request import PlanRequest
from pipeline.revision.editing import apply_edits, replan
from tests.pipeline.beats.test_rota import blocks_only
from tests.support.maps import grid
from tests.support.planning import box, codes, kerbs_of, plan_of, zone

SHIFTS = [
    {"name": "Morning", "start_time": "05:00", "end_time": "12:00"},
    {"name": "Evening", "start_time": "18:00", "end_time": "19:20"},
]


@cache
def twice_a_day():
    sketch = grid(4, 1)
    rule = {"polygon": box(sketch, -9, -9, 199, 109), "frequency": "twice a day"}
    town = sketch.town(calendar={"shifts": SHIFTS}, rules=[rule])
    return town, plan_of(town, [zone(sketch, "Centre", 1, 1, 399, 99)])


def in_shift(plan, name):
    return [beat for beat in plan.beats if beat.shift == name]


def test_each_shift_has_its_own_beats_which_fit_its_hours():
    town, plan = twice_a_day()
    (morning,), evening = in_shift(plan, "Morning"), in_shift(plan, "Evening")
    again = [kerb for beat in evening for kerb in kerbs_of(beat)]
    asked = {k for k in kerbs_of(morning) if town.duties[town.arc_of_kerb[k]].timing.shifts}
    assert len(kerbs_of(morning)) == 16
    assert sorted(again) == sorted(asked)
    assert len(evening) == 2
    assert max(beat.minutes for beat in evening) <= 80
    assert len({block.id for block in plan.blocks}) == len(plan.blocks)
    assert read_plan(write_plan(plan)) == plan


def test_the_evenings_trucks_come_after_its_sweepers():
    _, plan = twice_a_day()
    starts = {route.crew.startswith("T2-"): route.stops[0].minute for route in plan.routes}
    assert 5 * 60 < starts[False] < 18 * 60 < starts[True]


def test_the_checker_misses_neither_a_shift_nor_a_day():
    town, plan = twice_a_day()
    (morning,), evening = in_shift(plan, "Morning"), in_shift(plan, "Evening")
    lacking = replace(plan, beats=(morning,))
    assert "check.kerb_not_swept_once" in codes(find_faults(town, lacking))
    seldom = replace(plan, beats=(morning, *(replace(beat, days=(3,)) for beat in evening)))
    assert "check.kerb_swept_too_seldom" in codes(find_faults(town, seldom))


def test_a_block_moves_within_its_shift_only():
    town, plan = twice_a_day()
    (morning,), (first, second) = in_shift(plan, "Morning"), in_shift(plan, "Evening")
    block = next(block for block in plan.blocks if block.beat == first.id)
    with pytest.raises(InputError, match="Evening"):
        apply_edits(town, plan, [MoveBlock(block=block.id, beat=morning.id)])
    edited = apply_edits(town, plan, [MoveBlock(block=block.id, beat=second.id)])
    assert set(codes(edited.broken)) == {"check.beat_too_long"}
    assert in_shift(edited.plan, "Morning") == [morning]
    assert next(b for b in edited.plan.blocks if b.id == block.id).beat == second.id


def test_a_replan_keeps_the_beats_of_every_shift():
    town, plan = twice_a_day()
    again = replan(town, PlanRequest(town.settings, plan.zones, "quick", 5), plan, "most")
    assert again.beats == plan.beats


@pytest.mark.parametrize(
    ("when", "is_missed"), [("Tu 05:00-13:00", False), ("Tu 14:00-15:00", True)]
)
def test_hours_that_the_sweepers_miss_are_told(when, is_missed):
    plan = blocks_only(grid(2, 1), 2, 1, rules=[{"street": "Street A", "when": when}])
    assert ("result.hand_hours_missed" in codes(plan.notices)) == is_missed


def test_fixed_hours_go_to_the_shift_that_has_them():
    rules = [{"street": "Street A", "when": "Tu 18:00-20:00"}]
    plan = blocks_only(grid(2, 1), 2, 1, calendar={"shifts": SHIFTS}, rules=rules)
    assert [beat.days for beat in in_shift(plan, "Evening")] == [(2, 7)]
    assert "result.hand_hours_missed" not in codes(plan.notices)


def test_a_season_without_sweeping_has_no_beats():
    seasons = [{"name": "Winter", "dates": "Dec-Feb"}]
    rules = [{"street": "Street A", "season": "Winter", "service": "none"}]
    plan = blocks_only(grid(2, 1), 2, 1, calendar={"seasons": seasons}, rules=rules)
    idle = {kerb.id for kerb in plan.kerbs if kerb.street == "Street A" and kerb.block}
    (beat,) = (beat for beat in plan.beats if idle & set(kerbs_of(beat)))
    assert set(kerbs_of(beat)) == idle
    assert {plan.calendar.season_of(day).name for day in beat.days} == {None}


def test_an_absence_is_covered_from_the_same_shift_only():
    town, plan = twice_a_day()
    (morning,), (absent, other) = in_shift(plan, "Morning"), in_shift(plan, "Evening")
    shortage = Shortage(absent=[absent.sweeper], overtime_minutes=60)
    today = plan_short_day(town, plan, 1, shortage, {}).plan
    assert [beat.steps for beat in in_shift(today, "Morning")] == [morning.steps]
    (cover,) = in_shift(today, "Evening")
    assert set(kerbs_of(cover)) == {*kerbs_of(absent), *kerbs_of(other)}
