from itertools import pairwise
from threading import Event

from hypothesis import given
from hypothesis import strategies as st

from pipeline.core.progress import Estimate, steady


@given(st.lists(st.none() | st.floats(0, 0.99), max_size=60))
def test_the_estimate_rises_every_second_and_stays_near_the_last_report(reports):
    estimate, shown, furthest = Estimate(0), [0], 0
    for second, done in enumerate(reports, 1):
        if done is not None:
            estimate.report(done, second - 0.5)
            furthest = max(furthest, done)
        shown.append(estimate.at(second))
        assert furthest <= shown[-1] <= furthest + 0.15
    assert all(earlier < later < 1 for earlier, later in pairwise(shown))


def test_progress_is_shown_while_the_work_says_nothing():
    shown, enough = [], Event()

    def show(stage, done):
        shown.append((stage, done))
        if [name for name, _ in shown].count("piles") >= 4:
            enough.set()

    with steady(show, seconds=0.01) as progress:
        progress("piles", 0.5)
        assert enough.wait(30)
    shares = [done for stage, done in shown if stage == "piles"]
    assert 0.5 <= shares[0] < shares[-1] < 0.65
