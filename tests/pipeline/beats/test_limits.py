"""What the map and the districts force on the beats."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.beats.unavoidable import least_walking
from pipeline.districts.district import District
from pipeline.districts.seams import mend_seams
from pipeline.planning.layout import lay_out
from pipeline.walks.postman import augment
from tests.support.maps import grid
from tests.support.planning import codes, plan_of

TOWN = grid(3, 3).town()


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_no_sharing_of_kerbs_walks_less_than_the_bound(seed):
    chance = Random(seed)
    kerbs = chance.sample(range(len(TOWN.duties)), chance.randint(2, 12))
    cut = chance.randrange(len(kerbs))
    moves = [move for own in (kerbs[:cut], kerbs[cut:]) if own for move in augment(TOWN, own)]
    walked = sum(move.metres for move in moves if move.kerb is None)
    assert least_walking(TOWN, kerbs).sum() <= walked + 1e-6


def test_a_lone_kerb_must_be_walked_back_and_a_pair_need_not():
    assert least_walking(TOWN, [0]).sum() == pytest.approx(TOWN.network.metres(0))
    assert least_walking(TOWN, [0, 1]).sum() == 0


def test_streets_that_nothing_joins_count_in_the_bound_and_are_named():
    sketch = grid(1, 1)
    sketch.nodes(p=(0, 400), q=(100, 400), r=(0, 700), s=(100, 700))
    sketch.way("p q")
    sketch.way("r s")
    plan = plan_of(sketch.town())
    assert (plan.summary.beats_floor, plan.summary.beats_bound, plan.summary.beats) == (1, 3, 3)
    assert "result.cut_off_beats" in codes(plan.notices)


def test_a_block_stranded_by_a_cut_joins_the_district_round_it():
    town = grid(12, 1).town()
    blocks = [unit for unit in lay_out(town, (), town.settings)[0].units if unit.closed]
    blocks.sort(key=lambda unit: unit.area(town).centroid.x)
    west, east = [*blocks[:6], blocks[9]], [*blocks[6:9], *blocks[10:]]
    cut = [District("Town", "", town.settings, tuple(own), (), ()) for own in (west, east)]
    assert [set(d.units) for d in mend_seams(town, cut)] == [set(blocks[:6]), set(blocks[6:])]
