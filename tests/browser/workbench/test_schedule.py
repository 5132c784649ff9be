from playwright.sync_api import expect

from tests.support.maps import grid
from tests.support.service import plan_map, refusal, upload_map

TABLE = """Arteria,Limits,Side,Day,Time,Route
Row 0,Street A - Street B,North,Sat,8-10am,R1
Row 1,Street A - Street B,North,Sat,12:00-04:00,R2
Row 1,<b>Mill</b> - Lost Lane,South,Sat,8-10am,R2
"""


def test_a_schedule_is_imported_put_right_and_costed(new_bench, server):
    sketch, rest = grid(2, 2), server.client()
    map_id = upload_map(rest, sketch.xml())
    draft = rest.post("/api/v1/drafts", json={"name": "Signs", "map_id": map_id}).json()["id"]
    bench = new_bench(f"/drafts/{draft}/review")
    bench.heading("schedule.title").click()
    file = {"name": "a.csv", "mimeType": "text/csv", "buffer": TABLE.encode()}
    bench.field("schedule").set_input_files(file)
    bench.field("column-1").select_option("street")
    expect(bench.page.locator("dialog")).to_contain_text("3 rows will be read")
    bench.confirm()
    bench.button("schedule.place").click()
    bench.expect_toast("schedule.placed", placed=2, rows=3, doubtful=1)
    expect(bench.page.locator(".map .pin")).to_have_count(2)
    bench.expect_accessible()

    with bench.page.expect_response("**/kerbs?*"):
        bench.page.get_by_role("button", name="Row 4: Row 1, <b>Mill</b>").click()
    bench.button("schedule.accept").click()
    expect(bench.text("schedule.needs_kerbs")).to_be_visible()
    bench.click_at(sketch.place(150, 95))
    bench.button("schedule.accept").click()
    expect(bench.page.locator(".tool-bar")).to_contain_text("were taken for 12:00-16:00")
    with bench.page.expect_response(
        lambda r: "/drafts/" in r.url and 'rows_to_check":[]' in r.text()
    ):
        bench.button("schedule.accept").click()

    settings = rest.get(f"/api/v1/drafts/{draft}").json()["content"]["settings"]
    town = sketch.town(**settings)
    origin = town.network.projection.to_metres([sketch.place(0, 0)])[0]
    opens = {
        tuple((town.network.kerb_points[arc] - origin).round()): duty.timing.visits[0].opens
        for arc, duty in enumerate(town.duties)
        if duty.service == "machine"
    }
    assert opens == {(50, 4): 480, (50, 104): 720, (150, 96): 480}

    bench.open(f"/plans/{plan_map(rest, map_id, settings=settings)}")
    bench.button("savings.find").click()
    expect(bench.text("savings.today", count=2)).to_be_visible()
    bench.button("savings.try").click()
    expect(bench.heading("settings.title")).to_be_visible()

    path = f"/api/v1/maps/{map_id}/schedule"
    assert refusal(rest.post(path)) == (422, "schedule.no_map_signs")
    assert refusal(rest.post(path, data={"settings": "[1]"})) == (422, "schedule.not_json")
