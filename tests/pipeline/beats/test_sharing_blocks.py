"""Three blocks of 44 minutes take three shifts of 80 whole, and two if one is shared."""

from collections import Counter

import pytest

from pipeline.beats.sides import sides_of
from pipeline.model.request import PlanRequest
from pipeline.planning.layout import lay_out
from pipeline.revision.editing import replan
from tests.support.maps import grid
from tests.support.planning import codes, kerbs_of, plan_of, zone


def three_blocks(*, split, **settings):
    sketch = grid(3, 1)
    town = sketch.town(sweepers={"max_minutes": 80, "split_blocks": split}, **settings)
    return town, plan_of(town, [zone(sketch, "Centre", 1, 1, 299, 99)])


def test_a_block_has_a_side_on_each_street():
    town = grid(1, 1).town()
    (block,) = (unit for unit in lay_out(town, (), town.settings)[0].units if unit.closed)
    sides = sides_of(town, block)
    assert sorted(kerb for side in sides for kerb in side) == sorted(block.kerbs)
    assert len({town.network.edge(side[0]).street for side in sides}) == len(sides) == 4


def test_blocks_stay_whole_unless_asked_and_the_saving_is_told():
    _, plan = three_blocks(split=False)
    assert (plan.summary.sweepers, plan.summary.beats_bound, plan.summary.runs) == (3, 3, 0)
    assert plan.summary.split_saving == 1
    assert "result.split_would_save" in codes(plan.notices)


def test_sharing_the_middle_block_saves_that_sweeper():
    _, plan = three_blocks(split=True)
    assert (plan.summary.sweepers, plan.summary.beats_bound, plan.summary.split_saving) == (2, 2, 1)
    assert Counter(block.closed for block in plan.blocks) == {True: 2, False: 2}
    # Handing over one side takes half the walking that handing over two would.
    assert sorted(len(kerbs_of(beat)) for beat in plan.beats) == [5, 7]
    assert "result.split_saved" in codes(plan.notices)


def test_no_block_is_shared_where_a_beat_fewer_frees_nobody():
    _, plan = three_blocks(split=True, frequencies={"default": "weekly"})
    assert (plan.summary.beats, plan.summary.runs, plan.summary.split_saving) == (3, 0, 0)


def test_a_fixed_staff_shares_blocks_only_if_it_is_too_small():
    enough, short = (three_blocks(split=True, staff={"fixed": n})[1].summary for n in (3, 2))
    assert (enough.sweepers, enough.runs) == (3, 0)
    assert (short.sweepers, short.zones[0].staff_missing) == (2, 0)


def test_a_replan_keeps_beats_that_share_a_block():
    town, plan = three_blocks(split=True)
    again = replan(town, PlanRequest(town.settings, plan.zones, "quick", 5), plan, "most")
    assert again.beats == plan.beats


def test_the_parts_of_a_shared_block_are_drawn_to_fill_it():
    town, plan = three_blocks(split=True)
    parts = [town.network.projection.to_area(b.shape) for b in plan.blocks if not b.closed]
    assert sorted(part.area for part in parts) == pytest.approx([2500, 7500], rel=0.05)
