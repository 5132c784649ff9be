"""A town with no beats, from its settings to the driver's phone."""

from dataclasses import replace

from playwright.sync_api import expect

from pipeline.model.settings import Settings
from tests.support.browser import PHONE
from tests.support.crews import Published
from tests.support.machine_plan import machine_plan
from tests.support.small_plan import at


def test_the_settings_follow_the_method_and_the_units_and_are_stored_in_metric(new_bench):
    bench = new_bench()
    bench.button("home.sample_steps").click()
    bench.link("review.next").click()
    expect(bench.field("sweepers.max_minutes")).to_be_visible()
    bench.page.locator("[name=method][value=machine]").check()
    expect(bench.field("sweepers.max_minutes")).to_have_count(0)
    expect(bench.field("trucks.driving_side")).to_be_visible()

    bench.button("place.water").click()
    bench.page.locator(".stage .map").click()
    expect(bench.text("place.needs_tank")).to_be_visible()
    bench.heading("table.display").click()
    bench.field("display.units").select_option("us")
    expect(bench.field("machine.sweeping_kmh")).to_have_value("4.971")
    with bench.page.expect_request(
        lambda r: "/drafts" in r.url and "378." in (r.post_data or "")
    ) as saved:
        bench.field("machine.water_litres").fill("100")
    settings = saved.value.post_data_json["content"]["settings"]
    assert settings["streets"] == {"service": "machine"}
    assert round(settings["machine"]["water_litres"], 3) == 378.541
    assert len(settings["machine"]["water_points"]) == 1
    bench.expect_accessible()


def test_results_list_what_is_left_and_a_machines_day_in_order(new_bench, server):
    plan = machine_plan()
    calendar = {"calendar": {"working_days": "Tu,Sa", "weeks": "month"}}
    plan = replace(plan, settings=Settings.model_validate(calendar))
    bench = new_bench(f"/plans/{server.store_plan(plan)}")
    expect(bench.page.locator(".tiles dd").first).to_have_text("2")
    expect(bench.heading("result.staffing")).to_have_count(0)
    expect(bench.page.get_by_label("Day", exact=True)).to_contain_text("Saturday, 3rd of the month")
    bench.heading("layer.left").click()
    expect(bench.page.locator(".list-button")).to_have_text("MitreNo legal way in and out100 m")
    bench.expect_accessible()

    bench.button("tab.crews").click()
    bench.page.get_by_role("button", name="Machine M1").click()
    expect(bench.page.locator(".itinerary li")).to_contain_text([
        "Sweep Mitre100 m · right side · 06:00", "Break06:01 · 30 min", "Sweep Mitre", "brooms up",
        "Empty the hopper06:33", "brooms up", "Refill the water tank06:49",
    ])  # fmt: skip


def test_the_drivers_step_moves_on_with_the_phone(server, new_page):
    def place(x, y):
        return dict(zip(("longitude", "latitude"), at(x, y), strict=True))

    phone = new_page(**PHONE, geolocation=place(0.5, 0), permissions=["geolocation"])
    phone.goto(Published(server, machine_plan()).links["M1"])
    expect(phone.locator(".step.chosen .brooms")).to_have_text("Brooms down.")
    phone.get_by_label("Show where I am").click()
    phone.context.set_geolocation(place(2, 0.5))
    expect(phone.locator(".step.chosen")).to_contain_text("Brooms up. Turn left onto Peña")
    expect(phone.locator("#map .pin.next")).to_have_text(["Tip"])
