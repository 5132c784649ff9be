import csv
import io
from datetime import datetime, time
from zoneinfo import ZoneInfo

import pytest
from openpyxl import load_workbook

from tests.support.crews import Published
from tests.support.village import OSM, village_plan


@pytest.fixture
def town(api):
    return Published(api, village_plan(), osm=OSM)


def ask(town, **wishes):
    body = {"start": village_plan().piles[0].point, "start_time": "06:10"} | wishes
    return town.planner.post(f"{town.path}/round", json=body)


def met(town, **wishes):
    return {each["sweeper"]: each for each in ask(town, **wishes).json()["meetings"]}


def visit(town, id, sweeper, **more):
    body = {"sweeper": sweeper, "grade": 4} | more
    return town.planner.put(f"{town.path}/visits/{id}", json=body)


def test_visits_and_ticks_change_the_rest_of_the_round(town):
    beats = [beat for beat in village_plan().beats if 1 in beat.days]
    first, second, *others = (beat.sweeper for beat in beats)
    assert set(met(town)) == {first, second, *others}

    visit(town, "today-01", first).raise_for_status()
    kerb = next(kerb for step in beats[1].steps for kerb in step.kerbs)
    at = datetime.combine(town.today, time(7), ZoneInfo(town.time_zone)).isoformat()
    ticks = {"ticks": [town.tick(kerb) | {"at": at}]}
    town.planner.post(f"{town.crew_path(second)}/ticks", json=ticks).raise_for_status()
    rest = ask(town).json()
    late = {each["sweeper"]: each["late_minutes"] for each in rest["meetings"]}
    assert late == {second: 49} | dict.fromkeys(others)
    assert [each["sweeper"] for each in rest["visited"]] == [first]

    for number, sweeper in enumerate((first, *others)):
        visit(town, f"earlier-{number}", sweeper, date=town.date(-2)).raise_for_status()
    one_only = {"date": town.date(-1), "visit_minutes": 60, "end_time": "07:30"}
    assert list(met(town, **one_only)) == [second]
    assert {each["reason"] for each in ask(town, **one_only).json()["missed"]} == {"no_time"}


def test_only_a_sound_visit_is_stored_once_and_shows_in_the_proof_of_service(town):
    sweeper = village_plan().sweepers[0].id
    for grade in (2, 5):
        visit(town, "visit-01", sweeper, grade=grade, note="=Escoba rota").raise_for_status()
    (listed,) = town.planner.get(f"{town.path}/visits").json()["items"]
    assert (listed["sweeper"], listed["grade"], listed["date"]) == (sweeper, 5, town.date())

    book = town.planner.get(f"{town.path}/record/xlsx", params={"language": "es"}).content
    (row,) = list(load_workbook(io.BytesIO(book))["Visitas"].values)[1:]
    assert (row[1], *row[4:6]) == (sweeper, 5, "=Escoba rota")
    table = town.planner.get(f"{town.path}/record/csv", params={"table": "visits"}).text
    assert [each["grade"] for each in csv.DictReader(io.StringIO(table))] == ["5"]

    removals = [town.planner.delete(f"{town.path}/visits/visit-01") for _ in range(2)]
    assert [each.status_code for each in removals] == [204, 404]

    refused = [
        ask(town, start=[10, 10]),
        ask(town, mode="horse"),
        visit(town, "visit-01", "Nobody"),
        visit(town, "visit-01", sweeper, grade=6),
        visit(town, "visit-01", sweeper, date=town.date(1)),
    ]
    assert [each.status_code for each in refused] == [422] * 5
    assert town.planner.get(f"{town.path}/visits").json() == {"items": []}
