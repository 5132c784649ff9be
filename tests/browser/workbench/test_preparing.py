"""Uploading, reviewing and setting, when things go well and when they do not."""

import pytest
from playwright.sync_api import expect

from app.models import MapRow
from tests.support.lived_in import furnish
from tests.support.maps import grid
from tests.support.overpass_stand_in import BBOX
from tests.support.roomy import OSM, SKETCH
from tests.support.service import running_server, upload_map, wait_until
from tests.support.workbench import Workbench

at = SKETCH.place


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


@pytest.fixture(scope="module")
def map_id(server):
    return upload_map(server.client(), OSM)


@pytest.fixture
def draft(server, map_id):
    body = {"name": "Roomy", "map_id": map_id, "content": {"effort": "quick"}}
    return f"/drafts/{server.client().post('/api/v1/drafts', json=body).json()['id']}"


def saved(bench, draft):
    expect(bench.text("draft.saved")).to_be_visible()
    return bench.rest.get(f"/api/v1{draft}").json()["content"]


def test_a_file_that_is_no_map_is_explained_and_another_can_be_chosen(new_bench):
    broken = grid(2, 1)
    broken.nodes(far=(900, 900), further=(1000, 900))
    broken.way("far further", name="Lost Lane")
    bench = new_bench(locale="es-AR")
    bench.upload("home.choose", file("notas.txt", b"no es un mapa"))
    expect(bench.page.get_by_role("alert")).to_contain_text("OpenStreetMap")
    expect(bench.page.get_by_role("heading", level=1)).to_have_text("No se pudo leer notas.txt")

    bench.upload("review.other_file", file("town.osm", broken.xml()))
    bench.heading("review.problems").click()
    bench.page.get_by_role("button", name="Lost Lane").click()
    frame = bench.page.locator(".stage .map").bounding_box()
    assert bench.pixel(broken.place(950, 900))[0] == pytest.approx(
        frame["x"] + frame["width"] / 2, abs=3
    )


def test_an_unknown_place_is_named_and_a_map_is_fetched_by_its_box(new_bench):
    bench = new_bench()
    bench.field("place").fill("Atlantis")
    bench.button("home.fetch").click()
    expect(bench.page.get_by_role("alert")).to_contain_text("Atlantis")
    bench.button("shared.cancel").click()

    bench.button("home.by_box").click()
    for edge, degrees in zip(("west", "south", "east", "north"), BBOX, strict=True):
        bench.field(edge).fill(str(degrees))
    bench.button("home.fetch").click()
    expect(bench.page.locator(".tiles div", has_text="Blocks").locator("dd")).to_have_text("1")


def test_zones_are_reshaped_and_keep_their_own_settings_through_a_renaming(new_bench, draft):
    bench = new_bench(f"{draft}/review")
    bench.button("zones.draw").click()
    bench.click_at(at(0, 0), at(200, 0), at(200, 200), at(0, 200), at(0, 0))
    bench.confirm()
    bench.link("review.next").click()
    bench.field("zone").select_option("Zone 1")
    bench.field("sweepers.cart_metres").fill("1,200")

    bench.link("step.review").last.click()
    bench.button("shell.rename_named", name="Zone 1").click()
    bench.field("name").fill("St. Ann's")
    bench.confirm()
    bench.button("zones.reshape", name="St. Ann's").click()
    bench.drag(at(200, 200), at(180, 180), at(150, 150))
    content = saved(bench, draft)
    assert content["settings"] == {"zones": {"St. Ann's": {"sweepers": {"cart_metres": 1200}}}}
    ring = content["zones"]["features"][0]["geometry"]["coordinates"][0][0]
    assert ring[2] == pytest.approx(at(150, 150), abs=3e-5)

    bench.button("shell.remove_named", name="St. Ann's").click()
    assert saved(bench, draft)["settings"] == {}
    bench.button("shell.undo").click()
    assert saved(bench, draft) == content


def test_suggested_zones_are_named_in_the_planners_language(new_bench, draft):
    bench = new_bench(f"{draft}/review", locale="es-AR")
    bench.button("zones.propose").click()
    bench.field("count").fill("2")
    bench.confirm()
    expect(bench.button("zones.reshape", name="Zona 2")).to_be_visible()
    zones = saved(bench, draft)["zones"]["features"]
    assert [zone["properties"]["name"] for zone in zones] == ["Zona 1", "Zona 2"]


def test_clicks_choose_one_side_of_a_street_a_base_and_a_turn(new_bench, draft):
    bench = new_bench(f"{draft}/review")
    bench.wait_for_kerbs()
    bench.click_at(at(150, 106))
    bench.field("service").select_option("none")
    expect(bench.text("reason.planner")).to_be_visible()
    bench.heading("place.title").click()
    bench.button("place.base").click()
    bench.click_at(at(300, 100))
    bench.confirm()
    bench.heading("traffic.title").click()
    bench.button("traffic.ban").click()
    bench.click_at(at(50, 50))
    expect(bench.text("traffic.not_a_street")).to_be_visible()
    bench.click_at(at(50, 100), at(100, 100), at(100, 150))

    town = SKETCH.town(**saved(bench, draft)["settings"])
    network = town.network
    (left_out,) = (arc for arc, duty in enumerate(town.duties) if duty.service == "none")
    # An arc's kerb is on its left, so the north side belongs to the arc that runs east.
    assert network.line(left_out) == (at("b1"), at("c1"))
    ((arriving, leaving),) = town.banned_turns
    assert (network.line(arriving)[0], network.line(leaving)[-1]) == (at("a1"), at("b2"))
    assert town.settings.bases[0].at == pytest.approx(at("d1"), abs=3e-5)


def test_tables_roster_and_costs_reach_the_plan_and_a_scenario_compares(new_bench, draft):
    bench = new_bench(f"{draft}/settings", locale="es-AR")
    for table in ("sweepers", "rules", "roster", "costs"):
        bench.heading(f"table.{table}").click()
    bench.field("rules").set_input_files(file("r.csv", b"calle;frecuencia\nRow 0;semanal\n"))
    bench.confirm()
    bench.expect_toast("rule.imported", count=1)
    bench.field("roster").set_input_files(file("n.csv", "nombre\nInés\nRaúl\n".encode("cp1252")))
    bench.confirm()
    bench.expect_toast("roster.imported", count=2)
    bench.field("costs.sweeper_per_day").fill("25.000")
    bench.field("costs.currency").fill("ARS")
    bench.button("draft.plan").click()
    plan = bench.wait_for_plan()
    assert [(rule.street, rule.frequency) for rule in plan.settings.rules] == [("Row 0", "weekly")]
    assert {sweeper.name for sweeper in plan.sweepers} - {None} == {"Inés", "Raúl"}
    before = len(plan.sweepers)
    wages = f"{before * 25_000 * 260:,} ARS".replace(",", ".")
    expect(bench.page.get_by_role("row", name="Costo anual")).to_contain_text(wages)

    bench.button("tab.scenarios").click()
    bench.button("scenario.copy").click()
    bench.confirm()
    bench.heading("table.sweepers").click()
    bench.field("sweepers.max_minutes").fill("720")
    bench.button("draft.plan").click()
    after = len(bench.wait_for_plan().sweepers)
    bench.button("tab.scenarios").click()
    bench.link("compare.with", name="Roomy").first.click()
    cells = bench.page.get_by_role("row", name=f"Barrenderos {before}").get_by_role("cell")
    expect(cells).to_have_text(["Barrenderos", str(before), str(after), f"−{before - after}"])
    expect(bench.page.get_by_role("row", name="360 min 720 min")).to_be_visible()
    expect(bench.page.locator(".compared .leaflet-container")).to_have_count(2)
    bench.expect_accessible()


@pytest.fixture
def idle_server(tmp_path):
    """It holds a map and has no worker, so a plan waits until it is cancelled."""
    with running_server(tmp_path, workers=0) as site:
        furnish(site)
        yield site


def test_an_invalid_setting_holds_planning_back_and_a_cancelled_plan_loses_nothing(
    idle_server, new_page
):
    map_id = idle_server.rows(MapRow)[0].id
    draft = idle_server.client().post("/api/v1/drafts", json={"name": "Town", "map_id": map_id})
    bench = Workbench(new_page(), idle_server)
    bench.sign_in("Ana")
    bench.open(f"/drafts/{draft.json()['id']}/settings")
    bench.field("sweepers.min_minutes").fill("500")
    expect(bench.text("settings.min_above_max")).to_be_visible()
    bench.button("draft.plan").click()
    expect(bench.text("settings.fix_first")).to_be_visible()
    bench.field("sweepers.min_minutes").fill("100")
    bench.page.get_by_label("Thorough").check()
    bench.button("draft.plan").click()
    bench.button("progress.cancel").click()
    bench.link("progress.to_settings").click()
    expect(bench.field("sweepers.min_minutes")).to_have_value("100")


def test_changes_made_while_the_server_is_away_are_saved_later(new_bench, draft, watcher):
    watcher.allow("ERR_FAILED")
    bench = new_bench(f"{draft}/settings")
    bench.wait_for_kerbs()
    bench.page.route(f"**/api/v1{draft}", lambda route: route.abort())
    bench.field("sweepers.cart_metres").fill("321")
    expect(bench.text("draft.unsaved")).to_be_visible()
    bench.page.unroute(f"**/api/v1{draft}")
    bench.page.reload()
    assert saved(bench, draft)["settings"] == {"sweepers": {"cart_metres": 321}}


def test_two_planners_on_one_draft_are_told(new_bench, draft, watcher):
    watcher.allow("status of 409")
    first, second = new_bench(f"{draft}/settings"), new_bench(f"{draft}/settings")
    second.wait_for_kerbs()
    first.field("sweepers.cart_metres").fill("300")
    wait_until(lambda: saved(first, draft)["settings"])
    second.field("sweepers.cart_metres").fill("400")
    expect(second.page.get_by_role("dialog")).to_contain_text(first.name)
    second.page.get_by_role("dialog").get_by_role("button", name="Cancel").click()
    expect(second.field("sweepers.cart_metres")).to_have_value("300")
