from datetime import date, timedelta

from hypothesis import given
from hypothesis import strategies as st

from pipeline.model.calendar import FORTNIGHT, FREQUENCIES, Calendar

WEEKDAYS = st.sets(st.integers(0, 6), min_size=2).map(sorted).map(tuple)
CALENDARS = st.builds(Calendar, weekdays=WEEKDAYS, weeks=st.sampled_from([2, 4]))


def test_the_usual_cycle_is_ten_weekdays():
    assert FORTNIGHT.patterns("daily") == ((1, 2, 3, 4, 5, 6, 7, 8, 9, 10),)
    assert FORTNIGHT.patterns("alternate") == ((1, 3, 5, 7, 9), (2, 4, 6, 8, 10))
    assert FORTNIGHT.patterns("weekly") == ((1, 6), (2, 7), (3, 8), (4, 9), (5, 10))
    assert [FORTNIGHT.day_after(n) for n in (-3, 0, 4, 5, 7, 14)] == [10, 1, 5, None, 6, 1]


@given(CALENDARS)
def test_days_are_numbered_as_on_a_wall_calendar(calendar):
    dates = [date(2024, 1, 1) + timedelta(n) for n in range(7 * calendar.weeks)]
    worked = [each for each in dates if each.weekday() in calendar.weekdays]
    numbers = {each: number for number, each in enumerate(worked, 1)}
    assert calendar.days == tuple(numbers.values())
    assert [calendar.day_after(n) for n in range(len(dates))] == [*map(numbers.get, dates)]
    for each, day in numbers.items():
        assert calendar.weekday_of(day) == each.weekday()
        assert calendar.week_of(day) == each.isocalendar().week


@given(CALENDARS, st.sampled_from(["daily", "alternate", "weekly", "fortnightly", "monthly"]))
def test_a_frequencys_patterns_hold_each_day_once(calendar, frequency):
    days = [day for pattern in calendar.patterns(frequency) for day in pattern]
    assert tuple(sorted(days)) == calendar.days


def test_twice_a_week_is_never_on_days_that_follow_each_other():
    weeks = [days[:2] for days in FORTNIGHT.choices("twice_a_week")]
    assert sorted(weeks) == [(1, 3), (1, 4), (1, 5), (2, 4), (2, 5), (3, 5)]
    assert FORTNIGHT.patterns("twice_a_week") == ((1, 4, 6, 9), (2, 5, 7, 10))
    assert FORTNIGHT.choices("three_a_week") == ((1, 3, 5, 6, 8, 10),)


@given(WEEKDAYS, st.integers(1, 8), st.sampled_from(FREQUENCIES))
def test_no_choice_sweeps_less_often_than_asked(weekdays, weeks, frequency):
    calendar, week = Calendar(weekdays, weeks), len(weekdays)
    a_week = {
        "daily": week, "three_a_week": min(3, week), "alternate": week / 2, "twice_a_week": 2,
        "weekly": 1, "fortnightly": 1 / 2, "monthly": 1 / 4,
    }  # fmt: skip
    assert min(map(len, calendar.choices(frequency))) >= a_week[frequency] * weeks
    days = [day for pattern in calendar.patterns(frequency) for day in pattern]
    assert len(set(days)) == len(days)
