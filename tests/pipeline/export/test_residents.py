import io
import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from zipfile import ZipFile

import pytest
from dateutil import tz
from dateutil.rrule import rrulestr

from pipeline.export.dates import unpublished_dates
from pipeline.export.formats import export
from pipeline.export.residents.sides import street_sides
from pipeline.model.calendar import Visit
from pipeline.model.settings import Settings
from tests.support.small_plan import AWKWARD, kerb_id, small_plan

START = date(2028, 1, 3)


def unzipped(content):
    archive = ZipFile(io.BytesIO(content))
    return {name: archive.read(name).decode() for name in archive.namelist()}


def signed(calendar, *visits):
    """The plan with those visits on the north side of Mitre, from Alsina to Peña."""
    plan, own = small_plan(), kerb_id((1, 0), (2, 0))
    kerbs = tuple(replace(k, visits=visits) for k in plan.kerbs if k.id == own)
    return replace(plan, kerbs=kerbs, settings=Settings.model_validate({"calendar": calendar}))


def calendar_file(plan, time_zone=None):
    dates = replace(unpublished_dates(plan, START), time_zone=time_zone)
    _, text = unzipped(export(plan, "residents", dates=dates)).values()
    return text.replace("\r\n ", "")


def starts(text):
    """Expanded by another library than the one that wrote them."""
    found = []
    for event in text.split("BEGIN:VEVENT")[1:]:
        lines = re.findall(r"^(?:DTSTART|RRULE|EXDATE)[^\r]*", event, re.MULTILINE)
        rule = lines if len(lines) > 1 else [*lines, "RRULE:FREQ=DAILY;COUNT=1"]
        found += rrulestr("\n".join(rule), forceset=True)
    return sorted(found)


def test_a_side_runs_for_as_long_as_it_is_swept_alike():
    plan = small_plan()
    sides = [side for side in street_sides(plan.kerbs, plan) if side.street == "Belgrano"]
    assert [(s.where("en"), sorted(v.day for v in s.timetable)) for s in sides] == [
        ("North side, between Roca and Alsina", [1, 3, 5, 7, 9]),
        ("North side, between Alsina and Peña", [2, 4, 6, 8, 10]),
        ("South side, between Alsina and Roca", list(range(1, 11))),
        ("South side, between Peña and Alsina", []),
    ]
    mitre = [s.where("es") for s in street_sides(plan.kerbs, plan) if s.street == "Mitre"]
    assert mitre == ["Lado norte, entre Roca y Peña", "Lado sur, entre Peña y Roca"]


@pytest.mark.parametrize(("rule", "moved"), [("skip", []), ("next_day", [date(2028, 7, 5)])])
def test_first_and_third_tuesdays_with_a_holiday_skipped_or_moved(rule, moved):
    calendar = {"weeks": "month", "country": "US", "holidays": rule}
    found = starts(calendar_file(signed(calendar, Visit(2, 480, 600), Visit(12, 480, 600))))
    summer = (date(2028, 6, 28) + timedelta(n) for n in range(62))
    tuesdays = [d for d in summer if d.weekday() == 1 and (d.day <= 7 or 15 <= d.day <= 21)]
    assert tuesdays[0] == date(2028, 7, 4)
    assert [at.date() for at in found if at.month in (7, 8)] == moved + tuesdays[1:]
    assert {(at.hour, at.tzinfo) for at in found} == {(8, None)}


def test_a_night_window_keeps_its_hours_through_clock_changes():
    text = calendar_file(signed({"weeks": 1}, Visit(5, 1320, 1680)), "America/New_York")
    assert "DTEND;TZID=America/New_York:20280108T040000" in text
    found = starts(text)
    assert (len(found), {at.hour for at in found}) == (52, {22})
    rules = re.search("BEGIN:VTIMEZONE.*END:VTIMEZONE", text, re.DOTALL)[0]
    zone = tz.tzical(io.StringIO(re.sub(r"COMMENT[^\n]*\n", "", rules))).get()
    assert all(at.replace(tzinfo=zone).utcoffset() == at.utcoffset() for at in found)
    assert len({at.utcoffset() for at in found}) == 2


def test_a_sweep_with_no_hours_takes_the_whole_day_every_other_week():
    found = starts(calendar_file(signed({}, Visit(8))))
    assert found == [datetime(2028, 1, 12) + timedelta(14 * n) for n in range(26)]


def test_names_stay_text_and_no_crew_is_named():
    plan = small_plan(AWKWARD, "../a,b;\nEND:VEVENT", sweeper="Ada Quiroga", south="Ada's zone")
    links = {"S1": "https://example.org/c/secret"}
    files = unzipped(export(plan, "residents", title="Ada's plan", links=links))
    assert all(re.fullmatch(r"index\.html|calendars/[a-z0-9-]+\.ics", name) for name in files)
    assert not re.search("Ada|secret", "".join(files.values()))
    assert "<img src=x" not in files.pop("index.html")
    for text in files.values():
        assert text.count("\nEND:VEVENT") == text.count("\nBEGIN:VEVENT") > 0
