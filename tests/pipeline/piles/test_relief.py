"""A small truck gets more piles, where the fewest would each be too much for it."""

import pytest

from pipeline.core.errors import InputError
from pipeline.model.edits import MoveBlock
from pipeline.revision.editing import apply_edits
from tests.support.maps import grid
from tests.support.planning import plan_of


@pytest.mark.parametrize("seed", range(3))
def test_no_pile_is_larger_than_a_truckload(seed):
    free = plan_of(grid(4, 3).town(), seed=seed)
    town = grid(4, 3).town(trucks={"capacity_m3": 0.25, "count": 4})
    plan = plan_of(town, seed=seed)
    assert max(pile.litres for pile in plan.piles) <= 250 < max(p.litres for p in free.piles)
    assert sum(p.litres for p in plan.piles) == pytest.approx(
        sum(pile.litres for pile in free.piles), abs=1
    )


def test_an_edit_counts_what_the_other_beats_bring():
    town = grid(6, 3).town(trucks={"capacity_m3": 0.3, "count": 4}, staff={"fixed": 5})
    plan = plan_of(town)
    for block in plan.blocks[::4]:
        taker = next(beat.id for beat in plan.beats if beat.id != block.beat)
        edited = apply_edits(town, plan, [MoveBlock(block=block.id, beat=taker)]).plan
        assert max(pile.litres for pile in edited.piles) <= 300


def test_a_truck_too_small_for_one_kerbs_leaves_is_refused():
    with pytest.raises(InputError, match="capacity_m3"):
        plan_of(grid(2, 2).town(trucks={"capacity_m3": 0.01}))
