"""The compiled search against plain Python."""

import math
from dataclasses import replace
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.beats.border_search import BorderSearch, Group
from pipeline.beats.borders import Borders
from pipeline.beats.diving import Problem
from pipeline.beats.evaluator import BeatEvaluator
from pipeline.beats.flat import weights_of
from pipeline.beats.goal import evenest, fewest
from pipeline.beats.params import BeatParams, BorderParams
from pipeline.beats.partition import fewest_beats, search_evenest, search_fewest
from pipeline.beats.problem import Sides
from pipeline.beats.shapes import measure
from pipeline.model.budget import budget_for
from tests.support.territories import squares

SEEDS = st.integers(0, 10_000)
SHAPES = st.sampled_from(["hull_minus_area", "hull_over_area", "centre_distance"])
QUICK = budget_for("quick")
CELLS = [(x, y) for x in range(6) for y in range(4)]
COLUMNS = [tuple(range(4 * x, 4 * x + 4)) for x in range(6)]


def rough(seed, *, has_sides=False, **sweepers):
    """With walks between units, commutes and a second, slower kind of sweeper."""
    chance = Random(seed)
    walks = {(a, b): chance.choice([0.0, 0.0, 1.5, 4.0]) for b in range(24) for a in range(b)}
    returns = np.array([chance.uniform(0, 3) for _ in CELLS])
    return replace(
        squares(CELLS, [chance.uniform(20, 60) for _ in CELLS], walks, **sweepers),
        paces=[1, 0.8],
        commutes=np.array([[chance.uniform(0, 20) for _ in CELLS] for _ in range(2)]),
        sides=Sides(np.arange(24) // 3, returns) if has_sides else None,
    )


@settings(max_examples=30)
@given(SEEDS, SHAPES, st.booleans())
def test_the_search_prices_what_it_finds_as_plain_python_does(seed, shape, has_sides):
    territory = rough(seed, has_sides=has_sides, shape=shape)
    goal = evenest(territory.sweepers, [3, 3], 250, uneven=8)
    start = [measure(territory, units, k % 2) for k, units in enumerate(COLUMNS)]
    search = BorderSearch(territory, start, weights_of(goal), QUICK.branch(seed))
    assert search.minutes == pytest.approx([segment.minutes for segment in start])
    assert search.best_cost == pytest.approx(goal.total(start), abs=1e-4)
    search.run([BorderParams(sweeps=0.4, hottest=0.5)])
    best = search.best()
    assert sorted(unit for segment in best for unit in segment.units) == list(range(24))
    assert max(segment.minutes for segment in best) <= 360
    plain = sum(BeatEvaluator(territory, s.kind, goal).read(0, s.units)[0] for s in best)
    assert search.best_cost == pytest.approx(plain, abs=1e-4)
    assert plain < goal.total(start)


def test_an_excess_passes_through_full_beats_to_one_with_room():
    territory = squares([(x, 0) for x in range(24)], [60] * 24)
    start = [measure(territory, range(*ends)) for ends in ((0, 7), (7, 13), (13, 19), (19, 24))]
    borders = Borders(territory, start, evenest(territory.sweepers, [4], 360, 8), 3, seed=0)
    assert (borders.best(), borders.overrun) == (None, pytest.approx(1 / 6))
    for _ in range(200):
        borders.sweep(0.04)
    assert borders.has_fitted
    assert [segment.minutes for segment in borders.best()] == [360] * 4


def test_a_free_beat_is_opened_for_what_fits_nowhere():
    territory = squares([(x, 0) for x in range(3)], [150] * 3)
    goal = fewest(territory.sweepers, [0])
    search = BorderSearch(territory, [Group((0, 1, 2)), Group(())], weights_of(goal), QUICK)
    search.run([BorderParams(opening_share=0.1)])
    assert sorted(segment.minutes for segment in search.best()) == [150, 300]


def test_a_hidden_perfect_packing_is_nearly_reached():
    chance, minutes = Random(1), []
    for _ in range(20):
        shares = np.array([chance.uniform(1, 3) for _ in range(6)])
        minutes += list(shares / shares.sum() * 345)
    territory = squares([(k // 12, k % 12) for k in range(120)], minutes)
    assert len(fewest_beats(territory, [0], QUICK)) == math.ceil(20 * 345 / 360) == 20


def test_a_unit_longer_than_the_shift_does_not_stop_the_others_being_packed():
    territory = squares([(x, 0) for x in range(5)], [400, 180, 180, 180, 180])
    assert sorted(s.minutes for s in fewest_beats(territory, [0], QUICK)) == [360, 360, 400]


def test_a_search_that_has_no_time_still_gives_beats_that_fit():
    found = fewest_beats(rough(0), [0, 0], replace(QUICK, deadline=1))
    assert sorted(unit for segment in found for unit in segment.units) == list(range(24))
    assert max(segment.minutes for segment in found) <= 360


def test_statistics_end_at_the_result():
    territory = rough(3)
    few = search_fewest(Problem(territory, fewest(territory.sweepers, [0, 0]), QUICK))
    assert few.statistics.best[-1][1] == len(few.result)
    goal = evenest(territory.sweepers, [len(few.result), 0], 300, uneven=8)
    even = search_evenest(Problem(territory, goal, QUICK, few.result))
    values = [value for _, value in even.statistics.best]
    assert (values[0], values[-1]) == (goal.total(few.result), goal.total(even.result))
    assert min(few.statistics.iterations, even.statistics.iterations) > QUICK.border_sweeps


def test_a_glance_that_finds_the_fewest_possible_beats_ends_the_search():
    territory = rough(3)
    goal = fewest(territory.sweepers, [0, 0])
    glance, full = (
        search_fewest(Problem(territory, goal, QUICK, params=BeatParams(packing=packing)))
        for packing in ({}, {"glance_share": 1})
    )
    assert len(glance.result) == len(full.result)
    assert glance.statistics.iterations < full.statistics.iterations / 3


def test_the_parameters_given_are_the_ones_used():
    territory = rough(3)
    packing = {"passes": [{"sweeps": 0.1}], "glance_share": 1}
    brief = BeatParams(packing=packing, elimination={"fullest": 0.01})
    budget = replace(QUICK, border_sweeps=250)
    problem = Problem(territory, fewest(territory.sweepers, [0, 0]), budget, params=brief)
    assert search_fewest(problem).statistics.iterations == 25


@pytest.mark.parametrize(
    "wrong", [{"coldest": 1}, {"lowest_price": 1e9}, {"opening_share": 0.5}, {"rise": 0.5}]
)
def test_parameters_that_make_no_sense_are_refused(wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        BorderParams(**wrong)
