from datetime import UTC, date, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.crews.calendar import Calendar, first_monday, solar_time_zone

MONDAY = date(2027, 1, 4)
DATES = st.dates(date(2020, 1, 1), date(2040, 1, 1))


def test_the_cycle_runs_both_ways_from_its_start_and_skips_weekends():
    calendar = Calendar("UTC", MONDAY)
    fortnight = [1, 2, 3, 4, 5, None, None, 6, 7, 8, 9, 10, None, None]
    assert [calendar.day_of(MONDAY + timedelta(n)) for n in range(-14, 28)] == fortnight * 3


def test_a_holiday_shifts_nothing_and_an_extra_day_is_worked():
    tuesday, saturday = date(2027, 1, 5), date(2027, 1, 9)
    calendar = Calendar("UTC", MONDAY, frozenset({tuesday}), {saturday: 2})
    assert [calendar.day_of(MONDAY + timedelta(n)) for n in range(7)] == [1, None, 3, 4, 5, 2, None]
    assert calendar.next_working_day(MONDAY) == date(2027, 1, 6)
    assert calendar.working_days(MONDAY, date(2027, 1, 11)) == 5


@given(DATES)
def test_the_first_working_day_after_publishing_is_in_week_one(published):
    calendar = Calendar("UTC", first_monday(published))
    first = calendar.next_working_day(published - timedelta(1))
    assert calendar.day_of(first) == first.isoweekday()


@pytest.mark.parametrize(
    ("longitude", "hour"), [(-59, 8), (7.4, 12), (139.7, 21), (-180, 0), (180, 0)]
)
def test_the_guessed_time_zone_follows_the_sun(longitude, hour):
    calendar = Calendar(solar_time_zone(longitude), MONDAY)
    assert calendar.local(datetime(2027, 1, 4, 12, tzinfo=UTC)).hour == hour


def test_sheets_follow_the_calendar(town, phone):
    def work(**query):
        sheet = phone.get(town.crew_path("S2"), params=query).json()
        return sheet.get("code") or (sheet["status"], [part["id"] for part in sheet["parts"]])

    assert work() == ("work", ["B2"])
    town.set_calendar(extra_days={town.date(): 2, town.date(1): 3})
    assert (work(), work(date=town.date(1))) == (("work", ["B3"]), ("work", ["B2"]))
    town.set_calendar(days_off=[town.date()])
    assert work() == ("day_off", [])
    assert work(date=town.date(40)) == "crew.date_too_far"

    # These zones are 26 hours apart, so they never have the same date.
    dates = set()
    for zone in ("Etc/GMT+12", "Pacific/Kiritimati"):
        town.set_calendar(time_zone=zone)
        dates.add(phone.get(town.crew_path("S2")).json()["date"])
    assert len(dates) == 2


def test_a_bad_calendar_is_refused_and_the_old_one_kept(town):
    path = f"{town.path}/calendar"
    before = town.planner.get(path).json()
    for change, code in [
        ({"time_zone": "../Mars"}, "crew.unknown_time_zone"),
        ({"cycle_start": "2027-01-05"}, "crew.cycle_starts_on_monday"),
        ({"days_off": [town.date()]}, "crew.off_and_extra"),
        ({"extra_days": {"2027-01-09": 11}}, "api.invalid"),
    ]:
        assert town.planner.put(path, json=before | change).json()["code"] == code
    assert town.planner.get(path).json() == before
