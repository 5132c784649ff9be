"""Blocks in a row, each touching the next. Walking past one and back takes three minutes."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.dispatch.sharing import Hand, Neighbourhood, share_out


def row(work, beats, overdue=None, shift=360, hidden_minutes=0):
    """Each foreign block takes `hidden_minutes` more than the estimates can know."""
    work, places = np.array(work, float), np.arange(len(work))
    waits = np.array([(overdue or {}).get(block, 0) for block in places], float)

    def hand(own):
        def minutes(blocks):
            passed = max(blocks) - min(blocks) + 1 - len(blocks)
            return work[list(blocks)].sum() + 3 * passed + hidden_minutes * len({*blocks} - {*own})

        return Hand(own, 1, minutes)

    gaps = 3.0 * np.maximum(abs(places[:, None] - places) - 1, 0)
    hands = [hand(own) for own in beats]
    return Neighbourhood(work, gaps, work * (1 + waits) ** 2, waits, hands, shift)


def shares(area):
    return [sorted(share) for share in share_out(area, seed=0)]


def test_spare_time_goes_to_the_absent_neighbours_nearest_block():
    assert shares(row([100] * 5, [[0, 1]])) == [[0, 1, 2]]


def test_nobody_changes_beat_for_nothing():
    assert shares(row([90] * 12, [[0, 1, 2, 3], [8, 9, 10, 11]])) == [[0, 1, 2, 3], [8, 9, 10, 11]]


def test_a_full_shift_still_gains_by_one_exchange():
    assert shares(row([85, 90, 90, 90, 89], [[0, 1, 2, 3]])) == [[1, 2, 3, 4]]


def test_the_same_blocks_in_another_order_are_no_gain():
    area = row([0.1, 0.2, 0.3], [[0, 1, 2]])
    assert area.worth([[0, 1, 2]]) == area.worth([[2, 1, 0]])


def test_overdue_blocks_displace_no_more_than_half_a_beat():
    [share] = shares(row([85] * 8, [[0, 1, 2, 3]], overdue={4: 2, 5: 2, 6: 1, 7: 1}))
    assert share == [2, 3, 4, 5]


def test_a_block_that_fills_a_shift_is_rescued_only_once_it_is_long_overdue():
    work, beats = [90, 90, 90, 90, 300], [[0, 1, 2, 3]]
    assert shares(row(work, beats, overdue={4: 1})) == beats
    assert shares(row(work, beats, overdue={4: 2})) == [[4]]


@settings(max_examples=15)
@given(st.data())
def test_shares_fit_keep_half_and_never_lose_priority(data):
    work = data.draw(st.lists(st.integers(20, 90), min_size=16, max_size=16))
    present = data.draw(st.sets(st.integers(0, 3), min_size=1, max_size=3))
    overdue = data.draw(st.dictionaries(st.integers(0, 15), st.integers(1, 3)))
    beats = [list(range(4 * beat, 4 * beat + 4)) for beat in sorted(present)]
    area = row(work, beats, overdue, hidden_minutes=data.draw(st.sampled_from([0, 60, 1000])))
    found = shares(area)
    taken = [block for share in found for block in share]
    assert len(taken) == len(set(taken))
    assert area.worth(found) >= area.worth(beats)
    for hand, share in zip(area.hands, found, strict=True):
        assert hand.minutes(share) <= 360
        assert 2 * sum(work[b] for b in share if b in hand.own) >= sum(work[b] for b in hand.own)
