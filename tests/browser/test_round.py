from playwright.sync_api import expect

from tests.support.browser import PHONE
from tests.support.crews import Published
from tests.support.service import PASSWORD, running_server
from tests.support.village import OSM, village_plan


def test_a_foreman_plans_a_round_records_a_visit_and_plans_the_rest(tmp_path, new_page, watcher):
    watcher.allow("ERR_FAILED")
    with running_server(tmp_path, workers=0) as server:
        server.add_user("foreman")
        town, page = Published(server, village_plan(), osm=OSM), new_page(**PHONE)
        account = {"name": "foreman", "password": PASSWORD}
        assert page.request.post(f"{server.url}/api/v1/session", data=account).ok
        page.goto(f"{server.url}/static/foreman/?plan={town.id}")
        page.get_by_label("Date").fill(town.date(-1))
        page.get_by_role("link", name="Round").click()
        page.get_by_role("button", name="Plan the round").click()
        expect(page.get_by_role("alert")).to_contain_text("First tap the map")
        page.locator("#map").click()
        page.get_by_label("Going").select_option("bicycle")
        page.get_by_role("button", name="Plan the round").click()
        expect(page.locator("#map .pin")).to_have_text(["3", "2", "1", "▶"], timeout=60_000)

        page.route("**/visits/*", lambda route: route.abort(), times=1)
        page.get_by_role("button", name="Record the visit").first.click()
        page.get_by_label("2 · Poor").check()
        page.get_by_label("Note").fill("<b>No gloves</b>")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_role("dialog").get_by_role("alert")).to_be_visible()
        page.get_by_role("button", name="Save").click()
        expect(page.locator("li", has_text="<b>No gloves</b>")).to_contain_text("2 · Poor")

        page.get_by_role("button", name="Re-plan the rest").click()
        expect(page.get_by_role("heading", name="2 meetings")).to_be_visible()
        page.get_by_label("Language").select_option("es")
        expect(page.get_by_role("heading", name="2 encuentros")).to_be_visible()
