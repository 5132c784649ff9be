import datetime as dt

from app.crews import desk
from app.crews.calendar import Calendar
from app.crews.day import WorkDay
from app.crews.sheet import make_sheet
from pipeline.directions.streets import StreetMap
from pipeline.directions.work import crews_of
from tests.support.small_plan import small_plan


def test_a_weeks_sheets_are_built_by_publishing_and_each_is_that_of_its_date(
    town, phone, monkeypatch
):
    town.set_calendar()
    monkeypatch.delattr(desk, "make_sheet")
    plan, calendar = small_plan(), Calendar(town.time_zone, dt.date(2024, 1, 1))
    for name, crew in crews_of(plan).items():
        first = phone.get(town.crew_path(name)).json()
        tags = set()
        for date in (first["date"], *first["next_dates"]):
            answer = phone.get(town.crew_path(name), params={"date": date})
            expected = make_sheet(
                WorkDay(plan),
                StreetMap(plan.kerbs),
                calendar,
                dt.date.fromisoformat(date),
                crew=crew,
                plan_name=first["plan"],
                lineage_id=first["lineage_id"],
            )
            assert answer.json() == expected.model_dump(mode="json")
            tags.add(answer.headers["etag"])
        assert len(tags) == 6
