import pytest

from pipeline.check import find_faults
from pipeline.core.errors import InputError
from pipeline.core.ids import prefix_of
from pipeline.model.edits import LockBeat, MoveBlock, MovePile, PinPile
from pipeline.model.request import PlanRequest
from pipeline.revision.changes import compare_plans
from pipeline.revision.editing import Edited, apply_edits, edit_further, replan
from pipeline.revision.extracts import changed_districts
from tests.support.maps import grid
from tests.support.planning import codes, kerbs_of, plan_of, zone

ROOMY = {"staff": {"fixed": 6}}
"""Leaves each beat time for another block or two."""


@pytest.fixture(scope="module")
def town():
    return grid(6, 4).town(**ROOMY)


@pytest.fixture(scope="module")
def plan(town):
    return plan_of(town)


def beats_of(plan):
    return {beat.id: beat for beat in plan.beats}


def blocks_of(plan, beat):
    return [block.id for block in plan.blocks if block.beat == beat]


def test_a_moved_block_is_swept_by_its_new_beat_and_other_walks_stay(town, plan):
    block = blocks_of(plan, "B1")[0]
    edited = apply_edits(town, plan, [MoveBlock(block=block, beat="B2")])
    before, after = beats_of(plan), beats_of(edited.plan)
    moved = {kerb.id for kerb in plan.kerbs if kerb.block == block}
    assert edited.broken == ()
    assert kerbs_of(after.pop("B1")) == kerbs_of(before.pop("B1")) - moved
    assert kerbs_of(after.pop("B2")) == kerbs_of(before.pop("B2")) | moved
    assert after == before
    assert set(compare_plans(plan, edited.plan).changed) == {"B1", "B2"}


def test_a_beat_made_too_long_is_reported_and_an_emptied_one_goes(town, plan):
    edits = [MoveBlock(block=block, beat="B2") for block in blocks_of(plan, "B1")]
    edited = apply_edits(town, plan, edits)
    assert codes(edited.broken) == {"check.beat_too_long"}
    assert "B1" not in beats_of(edited.plan)
    assert edited.plan.summary.sweepers == 5


def test_a_moved_pile_is_pinned_at_the_nearest_corner_and_collected(town, plan):
    sketch, taken = grid(6, 4), {pile.point for pile in plan.piles}
    free = next(name for name in sketch.ids if sketch.place(name) not in taken)
    near = sketch.place(*(metres + 12 for metres in sketch.xy[free]))
    edited = apply_edits(town, plan, [MovePile(pile="P1", to=near)])
    (pile,) = (pile for pile in edited.plan.piles if pile.id == "P1")
    assert (pile.point, pile.pinned, edited.broken) == (sketch.place(free), True, ())
    assert any("P1" in route.piles for route in edited.plan.routes)


@pytest.mark.parametrize(
    ("edit", "code"),
    [
        (MoveBlock(block="nowhere", beat="B1"), "edit.unknown_block"),
        (LockBeat(beat="B99"), "edit.unknown_beat"),
        (PinPile(pile="P99"), "edit.unknown_pile"),
        (MovePile(pile="P1", to=(-60.5, -35)), "edit.no_corner"),
    ],
)
def test_an_impossible_edit_is_refused(town, plan, edit, code):
    with pytest.raises(InputError) as refusal:
        apply_edits(town, plan, [edit])
    assert refusal.value.notice.code == code


def test_a_locked_beat_takes_no_block(town, plan):
    edits = [LockBeat(beat="B2"), MoveBlock(block=blocks_of(plan, "B1")[0], beat="B2")]
    with pytest.raises(InputError) as refusal:
        apply_edits(town, plan, edits)
    assert refusal.value.notice.code == "edit.locked"


def test_replanning_keeps_locked_beats_and_pinned_piles(town, plan):
    held = apply_edits(town, plan, [LockBeat(beat="B3"), PinPile(pile="P1")]).plan
    new = replan(town, PlanRequest(effort="quick", seed=1), held, "locked")
    assert len(new.beats) < len(plan.beats)
    assert beats_of(new)["B3"].steps == beats_of(plan)["B3"].steps
    assert [pile.point for pile in new.piles if pile.pinned] == [plan.piles[0].point]


def test_an_id_stays_with_its_blocks_or_is_not_used_again(town, plan):
    new = replan(town, PlanRequest(effort="quick"), plan, "locked")
    for name in beats_of(new).keys() & beats_of(plan).keys():
        before = set(blocks_of(plan, name))
        assert len(before & set(blocks_of(new, name))) > len(before) / 2
    assert beats_of(new).keys() & beats_of(plan).keys()


def test_a_lock_that_cannot_hold_is_released_with_a_warning(town, plan):
    held = apply_edits(town, plan, [LockBeat(beat="B3")]).plan
    shorter = grid(6, 4).town(sweepers={"max_minutes": 100})
    new = replan(shorter, PlanRequest(shorter.settings, effort="quick"), held, "locked")
    assert "planning.lock_released" in codes(new.notices)


def test_a_new_street_changes_one_beat_and_no_other(plan):
    sketch = grid(6, 4)
    sketch.nodes(end=(-80, 200))
    sketch.way("a2 end", name="New Close")
    grown = sketch.town(**ROOMY)
    new = replan(grown, PlanRequest(grown.settings, effort="quick"), plan, "most")
    changes = compare_plans(plan, new)
    assert (len(changes.kept), len(changes.changed)) == (5, 1)
    assert changes.added == changes.removed == ()


def test_checking_only_the_districts_edited_finds_what_checking_the_whole_plan_does():
    sketch = grid(8, 2)
    town = sketch.town()
    halves = zone(sketch, "West", -20, -20, 400, 220), zone(sketch, "East", 400, -20, 820, 220)
    plan = plan_of(town, halves)
    west, east = ([b.id for b in plan.beats if b.zone == half.name] for half in halves)
    overloading = [MoveBlock(block=block, beat=west[0]) for block in blocks_of(plan, west[1])]
    edits = [*overloading, MoveBlock(block=blocks_of(plan, east[0])[0], beat=east[1])]
    edited = Edited(plan, ())
    for edit in (*edits, LockBeat(beat=east[1])):
        before, edited = edited, edit_further(town, edited, edit)
        assert edited.broken == tuple(find_faults(town, edited.plan))
        assert changed_districts(before.plan, edited.plan) == {prefix_of(edit.beat)}
    assert west[0] in {notice.values.get("beat") for notice in edited.broken}
