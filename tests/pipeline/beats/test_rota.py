"""Frequencies and staff. A block of these grids is 400 m of kerb, or 44 minutes."""

import math
from collections import Counter

import pytest
import shapely

from pipeline.core.errors import InputError
from pipeline.model.calendar import EVERY_DAY
from tests.support.maps import grid
from tests.support.planning import box, codes, kerbs_of, plan_of, zone


def blocks_only(sketch, columns, rows, **settings):
    """Plans the grid's blocks, without the kerb that faces outwards."""
    area = zone(sketch, "Centre", 1, 1, columns * 100 - 1, rows * 100 - 1)
    return plan_of(sketch.town(**settings), [area])


def test_a_sweeper_alternates_between_two_nearby_beats():
    plan = blocks_only(grid(16, 2), 16, 2, frequencies={"default": "alternate"})
    assert (len(plan.beats), len(plan.sweepers)) == (4, 2)
    beats = {beat.id: beat for beat in plan.beats}
    for sweeper in plan.sweepers:
        first, second = sweeper.rota[:2]
        assert sweeper.rota == (first, second) * 5
        assert (beats[first].days, beats[second].days) == ((1, 3, 5, 7, 9), (2, 4, 6, 8, 10))
        one, other = (shapely.Polygon(beats[name].shape[0][0]) for name in (first, second))
        assert one.distance(other) < 1e-5


def test_a_weekly_sweeper_has_a_beat_for_each_day_of_the_week():
    plan = blocks_only(grid(10, 4), 10, 4, frequencies={"default": "weekly"})
    (sweeper,) = plan.sweepers
    assert len(set(sweeper.rota)) == 5
    assert sweeper.rota[:5] == sweeper.rota[5:]


def test_a_block_takes_the_highest_frequency_of_its_kerbs():
    plan = blocks_only(
        grid(4, 4), 4, 4,
        frequencies={"default": "weekly", "promote_blocks": 0},
        rules=[{"street": "Street C", "frequency": "daily"}],
    )  # fmt: skip
    daily = {beat.id for beat in plan.beats if beat.days == EVERY_DAY}
    assert Counter(block.beat in daily for block in plan.blocks) == {True: 8, False: 8}
    swept_daily = {kerb for beat in plan.beats if beat.id in daily for kerb in kerbs_of(beat)}
    assert {kerb.id for kerb in plan.kerbs if kerb.street == "Street C"} <= swept_daily


@pytest.mark.parametrize(("allowed", "sweepers"), [(0, 2), (1, 1)])
def test_a_lone_block_is_promoted_where_that_saves_a_sweeper(allowed, sweepers):
    sketch = grid(4, 1)
    plan = blocks_only(
        sketch, 4, 1,
        frequencies={"promote_blocks": allowed},
        rules=[{"polygon": box(sketch, 301, -9, 409, 109), "frequency": "weekly"}],
    )  # fmt: skip
    assert len(plan.sweepers) == sweepers
    assert ("result.promoted" in codes(plan.notices)) == bool(allowed)


def test_one_sweeper_does_daily_streets_that_lie_apart():
    daily = [{"street": name, "frequency": "daily"} for name in ("Street A", "Street K")]
    frequencies = {"default": "weekly", "promote_blocks": 0}
    plan = blocks_only(grid(10, 2), 10, 2, frequencies=frequencies, rules=daily)
    (beat,) = (beat for beat in plan.beats if beat.days == EVERY_DAY)
    assert beat.minutes == pytest.approx(4 * 44 + 2 * 12, abs=0.2)


def test_effort_scales_both_minutes_and_cart_load():
    rule = {"highway": "residential", "effort": 2}
    plain, leafy = (blocks_only(grid(2, 2), 2, 2, rules=rules) for rules in ([], [rule]))
    assert [plain.beats[0].minutes, leafy.beats[0].minutes] == pytest.approx([176, 352], abs=0.2)
    load = 0
    for step in leafy.beats[0].steps:
        load += 2 * step.metres
        assert load <= 500
        load *= step.drop is None
    assert sum(pile.litres for pile in leafy.piles) == pytest.approx(2 * 16 * 24, abs=1)


def test_the_staff_needed_has_a_reserve_and_stands_beside_todays():
    summary = blocks_only(grid(8, 4), 8, 4, staff={"today": 7}).summary
    assert (summary.sweepers, summary.staff_with_reserve, summary.staff_today) == (4, 5, 7)


def test_a_fixed_staff_shares_the_work_evenly():
    plan = blocks_only(grid(4, 4), 4, 4, staff={"fixed": 4})
    assert [beat.minutes for beat in plan.beats] == pytest.approx([176] * 4, abs=0.2)
    assert plan.summary.sweepers_needed == 2


def test_too_few_staff_are_told_how_many_more_or_how_much_overtime_would_do():
    plan = blocks_only(grid(6, 3), 6, 3, staff={"fixed": 2})
    (found,) = plan.summary.zones
    assert (found.staff_missing, len(plan.beats)) == (1, 3)
    assert "result.staff_or_overtime" in codes(plan.notices)
    assert found.overtime_minutes == 5 * math.ceil((9 * 44 - 360) / 5)
    longer = {"max_minutes": 360 + found.overtime_minutes}
    assert len(blocks_only(grid(6, 3), 6, 3, staff={"fixed": 2}, sweepers=longer).beats) == 2


def test_a_slow_sweeper_gets_fewer_blocks():
    roster = [{"name": "Slow", "pace": 0.5}, {"name": "Usual"}]
    plan = blocks_only(grid(4, 3), 4, 3, roster=roster)
    blocks = Counter(block.beat for block in plan.blocks)
    assert {s.name: blocks[s.rota[0]] for s in plan.sweepers} == {"Slow": 4, "Usual": 8}


def test_people_who_are_not_needed_are_named_as_the_reserve():
    plan = blocks_only(grid(2, 2), 2, 2, roster=[{"name": "First"}, {"name": "Second"}])
    (notice,) = (notice for notice in plan.notices if notice.code == "result.in_reserve")
    assert ([s.name for s in plan.sweepers], notice.values["names"]) == (["First"], "Second")


def test_the_walk_from_the_base_and_back_counts_against_the_shift():
    sketch = grid(4, 2)
    sketch.nodes(base=(-600, 0))
    sketch.way("base a0")
    assert len(blocks_only(sketch, 4, 2).beats) == 1
    plan = blocks_only(sketch, 4, 2, bases=[{"name": "Yard", "at": sketch.place("base")}])
    assert len(plan.beats) == 2
    for beat in plan.beats:
        assert beat.base == "Yard"
        assert beat.steps[0].line[0] == beat.steps[-1].line[-1] == sketch.place("base")
        assert beat.minutes >= 4 * 44 + 18 - 0.1


def test_a_base_with_swapped_coordinates_is_named():
    sketch = grid(2, 2)
    with pytest.raises(InputError, match=r"Base “Yard”.*longitude, then"):
        plan_of(sketch.town(bases=[{"name": "Yard", "at": sketch.place("a0")[::-1]}]))
