import pytest
from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.hamlet import SKETCH, publish_hamlet
from tests.support.service import PASSWORD, running_server
from tests.support.small_plan import AWKWARD


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("today"), workers=0) as running:
        running.add_user("foreman")
        running.add_user("mayor", "viewer")
        yield running


@pytest.fixture
def town(server):
    return publish_hamlet(server)


@pytest.fixture
def open_today(server, town, new_page):
    def open_page(user="foreman", **options):
        page = new_page(**options)
        account = {"name": user, "password": PASSWORD}
        assert page.request.post(f"{server.url}/api/v1/session", data=account).ok
        page.goto(f"{server.url}/static/today/?plan={town.id}")
        return page

    return open_page


def test_an_absence_and_a_call_out_reach_the_crews_pages(town, open_today, new_page):
    page = open_today()
    page.get_by_label("S1", exact=True).check()
    page.get_by_role("button", name="Re-plan the day").click()
    expect(page.locator("li.unswept").first).to_be_attached()
    expect(page.locator(".map-note")).to_contain_text("Unswept")

    page.get_by_role("button", name="Call-outs").click()
    page.get_by_role("button", name="Add a call-out").click()
    page.locator("#map").click()
    page.get_by_label("Kind").select_option(label="Blocked drain")
    page.get_by_label("Note for the crew").fill(AWKWARD)
    page.get_by_role("button", name="Save").click()
    expect(page.locator("li.call-out")).to_contain_text("T1 at")
    expect(page.locator("li.call-out")).to_contain_text(AWKWARD)

    sweeper, driver = new_page(**PHONE), new_page(**PHONE)
    sweeper.goto(town.links["S1"])
    expect(sweeper.locator(".idle")).to_contain_text("not working")
    driver.goto(town.links["T1"])
    expect(driver.locator("li.step.call_out")).to_contain_text("Blocked drain")
    expect(driver.locator("li.step.call_out")).to_contain_text(AWKWARD)

    driver.locator("li.step.call_out").get_by_role("button", name="is done").click()
    expect(driver.get_by_role("status")).to_contain_text("All sent")
    page.reload()
    expect(page.locator("li.call-out .badge")).to_have_text("Done")


def test_a_table_and_a_van_on_a_spanish_phone(open_today, watcher):
    watcher.allow("status of 422")
    page = open_today(**PHONE, locale="es-AR")
    page.get_by_label("S2", exact=True).check()
    page.get_by_role("button", name="Avisos").click()
    table = "longitud;latitud;desde\n{};{};20:00".format(*SKETCH.place("b1")).encode()
    page.locator("[type=file]").set_input_files({"name": "a.csv", "mimeType": "", "buffer": table})
    page.locator("dialog button.primary").click()
    expect(page.locator("li.call-out")).to_contain_text("Amplíe el horario")

    page.get_by_role("button", name="Cambiar vehículos").click()
    page.get_by_label("Vehículo", exact=True).fill("S1")
    page.get_by_label("Hasta").fill("22:00")
    page.get_by_role("button", name="Guardar").click()
    expect(page.get_by_role("alert")).to_contain_text("Elija otro nombre")
    page.get_by_label("Vehículo", exact=True).fill("Camioneta")
    page.get_by_role("button", name="Guardar").click()
    expect(page.locator("li.call-out .badge")).to_have_text("Camioneta a las 20:00")
    expect(page.get_by_label("S2", exact=True)).to_be_checked()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"]


def test_a_viewer_sees_the_day_but_no_way_to_change_it(open_today):
    page = open_today("mayor")
    expect(page.get_by_label("S1", exact=True)).to_be_disabled()
    page.get_by_role("button", name="Call-outs").click()
    expect(page.get_by_text("No call-outs yet.")).to_be_visible()
    expect(page.get_by_role("button", name="Add a call-out")).to_have_count(0)
