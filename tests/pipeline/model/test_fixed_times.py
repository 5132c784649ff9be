"""Fixed times become days of a cycle, and those become the dates that a wall calendar shows."""

import calendar as wall
from datetime import UTC, date, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.inputs.settings_file import parse_settings
from pipeline.model.calendar import FORTNIGHT, WEEKDAYS, Visit
from pipeline.model.cycle import visits_of
from pipeline.model.working_dates import day_worked_on, moment_of, public_holidays
from tests.support.refusals import refusal

MONDAY = date(2027, 1, 4)
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def cycle_for(*whens, **table):
    rules = [{"street": "Oak", "when": when} for when in whens]
    return parse_settings({"rules": rules, "calendar": table}).cycle


def year_of(year):
    return [d for n in range(366) if (d := date(year, 1, 1) + timedelta(n)).year == year]


def dates_swept(when, cycle, year):
    days = {visit.day for visit in visits_of(when, cycle)[0]}
    return [each for each in year_of(year) if cycle.day_on(each, MONDAY) in days]


SIGNS = st.tuples(
    st.integers(0, 6),
    st.sets(st.integers(1, 5), min_size=1),
    st.sampled_from([range(1, 13), range(1, 13, 2), range(2, 13, 2), range(4, 12), (12, 1, 2)]),
)


def written(weekday, weeks, months):
    nth = "" if len(weeks) == 5 else f"[{','.join(map(str, sorted(weeks)))}]"
    season = "" if len(months) == 12 else ",".join(MONTHS[month - 1] for month in months)
    return f"{season} {WEEKDAYS[weekday]}{nth} 08:00-10:00".strip()


@settings(max_examples=25)
@given(st.lists(SIGNS, min_size=1, max_size=3), st.sampled_from([2027, 2028, 2032, 2044]))
def test_signs_fall_on_the_dates_that_a_wall_calendar_gives(signs, year):
    cycle = cycle_for(*(written(*sign) for sign in signs), working_days="Mo-Su")
    for weekday, weeks, months in signs:
        expected = [
            date(year, month, day)
            for month in sorted(months)
            for column in [[week[weekday] for week in wall.monthcalendar(year, month)]]
            for nth, day in enumerate(filter(None, column), 1)
            if nth in weeks
        ]
        assert dates_swept(written(weekday, weeks, months), cycle, year) == expected


def test_a_fifth_tuesday_may_be_a_leap_day():
    swept = dates_swept("Tu[5]", cycle_for("Tu[5]"), 2028)
    assert swept == [date(2028, 2, 29), date(2028, 5, 30), date(2028, 8, 29), date(2028, 10, 31)]


def test_a_weekly_sign_keeps_the_fortnight():
    when = "Tu,Fr 08:00-10:00"
    assert cycle_for(when) == FORTNIGHT
    assert visits_of(when, FORTNIGHT) == (tuple(Visit(d, 480, 600) for d in (2, 5, 7, 10)), ())


def test_a_night_window_belongs_to_the_day_it_opens():
    assert visits_of("Fr 22:00-04:00", cycle_for(weeks=1)) == ((Visit(5, 1320, 1680),), ())


def test_whole_days_have_no_window_and_two_windows_are_two_visits():
    week = cycle_for(weeks=1)
    assert visits_of("Mo-We", week)[0] == (Visit(1), Visit(2), Visit(3))
    assert visits_of("Mo 06:00-08:00,14:00-16:00", week)[0] == (
        Visit(1, 360, 480),
        Visit(1, 840, 960),
    )


def test_a_season_may_end_inside_a_month():
    when = "Mar 15-Nov 10 We 08:00-12:00"
    first, last = date(2029, 3, 15), date(2029, 11, 10)
    expected = [d for d in year_of(2029) if d.weekday() == 2 and first <= d <= last]
    assert dates_swept(when, cycle_for(when), 2029) == expected


def test_even_weeks_follow_the_week_numbers_through_a_53rd():
    when = "week 02-52/2 Th"
    expected = [d for d in year_of(2032) if d.weekday() == 3 and d.isocalendar().week % 2 == 0]
    assert dates_swept(when, cycle_for(when), 2032) == expected


def test_dates_with_a_year_make_a_list():
    when = "2027 Apr 01,2027 May 06 08:00-14:00"
    cycle = parse_settings(
        {"rules": [{"street": "Oak", "when": when}], "streets": {"only_listed": True}}
    ).cycle
    assert cycle.dates == (date(2027, 4, 1), date(2027, 5, 6))
    assert visits_of(when, cycle)[0] == (Visit(1, 480, 840), Visit(2, 480, 840))
    assert len(cycle_for(when).dates) == 261, "the other streets are still swept all year"


def test_the_last_friday_of_each_month_is_planned_by_dates():
    when = "2028 Fr[-1] 08:00-10:00"
    lasts = [max(week[4] for week in wall.monthcalendar(2028, month)) for month in range(1, 13)]
    assert [each.day for each in dates_swept(when, cycle_for(when), 2028)] == lasts


def test_nobody_sweeps_in_a_season_that_is_off():
    cycle = cycle_for(seasons=[{"name": "winter", "dates": "Dec 01-Feb 29", "sweep": False}])
    worked = [each for each in year_of(2028) if cycle.day_on(each, MONDAY)]
    assert worked == [d for d in year_of(2028) if d.weekday() < 5 and 3 <= d.month <= 11]
    assert cycle.days == FORTNIGHT.days


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ({"rules": [{"street": "Oak", "when": "tuesdayish"}]}, "setting.bad_when"),
        ({"rules": [{"street": "Oak", "when": "sunrise-10:00"}]}, "setting.bad_when"),
        ({"rules": [{"street": "Oak", "when": "Fr[-1]"}]}, "calendar.does_not_repeat"),
        ({"rules": [{"street": "Oak", "when": "Fr[1]"}], "calendar": {"weeks": 3}},
         "calendar.other_weeks"),
        ({"rules": [{"street": "Oak", "frequency": "twice a day"}]}, "calendar.unknown_shift"),
        ({"rules": [{"street": "Oak", "season": "fall", "frequency": "daily"}]},
         "calendar.unknown_season"),
        ({"calendar": {"working_days": "Mo-Fr 08:00-10:00"}}, "setting.bad_weekdays"),
        ({"calendar": {"country": "XX"}}, "setting.unknown_country"),
        ({"calendar": {"working_days": "Mo-Su", "holidays": "next_day"}}, "setting.no_free_day"),
    ],
)  # fmt: skip
def test_what_no_calendar_can_hold_is_refused(given, code):
    assert refusal(parse_settings, given).code == code


@pytest.mark.parametrize(
    ("words", "frequency"),
    [("Twice a week", "twice_a_week"), ("3x/week", "three_a_week"), ("monthly", "monthly"),
     ("2 veces por semana", "twice_a_week"), ("twice a month", "fortnightly")],
)  # fmt: skip
def test_a_count_is_read_in_words(words, frequency):
    assert parse_settings({"frequencies": {"default": words}}).frequencies.default == frequency


def test_a_monthly_kerb_makes_the_cycle_four_weeks():
    assert parse_settings({"frequencies": {"default": "monthly"}}).cycle.weeks == 4


@pytest.mark.parametrize(
    ("rule", "days"),
    [("skip", [1, 2, 3, None, 5, None, None, 6]), ("next_day", [1, 2, 3, None, 4, 5, None, 6])],
)
def test_thanksgiving_is_skipped_or_slides_the_week(rule, days):
    monday, holidays = date(2027, 11, 22), public_holidays("US", "MA")
    week = [monday + timedelta(n) for n in range(8)]
    assert [day_worked_on(FORTNIGHT, each, monday, holidays, rule) for each in week] == days


@given(st.dates(date(2027, 3, 12), date(2027, 3, 15)) | st.just(date(2027, 11, 6)))
def test_a_clock_change_moves_no_window(day):
    zone = ZoneInfo("America/New_York")
    for minute, shown in ((480, "08:00"), (1320, "22:00"), (1740, "05:00")):
        instant = moment_of(day, minute, zone).astimezone(UTC)
        assert f"{instant.astimezone(zone):%H:%M}" == shown
        assert instant.astimezone(zone).date() == day + timedelta(minute // 1440)
