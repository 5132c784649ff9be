import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.beats.bound import fewest_possible
from pipeline.beats.goal import evenest, fewest
from pipeline.beats.master import best_partition
from pipeline.beats.partition import fewest_beats, polish, spread
from pipeline.beats.shapes import measure
from pipeline.model.budget import budget_for
from tests.support.territories import all_partitions, all_segments, random_territory, squares

SEEDS = st.integers(0, 10_000)
QUICK = budget_for("quick")


def assert_is_partition(territory, segments):
    assert sorted(u for segment in segments for u in segment.units) == list(range(len(territory)))
    for segment in segments:
        assert measure(territory, segment.units).minutes <= territory.sweepers.max_minutes


@settings(max_examples=25)
@given(SEEDS)
def test_the_set_partition_model_matches_brute_force(seed):
    territory = random_territory(seed)
    goal, singles = fewest(territory.sweepers, [0]), [measure(territory, [u]) for u in range(9)]
    found = best_partition(9, goal, all_segments(territory), singles, nodes=10_000)
    assert_is_partition(territory, found)
    assert goal.total(found) == pytest.approx(min(map(goal.total, all_partitions(territory))))


@settings(max_examples=25)
@given(SEEDS)
def test_the_search_finds_the_fewest_beats_and_the_bound_is_no_higher(seed):
    territory = random_territory(seed)
    found = fewest_beats(territory, [0], QUICK)
    assert_is_partition(territory, found)
    assert len(found) == min(map(len, all_partitions(territory)))
    assert fewest_possible(territory.sweeping, [], 360) <= len(found)


@settings(max_examples=10)
@given(SEEDS)
def test_polishing_finds_the_best_partition_with_as_many_beats(seed):
    territory = random_territory(seed)
    start = fewest_beats(territory, [0], QUICK)
    usual = sum(segment.minutes for segment in start) / len(start)
    goal = evenest(territory.sweepers, [len(start)], usual, uneven=8)
    found = polish(territory, start, budget_for("normal"), uneven=8)
    assert_is_partition(territory, found)
    rivals = [own for own in all_partitions(territory) if len(own) == len(start)]
    assert goal.total(found) == pytest.approx(min(map(goal.total, rivals)), abs=1e-4)


def test_more_sweepers_than_needed_get_even_shares():
    territory = squares([(x, y) for x in range(4) for y in range(3)], [60] * 12)
    found = spread(territory, fewest_beats(territory, [0], QUICK), [4], QUICK)
    assert [segment.minutes for segment in found] == [180] * 4


def test_a_beat_may_hold_any_number_of_small_blocks():
    territory = squares([(x, y) for x in range(6) for y in range(5)], [23] * 30)
    assert [len(s.units) for s in fewest_beats(territory, [0], QUICK)] == [15, 15]


@pytest.mark.parametrize(
    ("blocks", "runs", "bound"),
    [([200] * 5, [], 5), ([130] * 5, [], 3), ([], [200] * 5, 3), ([180] * 4, [], 2)],
)
def test_the_bound_knows_that_blocks_stay_whole_and_runs_need_not(blocks, runs, bound):
    assert fewest_possible(blocks, runs, 360) == bound
