"""Which days beats get, and who holds them."""

import math
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.beats.diary import Diary
from pipeline.beats.turns import Turns, as_turns
from pipeline.model.calendar import EVERY_DAY
from tests.pipeline.beats.test_rota import blocks_only
from tests.support.maps import grid
from tests.support.planning import box, kerbs_of

OFTEN = ["daily", "three_a_week", "alternate", "twice_a_week", "weekly", "fortnightly"]


def rotas_for(counts):
    diary, rotas = Diary(), []
    for turns in sorted(map(as_turns, counts), key=Turns.rank):
        vacancies, newcomers = diary.book(turns, 0, counts[turns.frequency])
        booked = [*(days for _, days in vacancies), *(days for own in newcomers for days in own)]
        assert len(booked) == counts[turns.frequency]
        assert set(booked) <= set(turns.choices)
        for sweeper, days in vacancies:
            rotas[sweeper] += days
        rotas += [[day for days in own for day in days] for own in newcomers]
    assert all(len(rota) == len(set(rota)) for rota in rotas)
    return rotas


@settings(max_examples=40)
@given(st.dictionaries(st.sampled_from(OFTEN), st.integers(1, 12), min_size=1))
def test_mixing_frequencies_never_takes_more_sweepers_than_keeping_them_apart(counts):
    apart = sum(math.ceil(n / len(as_turns(f).patterns)) for f, n in counts.items())
    assert len(rotas_for(counts)) <= apart


@settings(max_examples=40)
@given(st.fixed_dictionaries(dict.fromkeys(["daily", "alternate", "weekly"], st.integers(1, 30))))
def test_sweepers_are_at_most_one_above_the_mean_day(counts):
    rotas = rotas_for(counts)
    on_day = Counter(day for rota in rotas for day in rota)
    assert len(rotas) <= math.ceil(on_day.total() / 10) + 1
    assert max(on_day.values()) - min(on_day.values()) <= 2


def test_rarer_beats_fill_the_free_days():
    rotas = rotas_for({"twice_a_week": 4, "weekly": 1, "fortnightly": 2})
    assert [sorted(rota) for rota in rotas] == [list(EVERY_DAY)] * 2


def test_one_sweeper_holds_beats_of_two_frequencies():
    sketch = grid(8, 2)
    plan = blocks_only(
        sketch, 8, 2,
        frequencies={"default": "weekly", "promote_blocks": 0},
        rules=[{"polygon": box(sketch, -9, -9, 390, 209), "frequency": "twice_a_week"}],
    )  # fmt: skip
    assert sorted(len(beat.days) for beat in plan.beats) == [2, 4]
    assert plan.summary.sweepers == plan.summary.sweepers_needed == 1


def test_a_six_day_week_gives_a_sweeper_six_weekly_beats():
    calendar = {"working_days": "Mo-Sa", "weeks": 1}
    plan = blocks_only(
        grid(3, 2), 3, 2,
        calendar=calendar, frequencies={"default": "weekly"}, sweepers={"max_minutes": 50},
    )  # fmt: skip
    assert sorted(beat.days for beat in plan.beats) == [(day,) for day in range(1, 7)]
    assert len(plan.sweepers) == 1


def test_fixed_days_hold_even_where_they_break_a_block_up():
    rules = [{"street": "Street A", "when": "Tu"}, {"street": "Street B", "when": "Th"}]
    plan = blocks_only(grid(3, 1), 3, 1, rules=rules)
    days = {kerb: beat.days for beat in plan.beats for kerb in kerbs_of(beat)}
    asked = {"Street A": (2, 7), "Street B": (4, 9)}
    swept = [kerb for kerb in plan.kerbs if kerb.service == "manual"]
    assert {kerb.street for kerb in swept} >= asked.keys()
    assert all(days[kerb.id] == asked.get(kerb.street, EVERY_DAY) for kerb in swept)
    assert len(plan.sweepers) == 2
