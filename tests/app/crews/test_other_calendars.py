"""A published plan's dates follow the calendar in its settings."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from app.crews.calendar import Calendar
from pipeline.inputs.settings_file import parse_settings
from pipeline.model.calendar import FORTNIGHT
from pipeline.model.needs import night_minutes
from tests.support.crews import Published
from tests.support.small_plan import small_plan

MONDAY = date(2024, 1, 1)


def on(table):
    return replace(small_plan(), settings=parse_settings({"calendar": table}))


def test_saturdays_and_holidays_reach_the_foreman(api):
    town = Published(api, on({"working_days": "Mo-Sa", "weeks": 1, "country": "AR"}))
    town.set_calendar()
    days = [town.progress(date=f"2029-05-{day}")["day"] for day in (24, 25, 26, 27)]
    assert days == [4, None, 6, None], "25 May is Argentina's national day"


def test_an_extra_day_must_be_in_the_cycle(api):
    town = Published(api, on({"weeks": 3}))
    town.set_calendar(extra_days={"2029-05-26": 15})
    given = {"time_zone": "UTC", "cycle_start": str(MONDAY), "extra_days": {"2029-05-26": 16}}
    refused = town.planner.put(f"{town.path}/calendar", json=given)
    assert (refused.status_code, refused.json()["code"]) == (422, "api.invalid")


def test_dates_before_a_change_of_calendar_keep_their_days():
    old, new = parse_settings({}), parse_settings({"calendar": {"working_days": "Mo-Sa"}})
    change = date(2024, 1, 22)
    earlier = ((change, FORTNIGHT, old.calendar),)
    calendar = Calendar("UTC", MONDAY, cycle=new.cycle, earlier=earlier)
    saturdays = [calendar.day_of(date(2024, 1, 13) + timedelta(14 * n)) for n in (0, 1)]
    assert (calendar.day_of(date(2024, 1, 8)), calendar.day_of(change)) == (6, 7)
    assert saturdays == [None, 12]


def test_a_night_shift_stays_on_the_date_that_it_began():
    shift = {"name": "night", "start_time": "22:00", "end_time": "04:30"}
    night = night_minutes(parse_settings({"calendar": {"shifts": [shift]}}))
    calendar = Calendar("UTC", MONDAY, night_minutes=night)
    worked = [calendar.working_date(datetime(2024, 1, 6, hour, tzinfo=UTC)) for hour in (4, 5)]
    assert worked == [date(2024, 1, 5), date(2024, 1, 6)]
    assert night_minutes(parse_settings({})) == 0


def test_a_list_of_dates_ends():
    cycle = parse_settings({"calendar": {"dates": ["2027-04-01", "2027-05-06"]}}).cycle
    calendar = Calendar("UTC", MONDAY, cycle=cycle)
    assert calendar.next_working_day(date(2027, 4, 1)) == date(2027, 5, 6)
    assert calendar.day_of(calendar.next_working_day(date(2027, 5, 6))) is None
