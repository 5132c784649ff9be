import csv

import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.crews import Published
from tests.support.service import PASSWORD, running_server
from tests.support.small_plan import AWKWARD, at, kerb_id, small_plan

NO_SIGNAL = "ERR_INTERNET_DISCONNECTED|ERR_FAILED"
# Around a reload, Chromium now and then lets a request past its offline mode and past routes.
FETCH_NEEDS_SIGNAL = """
    const send = window.fetch;
    window.fetch = (...given) =>
        sessionStorage.noSignal ? Promise.reject(new TypeError("No signal")) : send(...given);
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("crews"), workers=0) as running:
        running.add_user("foreman")
        yield running


@pytest.fixture
def town(server):
    return Published(server, small_plan())


@pytest.fixture
def open_foreman(server, new_page):
    def open_page(town, tab=""):
        page = new_page()
        account = {"name": "foreman", "password": PASSWORD}
        assert page.request.post(f"{server.url}/api/v1/session", data=account).ok
        page.goto(f"{server.url}/static/foreman/?plan={town.id}#{tab}")
        return page

    return open_page


def tick_box(page, number):
    return page.get_by_role("button", name=f"Step {number} is done")


def test_ticks_made_without_signal_reach_the_foreman_once(town, new_page, watcher, open_foreman):
    watcher.allow(NO_SIGNAL)
    phone = new_page(**PHONE)
    phone.add_init_script(FETCH_NEEDS_SIGNAL)
    phone.goto(town.links["S1"])
    expect(phone.get_by_role("status")).to_have_text("All sent. Works without signal.")

    phone.context.set_offline(True)
    phone.evaluate("sessionStorage.noSignal = 'yes'")
    phone.reload()
    expect(phone.locator(".step").first).to_contain_text(
        "Sweep Mitre, left side, from Roca to Alsina, 100 m. Empty the cart at Mitre and Alsina."
    )
    expect(phone.locator("#map .pin")).to_have_text(["P1", "P4"])
    for number in (1, 2, 3, 3):
        tick_box(phone, number).click()
    phone.get_by_role("button", name="Report a problem").click()
    phone.get_by_label("Blocked drain").check()
    phone.get_by_label("Details").fill("<b>Leaves</b>")
    phone.get_by_role("button", name="Send").click()
    expect(phone.get_by_role("status")).to_contain_text("waiting to be sent: 4")
    phone.reload()
    expect(phone.get_by_text("2 of 4 done")).to_be_visible()
    assert town.done_kerbs() == []

    # The first answer is lost on its way back, so the phone has to send the same ticks again.
    def lose_answer(route):
        route.fetch()
        route.abort()

    with phone.expect_event("requestfailed", lambda r: r.method == "POST" and town.done_kerbs()):
        phone.context.route("**/ticks", lose_answer, times=1)
        phone.evaluate("delete sessionStorage.noSignal")
        phone.context.set_offline(False)
    phone.reload()
    expect(phone.get_by_role("status")).to_contain_text("All sent.")

    foreman = open_foreman(town)
    expect(foreman.get_by_text("2 of 9 kerbs swept")).to_be_visible()
    expect(foreman.get_by_role("row").filter(has_text="Sweeper 1")).to_contain_text("2/4")
    expect(foreman.locator(".report")).to_have_count(1)
    expect(foreman.locator(".report")).to_contain_text("<b>Leaves</b>")
    foreman.get_by_role("link", name="Record").click()
    with foreman.expect_download() as download:
        foreman.get_by_role("button", name="Download CSV").click()
    with download.value.path().open(encoding="utf-8-sig") as record:
        swept = [row["id"] for row in csv.DictReader(record)]
    assert swept == [kerb_id((0, 0), (1, 0)), kerb_id((1, 0), (1, 1))]


def test_a_driver_reads_spanish_sees_the_position_and_names_stay_text(server, new_page):
    town = Published(server, small_plan(mitre=AWKWARD))
    longitude, latitude = at(1, 1)
    here = {"geolocation": {"longitude": longitude, "latitude": latitude}}
    phone = new_page(**PHONE, **here, locale="es-AR", permissions=["geolocation"])
    phone.goto(town.links["T1"])
    expect(phone.get_by_role("heading")).to_have_text(["Camión T1", "Viaje 1", "Viaje 2"])
    expect(phone.locator(".step").first).to_contain_text(f"montículo P1 en {AWKWARD} y Alsina")
    expect(phone.locator(".own-position")).to_be_in_viewport()
    assert phone.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]
    phone.get_by_label("Idioma").select_option("en")
    expect(phone.locator(".step").first).to_contain_text("Collect pile P1")


def test_tomorrows_work_is_on_the_phone_before_it_is_needed(town, new_page, watcher):
    watcher.allow(NO_SIGNAL)
    town.set_calendar(extra_days={town.date(): 1, town.date(1): 2})
    phone = new_page(**PHONE)
    with phone.expect_request(lambda r: "date=" in r.url and r.url[-10:] > town.date(1)):
        phone.goto(town.links["S2"])
    expect(phone.get_by_role("status")).to_contain_text("Works without signal")
    expect(phone.get_by_text("Beat B2")).to_be_visible()

    phone.context.set_offline(True)
    phone.clock.set_system_time(phone.evaluate("Date.now()") / 1000 + 24 * 3600)
    phone.reload()
    expect(phone.get_by_text("Beat B3")).to_be_visible()
    expect(tick_box(phone, 1)).to_be_visible()


def test_the_foreman_replaces_a_link_and_declares_a_holiday(town, new_page, watcher, open_foreman):
    watcher.allow("status of 404")
    phone = new_page(**PHONE)
    phone.goto(town.links["S1"])
    expect(phone.get_by_text("Beat B1")).to_be_visible()

    foreman = open_foreman(town, "links")
    row = foreman.locator(".links li").first
    old_row = row.element_handle()
    row.get_by_role("button", name="New link").click()
    foreman.get_by_role("dialog").get_by_role("button", name="New link").click()
    old_row.wait_for_element_state("hidden")
    phone.reload()
    expect(phone.get_by_text("This link does not work any more")).to_be_visible()
    assert "Mitre" not in phone.evaluate("JSON.stringify(localStorage)")

    row.get_by_role("button", name="QR code").click()
    address = foreman.get_by_label("Link", exact=True).input_value()
    foreman.get_by_role("button", name="Close").click()
    foreman.get_by_role("link", name="Calendar").click()
    foreman.get_by_label("Worked as").last.select_option(label="Not a working day")
    with foreman.expect_response(lambda answer: answer.request.method == "PUT" and answer.ok):
        foreman.get_by_role("button", name="Save").click()
    phone.goto(address)
    expect(phone.get_by_text("This is not a working day.")).to_be_visible()
