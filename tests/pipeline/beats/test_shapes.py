import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.beats.evaluator import BeatEvaluator
from pipeline.beats.goal import evenest
from pipeline.beats.shapes import measure, span_of
from tests.support.territories import all_segments, random_territory, squares

SHAPES = ["hull_minus_area", "hull_over_area", "centre_distance"]
ROW, ELL = [(0, 0), (1, 0), (2, 0)], [(0, 0), (1, 0), (0, 1)]


def score(cells, shape):
    territory = squares(cells, [50] * len(cells), shape=shape)
    squashed = measure(territory, range(len(cells))).shape
    return squashed / (1 - squashed), span_of(territory.sweepers)


def test_hull_minus_area_is_nothing_for_a_row_and_half_a_block_for_an_ell():
    assert score(ROW, "hull_minus_area")[0] == pytest.approx(0, abs=1e-6)
    value, span = score(ELL, "hull_minus_area")
    assert value * span**2 == pytest.approx(5000, rel=1e-3)


def test_hull_over_area_is_the_share_that_the_hull_adds():
    assert score(ELL, "hull_over_area")[0] == pytest.approx(3.5 / 3 - 1, rel=1e-3)


@pytest.mark.parametrize(("cells", "metres"), [(ROW, 100), (ELL, 100 * math.sqrt(5) / 3)])
def test_centre_distance_is_to_the_furthest_block(cells, metres):
    value, span = score(cells, "centre_distance")
    assert value * span == pytest.approx(metres, rel=1e-3)


def test_blocks_that_are_not_connected_make_no_segment():
    assert measure(squares([(0, 0), (2, 0)], [50, 50]), [0, 1]).minutes == math.inf


@settings(max_examples=12)
@given(st.integers(0, 10_000), st.sampled_from(SHAPES))
def test_the_local_search_measures_segments_as_the_model_does(seed, shape):
    territory = random_territory(seed, shape=shape)
    goal = evenest(territory.sweepers, [3], 300, uneven=8)
    gauge, segments = BeatEvaluator(territory, 0, goal), all_segments(territory)
    readings = [gauge.read(sum(1 << unit for unit in s.units), s.units)[0] for s in segments]
    assert readings == pytest.approx(goal.costs_of(segments), abs=1e-4)
