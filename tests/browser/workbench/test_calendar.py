"""Setting a calendar, a sign's times and a street's odd side, as a planner would."""

from playwright.sync_api import expect

from tests.support.roomy import OSM, SKETCH
from tests.support.service import upload_map


def test_a_sign_for_the_odd_side_is_typed_and_placed_with_one_click(new_bench, server):
    body = {"name": "Signs", "map_id": upload_map(server.client(), OSM), "content": {}}
    draft = f"/drafts/{server.client().post('/api/v1/drafts', json=body).json()['id']}"
    bench = new_bench(f"{draft}/settings")
    page = bench.page
    bench.heading("table.calendar").click()
    page.get_by_label("Sat").check()
    bench.field("calendar.country").fill("us")
    bench.heading("table.rules").click()
    bench.button("rule.add").click()
    bench.field("street").fill("Row 1")
    bench.text("rule.stretch").click()
    bench.field("side").select_option("odd")
    bench.text("when.title").click()
    dialog = page.locator("dialog")
    for label in ("Sat", "1", "3"):
        dialog.get_by_label(label, exact=True).check()
    dialog.get_by_label("From", exact=True).fill("08:00")
    dialog.get_by_label("To", exact=True).fill("10:00")
    bench.confirm()
    bench.expect_accessible()

    bench.link("step.review").last.click()
    bench.wait_for_kerbs()
    bench.button("odd.set").click()
    expect(page.locator(".stage")).to_contain_text("Row 1 has no house numbers")
    page.wait_for_function("!document.querySelector('.leaflet-zoom-anim, .leaflet-pan-anim')")
    bench.click_at(SKETCH.place(230, 103))
    expect(bench.text("odd.all_known")).to_be_visible()
    expect(page.locator(".legend")).to_contain_text("every other week")
    expect(bench.text("draft.saved")).to_be_visible()
    settings = bench.rest.get(f"/api/v1{draft}").json()["content"]["settings"]
    assert settings["calendar"] == {"working_days": "Mo,Tu,We,Th,Fr,Sa", "country": "us"}
    assert settings["rules"] == [{"street": "Row 1", "side": "odd", "when": "Sa[1,3] 08:00-10:00"}]
