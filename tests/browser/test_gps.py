from datetime import UTC, datetime

import pytest
from playwright.sync_api import expect

from app.models import Position
from tests.support.browser import PHONE
from tests.support.service import PASSWORD, running_server, wait_until
from tests.support.tracked import Tracked


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("gps"), workers=0) as running:
        running.add_user("foreman")
        yield running


def test_a_phone_records_without_signal_once_the_crew_agrees(server, new_page, watcher):
    watcher.allow("ERR_INTERNET_DISCONNECTED|ERR_FAILED")
    town = Tracked(server)
    before, during = (
        dict(zip(("longitude", "latitude"), town.sketch.place(name), strict=True))
        for name in ("a2", "b0")
    )
    phone = new_page(**PHONE, permissions=["geolocation"], geolocation=before)
    phone.clock.install()
    phone.goto(town.links["M1"])
    start = phone.get_by_role("button", name="Record my route")
    expect(start).to_be_visible()
    phone.context.set_offline(True)
    start.click()
    expect(phone.get_by_role("dialog")).to_contain_text("until 16:15, or until you stop it")
    phone.get_by_role("button", name="Start recording").click()
    expect(phone.get_by_role("button", name="Stop recording")).to_be_visible()
    phone.context.set_geolocation(during)
    phone.get_by_role("button", name="Log a load").click()
    phone.get_by_label("Volume (m³)").fill("3.5")
    phone.get_by_role("button", name="Save").click()
    expect(phone.get_by_role("status")).to_contain_text("waiting to be sent: 1")
    assert not server.rows(Position)

    phone.context.set_offline(False)
    (position,) = wait_until(lambda: server.rows(Position), 30)
    assert position.longitude == pytest.approx(during["longitude"], abs=1e-6)
    assert [load["m3"] for load in town.get("loads", days_ago=0)["items"]] == [3.5]
    phone.clock.fast_forward("05:00:00")
    start.click()
    expect(phone.get_by_role("alert")).to_contain_text("only during your shift")


def test_a_foreman_goes_from_a_file_to_a_make_up_route(server, page):
    town = Tracked(server)
    account = {"name": "foreman", "password": PASSWORD}
    assert page.request.post(f"{server.url}/api/v1/session", data=account).ok
    tick = town.tick(town.kerb("c0 d0"), days_ago=1)
    server.client(None).post(f"{town.crew_path('M1')}/ticks", json={"ticks": [tick]})
    page.goto(f"{server.url}/static/foreman/?plan={town.id}#devices")
    page.get_by_label("Vehicle").fill("<b>7")
    page.get_by_role("button", name="Make a key").click()
    report = {"id": page.get_by_label("Device identifier").input_value(), "lat": -35, "lon": -60}
    server.client(None).post("/api/v1/osmand", params=report).raise_for_status()
    page.get_by_role("button", name="Close").click()

    rows = "".join(
        f"M1,{datetime.fromtimestamp(f.time, UTC).isoformat()},{f.lat},{f.lon}\n"
        for f in town.fixes(kmh=[8, 8, 30, 8, 8])
    )
    file = {"name": "day.csv", "mimeType": "text/csv", "buffer": f"unit,time,y,x\n{rows}".encode()}
    expect(page.get_by_role("button", name="Revoke")).to_be_visible()
    page.locator("input[type=file]").set_input_files(file)
    page.get_by_role("dialog").get_by_role("button", name="Import").click()
    expect(page.get_by_role("heading", name="0.4 km of 5.4 km swept")).to_be_visible()
    expect(page.locator("li", has_text="Ticked, but not swept")).to_contain_text("Row 0")

    page.get_by_role("searchbox").fill("14 Row 0")
    page.get_by_role("button", name="Look up").click()
    expect(page.locator(".answers")).to_contain_text("Row 0, Street B to Street C, south sideSwept")
    page.locator(".answers").get_by_role("button", name="Trace").click()
    expect(page.locator("#map path[stroke='#111']").first).to_be_attached()
    page.get_by_role("button", name="Make a route now").click()
    expect(page.get_by_text("5 km is in the work of")).to_be_visible()
    assert "X1" in [each["crew"]["id"] for each in town.progress()["crews"]]

    page.get_by_label("Date", exact=True).fill(town.date())
    expect(page.locator("#map .pin")).to_have_text("<b>7")
    expect(page.locator("li", has_text="<b>7")).to_contain_text("Live")
