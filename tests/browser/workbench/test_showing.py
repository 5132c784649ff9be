"""What is on the page: users' text as text, days and layers, viewers and phones."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from pipeline.model.summary import Summary, ZoneSummary
from tests.support.browser import PHONE
from tests.support.roomy import OSM, SKETCH, roomy_plan
from tests.support.service import upload_map, wait_until
from tests.support.small_plan import AWKWARD, at, small_plan


def expect_as_text(bench, place):
    expect(bench.page.locator(place).filter(has_text=AWKWARD).first).to_be_attached()
    expect(bench.page.locator("img[src=x], #page script")).to_have_count(0)


def test_markup_in_a_plans_names_shows_as_text_everywhere(new_bench, server):
    plan = small_plan(mitre=AWKWARD, sweeper=AWKWARD, south=AWKWARD)
    plan = replace(plan, summary=Summary(zones=(ZoneSummary(name=AWKWARD),)))
    path = f"/plans/{server.store_plan(plan, name=AWKWARD)}"
    bench = new_bench(role="admin", name="<i>`\"'")
    expect_as_text(bench, ".list a")
    bench.open("{}?at={},{},13.75".format(path, *at(1, 1)))
    for place in ("h1", "#top .title", "td"):
        expect_as_text(bench, place)
    expect(bench.page).to_have_title(f"Plan · {AWKWARD} · Sweepplan")
    bench.expect_painted(AWKWARD)

    bench.page.get_by_role("combobox", name="Find a street").fill("<img")
    expect_as_text(bench, "[role=option]")
    bench.button("tab.crews").click()
    expect_as_text(bench, ".list-button")
    for selection, place in [
        ("beat=B1", ".itinerary"),
        ("vehicle=T1", ".itinerary"),
        ("pile=P1", "p"),
    ]:
        bench.open(f"{path}?{selection}")
        expect(bench.page.locator("h1")).to_contain_text(selection[-2:])
        expect_as_text(bench, f".panel {place}")

    bench.open(f"{path}/publish")
    bench.button("publish.button").click()
    bench.confirm()
    for place in (".crew-link summary", "option"):
        expect_as_text(bench, place)
    expect(bench.page.locator(".notice").first).to_contain_text(bench.name)
    bench.open(f"/compare/{bench.plan_id}/{bench.plan_id}")
    expect_as_text(bench, "figcaption")
    bench.open("/audit")
    expect_as_text(bench, "td")


def test_markup_in_a_maps_names_shows_as_text_in_review(new_bench, server):
    rest, place = server.client(), SKETCH.place(100, 100)
    map_id = upload_map(rest, OSM)
    settings = {"bases": [{"name": AWKWARD, "at": place}], "closures": [{"street": AWKWARD}]}
    body = {"name": AWKWARD, "map_id": map_id, "content": {"settings": settings}}
    bench = new_bench(f"/drafts/{rest.post('/api/v1/drafts', json=body).json()['id']}/review")
    bench.wait_for_kerbs()
    bench.click_at(SKETCH.place(-150, 104))
    bench.page.locator(".pin").hover()
    for where in (".chosen", ".leaflet-tooltip", ".list-button", ".list span.grow"):
        expect_as_text(bench, where)


def test_the_day_and_the_layers_decide_what_the_map_shows(new_bench, server):
    bench = new_bench(f"/plans/{server.store_plan(small_plan())}?tab=crews")
    beats = bench.page.get_by_role("button", name=re.compile("^Beat "))
    expect(beats).to_have_count(3)
    bench.page.get_by_label("Day", exact=True).select_option("2")
    expect(beats).to_have_text([re.compile("Beat B1"), re.compile("Beat B3")])
    bench.page.reload()
    expect(beats).to_have_count(2)
    bench.click_at(at(0.5, 1.5), at(1.5, 1.5))
    expect(bench.page.locator("h1")).to_have_text("Beat B3")
    expect(bench.page.locator(".itinerary li")).to_have_text(
        [
            "1Sweep a street with no name100 m · left side",
            "2Sweep Alsina100 m · left side",
            "3Sweep Belgrano100 m · left side",
            "4Sweep Peña100 m · left side · empty the cart at P3",
        ]
    )
    rota = bench.page.locator(".rota")
    expect(rota.locator("th ~ td")).to_have_text(["B2", "B3"] * 5)
    rota.get_by_role("button", name="B2").first.click()
    expect(bench.page.locator("h1")).to_have_text("Beat B2")
    bench.button("result.back").click()
    bench.button("map.fit").click()

    machine = "#6b3fa0"
    assert machine not in bench.colours_on_map()
    bench.page.get_by_label("Layers").click()
    bench.page.get_by_label("Machines sweeping").check()
    wait_until(lambda: machine in bench.colours_on_map(), seconds=60)


def test_a_viewer_on_a_phone_looks_and_downloads_but_changes_nothing(new_bench, server):
    plan_id = server.store_plan(roomy_plan(), OSM, name="For a phone")
    bench = new_bench(role="viewer", **PHONE)
    expect(bench.page.locator("h1")).to_have_text("All plans")
    expect(bench.page.locator(".sheet button:not(.list + *)")).to_have_count(0)
    bench.page.locator(f"a[href='#/plans/{plan_id}']").click()
    bench.wait_for_plan()
    bench.expect_accessible()
    bench.link("publish.downloads").click()
    expect(bench.link("publish.download")).to_be_visible()
    expect(bench.button("publish.button")).to_have_count(0)
    bench.link("step.adjust").click()
    expect(bench.text("adjust.viewer")).to_be_visible()

    bench.page.get_by_label("Language").select_option("es")
    expect(bench.page.locator("h1")).to_have_text("Retocar a mano")


def test_a_plan_that_is_gone_says_so_and_leads_home(new_bench, roomy, watcher):
    watcher.allow("status of 404")
    bench = new_bench()
    bench.page.locator(f"li:has(a[href='#{roomy}'])").get_by_label("Delete").click()
    bench.confirm()
    expect(bench.page.locator(f"a[href='#{roomy}']")).to_have_count(0)
    bench.open(roomy)
    expect(bench.heading("shell.cannot_show")).to_be_visible()
    bench.link("shell.all_plans").click()
    expect(bench.heading("home.title")).to_be_visible()
