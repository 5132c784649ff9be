import io
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from pypdf import PdfReader

from app.dispatch.day import Day
from app.dispatch.history import history_before
from app.models import CalendarRow, PlanRow
from app.models.base import utc_now
from app.packing import PackedPlan
from app.versions import save_version
from pipeline.dispatch.orders import CallOut
from tests.support.hamlet import SKETCH, hamlet, publish_hamlet
from tests.support.service import refusal

CORNER = SKETCH.place(150, 100)


class Foreman:
    """Works on tomorrow unless told otherwise, so that the time of day plays no part."""

    def __init__(self, api):
        self.api, self.town = api, publish_hamlet(api)

    def send(self, method, path="", day=1, **options):
        address = f"{self.town.path}/days/{self.town.date(day)}{path}"
        return self.town.planner.request(method, address, **options)

    def ok(self, *arguments, **options):
        return self.send(*arguments, **options).raise_for_status().json()

    def staff(self, day=1, **shortage):
        return self.ok("PUT", "/staff", day, json=shortage)

    def call_out(self, day=1, **details):
        return self.ok("POST", "/call-outs", day, json={"at": CORNER} | details)

    def sheet(self, crew, day=1):
        query = {"date": self.town.date(day)}
        return self.town.planner.get(self.town.crew_path(crew), params=query).json()


@pytest.fixture
def foreman(embedded_api):
    return Foreman(embedded_api)


def test_the_day_reaches_the_crews_and_leaves_the_plan_and_other_dates_alone(api):
    foreman = Foreman(api)
    export = f"{foreman.town.path}/export/geojson"
    published = foreman.town.planner.get(export).content
    day = foreman.staff(absent=["s1"], trucks_out=["T1"])
    added = foreman.call_out(kind="drain", note="By the school", earliest="07:00")

    assert day["priority"]["swept"] > day["priority"]["unchanged"]
    assert [foreman.sheet(crew)["status"] for crew in ("S1", "T1", "S2")] == ["off", "off", "work"]
    assert (added["vehicle"], added["time"]) == ("T2", "07:00")
    assert "By the school" in str(foreman.sheet("T2")["parts"][0])
    assert added["street"] in {kerb.street for kerb in hamlet()[1].kerbs} - {None}
    blocks = [each["properties"] for each in foreman.ok("GET", "/blocks")["features"]]
    assert {b["id"] for b in blocks if not b["sweeper"]} == {b["block"] for b in day["unswept"]}
    assert foreman.sheet("S1", day=2)["status"] == "work"
    assert foreman.town.planner.get(export).content == published

    assert foreman.staff()["priority"] is None
    assert foreman.sheet("S1")["status"] == "work"


def test_the_day_is_printed_with_its_call_outs(foreman):
    foreman.staff(absent=["S1"])
    foreman.call_out(note="Fallen branch")
    query = {"date": foreman.town.date(1)}
    book = foreman.town.planner.get(f"{foreman.town.path}/export/pdf", params=query)
    words = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(book.content)).pages)
    assert "Fallen branch" in " ".join(words.split())
    assert {"S1", "S2"} & set(words.split()) == {"S2"}


def test_what_is_skipped_gains_priority_and_is_swept_within_two_days(foreman):
    days = [foreman.staff(day, absent=["S1"]) for day in (1, 2, 3)]
    skipped = [{block["block"] for block in day["unswept"]} for day in days]
    assert skipped[0]
    assert not set.intersection(*skipped)
    missed = sum(block["priority"] for block in days[0]["unswept"])
    fourfold = days[0]["priority"]["due"] + 3 * missed
    assert days[1]["priority"]["due"] == pytest.approx(fourfold, abs=2)


def test_blocks_that_a_ticking_sweeper_left_unticked_are_overdue(foreman):
    town, plan = foreman.town, hamlet()[1]
    foreman.api.change_all(CalendarRow, first_published_at=utc_now() - timedelta(30))
    beat = plan.beats[0]
    swept, *missed = (block.id for block in plan.blocks if block.beat == beat.id)
    kerb = next(kerb.id for kerb in plan.kerbs if kerb.block == swept)
    ticks = {"ticks": [town.tick(kerb, days_ago=1)]}
    town.planner.post(f"{town.crew_path(beat.sweeper)}/ticks", json=ticks).raise_for_status()
    with foreman.api.database.session() as session:
        day = Day(session, town.id, None)
        assert history_before(session, day.version, day.date)[-1].swept == {
            block.id for block in plan.blocks
        } - set(missed)


def test_a_further_vehicle_gets_a_link_and_stays_on_call_on_later_days(api):
    foreman = Foreman(api)
    foreman.ok("PUT", "/on-call", json={"vehicles": [{"id": "Van 2", "start": "09:00"}]})
    assert [foreman.call_out(day)["vehicle"] for day in (2, 3)] == ["Van 2"] * 2
    links = foreman.town.planner.get(f"{foreman.town.path}/links").json()["items"]
    assert "Van 2" in [link["crew"] for link in links]
    assert [vehicle["id"] for vehicle in foreman.ok("GET", day=0)["on_call"]] == ["T1"]


def test_with_every_truck_out_the_foreman_is_told_to_find_one(foreman):
    [warning] = foreman.staff(trucks_out=["T1", "T2"])["warnings"]
    assert "T3" in warning


def test_a_request_left_out_says_why_in_the_callers_language(foreman):
    far = {"at": SKETCH.place(5000, 0)}
    answer = foreman.ok("POST", "/call-outs", json=far, headers={"Accept-Language": "es"})
    assert (answer["status"], answer["reason"]) == ("left_out", "no_road")
    assert answer["reason_text"].startswith("Ninguna calle")


def test_what_is_done_stays_put_and_can_be_reopened_or_removed(foreman):
    first = foreman.call_out(earliest="07:00", latest="07:00")
    path = f"/call-outs/{first['id']}"
    foreman.ok("PATCH", path, json={"done": True})
    foreman.call_out(earliest="07:00", latest="07:00", priority=30)
    assert [each["status"] for each in foreman.ok("GET")["call_outs"]] == ["done", "booked"]
    reopened = foreman.ok("PATCH", path, json={"done": False})["call_outs"][0]
    assert (reopened["id"], reopened["reason"]) == (first["id"], "crowded_out")
    assert foreman.send("DELETE", path).status_code == 204
    assert refusal(foreman.send("DELETE", path)) == (404, "day.no_such_call_out")


def test_a_request_made_today_is_not_booked_in_the_past(foreman):
    assert foreman.call_out(day=0, latest="07:00")["reason"] == "window_passed"


def test_rows_for_another_day_are_left_out_with_a_notice(foreman):
    content = f"lon,lat,from\n{CORNER[0]},{CORNER[1]},2001-02-03 08:00\n"
    day = foreman.ok("POST", "/call-outs/import", files={"file": content.encode()})
    assert (day["call_outs"], day["account"]["skipped"]) == ([], {"sheet.rows_other_day": [2]})


def test_a_repeated_table_or_key_adds_nothing_and_a_bad_table_adds_no_row(foreman):
    def upload(*rows):
        content = "lon,lat,until\n" + "".join(f"{CORNER[0]},{CORNER[1]},{row}\n" for row in rows)
        return foreman.send("POST", "/call-outs/import", files={"file": content.encode()})

    assert len(upload("08:00", "08:00").json()["call_outs"]) == 2
    assert len(upload("08:00", "08:00", "09:00").json()["call_outs"]) == 3
    assert refusal(upload("10:00", "soon")) == (422, "dispatch.not_a_time")
    key = {"Idempotency-Key": "one"}
    for _ in range(2):
        foreman.ok("POST", "/call-outs", json={"at": CORNER}, headers=key)
    other = foreman.send("POST", "/call-outs", json={"at": CORNER, "note": "x"}, headers=key)
    assert refusal(other) == (422, "api.key_reused")
    assert len(foreman.ok("GET")["call_outs"]) == 4


def test_requests_sent_at_once_are_all_kept(foreman):
    with ThreadPoolExecutor(3) as pool:
        ids = {added["id"] for added in pool.map(foreman.call_out, [1] * 3)}
    assert {each["id"] for each in foreman.ok("GET")["call_outs"]} == ids


def test_a_change_by_another_server_during_planning_is_not_lost(api, monkeypatch):
    foreman = Foreman(api)
    foreman.call_out(note="first")
    route = Day._route

    def overtaken(day):
        monkeypatch.setattr(Day, "_route", route)
        monkeypatch.setattr("app.dispatch.day._turns", {})  # It does not share this one's locks.
        with api.database.session() as session:
            Day(session, day.lineage_id, day.date).add_call_out(
                "", "x", CallOut(at=CORNER, note="x")
            )
        route(day)

    monkeypatch.setattr(Day, "_route", overtaken)
    foreman.call_out(note="mine")
    assert {each["note"] for each in foreman.ok("GET")["call_outs"]} == {"first", "x", "mine"}


def test_publishing_another_version_makes_the_day_stale_until_it_is_replanned(foreman):
    foreman.staff(absent=["S1"])
    with foreman.api.database.session.begin() as session:
        parent, packed = session.get(PlanRow, foreman.town.id), PackedPlan.of(hamlet()[1])
        version = save_version(session, parent, packed, actor="test", origin="edit").id
    foreman.town.planner.post(f"/api/v1/plans/{version}/publish").raise_for_status()
    day = foreman.ok("GET")
    assert (day["stale"], day["plan_id"], day["staff"]["absent"]) == (True, version, ["S1"])
    assert foreman.sheet("S1")["status"] == "off"
    assert not foreman.staff(absent=["S1"])["stale"]


def test_refusals(foreman):
    def staff(day=1, **shortage):
        return refusal(foreman.send("PUT", "/staff", day, json=shortage))

    assert staff(absent=["S9"]) == (422, "dispatch.unknown_sweeper")
    assert staff(-1, absent=["S1"]) == (409, "day.past")
    backwards = {"at": CORNER, "earliest": "10:00", "latest": "9:00"}
    assert "Swap them" in foreman.send("POST", "/call-outs", json=backwards).text
    foreman.town.set_calendar(days_off=[foreman.town.date(1)])
    assert staff(absent=["S1"]) == (409, "day.nobody_works")
    assert foreman.call_out()["status"] == "booked"
    unpublished = foreman.api.store_plan(hamlet()[1])
    answer = foreman.town.planner.get(f"/api/v1/plans/{unpublished}/days/today")
    assert refusal(answer) == (409, "crew.not_published")
