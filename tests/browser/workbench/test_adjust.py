"""Changing a plan by hand, alone and beside another planner."""

import pytest
from playwright.sync_api import expect

from tests.support.roomy import SKETCH, best_move, centre, roomy_plan


@pytest.fixture
def new_editor(new_bench, roomy):
    def open_editor(**options):
        bench = new_bench(roomy, **options)
        bench.wait_for_plan()
        bench.start_adjusting()
        return bench

    return open_editor


def lock(bench, beat):
    bench.heading("adjust.locks").click()
    bench.page.get_by_label(bench.say("adjust.lock", id=beat)).check()
    expect(bench.text("adjust.unsaved", count=1)).to_be_visible()


def test_a_broken_limit_shows_at_once_survives_a_reload_and_is_undone(new_editor):
    bench, plan = new_editor(), roomy_plan()
    taker = max(plan.beats, key=lambda beat: beat.minutes)
    others = [block for block in plan.blocks if block.closed and block.beat != taker.id]
    others.sort(key=lambda block: abs(centre(block)[0] - centre(taker)[0]))
    moves = 1 + int((360 - taker.minutes) // 44)
    for count, block in enumerate(others[:moves], 1):
        bench.move_block(centre(block), taker.id)
        expect(bench.text("adjust.unsaved", count=count)).to_be_visible()

    bench.page.reload()
    expect(bench.page.get_by_role("alert")).to_contain_text(f"Beat {taker.id} takes")
    expect(bench.button("adjust.save")).to_be_disabled()
    bench.page.keyboard.press("Control+z")
    expect(bench.text("adjust.broken")).to_be_hidden()
    bench.button("shell.redo").click()
    expect(bench.text("adjust.broken")).to_be_visible()


def test_a_moved_pile_stays_pinned_at_its_new_corner(new_editor):
    bench, plan = new_editor(), roomy_plan()
    pile = next(pile for pile in plan.piles if pile.point in map(SKETCH.place, SKETCH.xy))
    taken = {each.point for each in plan.piles}
    corner = next(SKETCH.place(n) for n in ("b1", "c1", "d1", "b0") if SKETCH.place(n) not in taken)
    bench.click_at(pile.point)
    bench.button("adjust.move_pile").click()
    bench.click_at(corner)
    expect(bench.field("pinned")).to_be_checked()
    bench.button("adjust.save").click()
    (moved,) = (each for each in bench.wait_for_plan(version=2).piles if each.pinned)
    assert (moved.id, moved.point) == (pile.id, corner)


def test_a_locked_beat_is_kept_when_the_rest_is_planned_again(new_editor):
    bench = new_editor()
    lock(bench, "B1")
    bench.button("adjust.replan").click()
    bench.confirm()
    (kept,) = (beat for beat in bench.wait_for_plan(version=3).beats if beat.locked)
    assert kept.shape == roomy_plan().beats[0].shape
    expect(bench.heading("changes.title", version=2)).to_be_visible()


def test_the_slower_of_two_planners_is_told_and_carries_their_changes_over(new_editor, watcher):
    watcher.allow("status of 409")
    quick, slow = new_editor(), new_editor()
    block, taker = best_move(roomy_plan())
    lock(slow, "B1")
    quick.move_block(centre(block), taker.id)
    quick.button("adjust.save").click()
    quick.wait_for_plan(version=2)

    slow.button("adjust.save").click()
    expect(slow.page.get_by_role("dialog")).to_contain_text(f"{quick.name} has made version 2")
    slow.button("versions.carry_over", version=2).click()
    expect(slow.text("versions.newer")).to_be_hidden()
    slow.page.wait_for_url(f"**/{quick.plan_id}/adjust*")
    expect(slow.page.locator(".history")).to_have_text("Locked B1")
    slow.button("adjust.save").click()
    both = slow.wait_for_plan(version=3)
    assert both.beats[0].locked
    assert next(each.beat for each in both.blocks if each.id == block.id) == taker.id

    slow.button("tab.versions").click()
    slow.link("versions.number", version=1).click()
    slow.button("versions.restore").click()
    assert slow.wait_for_plan(version=4) == roomy_plan()


def test_a_block_is_moved_with_the_keyboard_alone(new_bench, roomy):
    block, taker = best_move(roomy_plan())
    bench = new_bench("{}?at={},{},17".format(roomy, *centre(block)))
    bench.wait_for_plan()
    bench.start_adjusting()
    keys = bench.page.keyboard
    keys.press("Shift+Tab")
    expect(bench.button("map.skip")).to_be_focused()
    keys.press("Enter")
    expect(bench.text("map.keyboard")).to_be_visible()
    keys.press("Enter")
    expect(bench.page.get_by_role("button", name=f"Move to {taker.id}")).to_be_focused()
    expect(bench.text("adjust.none")).to_be_visible()
    keys.press("Enter")
    expect(bench.heading("adjust.block_of", id=taker.id)).to_be_visible()
