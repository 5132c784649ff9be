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


@given(CALENDARS, st.sampled_from(FREQUENCIES))
def test_a_frequencys_patterns_hold_each_day_once(calendar, frequency):
    days = [day for pattern in calendar.patterns(frequency) for day in pattern]
    assert tuple(sorted(days)) == calendar.days
