"""From a map to a published plan, on the sample town and on a real one."""

import re

import pytest
from playwright.sync_api import expect

from pipeline.osm.sample import sample_place as at
from tests.support.roomy import centre, moves_of
from tests.support.service import wait_until
from tests.support.shared import audit, shared_file

FIRST_TRUCK_COLOUR = "#14142b"


def review(bench):
    bench.wait_for_kerbs()
    bench.expect_painted("Los Tilos", "Hornero")
    bench.button("zones.draw").click()
    bench.click_at(at(-0.3, -0.2), at(5, -0.2), at(5, 5), at(-0.3, 5))
    bench.button("map.finish").click()
    bench.field("name").fill("Centro")
    bench.confirm()

    bench.button("kerbs.lasso").click()
    bench.drag(at(3.2, 0.8), at(3.8, 0.8), at(3.8, 1.2), at(3.2, 1.2))
    expect(bench.heading("kerbs.selected", count=2)).to_be_visible()
    bench.field("effort").select_option("1.5")
    bench.button("kerbs.done").click()

    bench.heading("place.title").click()
    bench.button("place.depot").click()
    bench.click_at(at(1, 4))
    bench.heading("traffic.title").click()
    bench.button("traffic.close").click()
    bench.click_at(at(1, 3.5))
    bench.expect_accessible()
    bench.link("review.next").click()


def choose_settings(bench):
    longest = bench.field("sweepers.max_minutes")
    longest.fill("5")
    expect(bench.text("settings.between", least=30, most=1440)).to_be_visible()
    bench.expect_accessible()
    longest.fill("400")
    bench.field("sweepers.minutes_per_100m").fill("10,5")
    leave_time_to_spare(bench, sweepers=5)
    bench.page.reload()
    expect(longest).to_have_value("400")
    bench.button("draft.plan").click()


def look_at_a_beat(bench, plan):
    block = next(block for block in plan.blocks if block.closed)
    bench.expect_painted(*(beat.id for beat in plan.beats))
    bench.expect_accessible()
    bench.click_at(centre(block))
    expect(bench.heading("result.beat", id=block.beat)).to_be_visible()
    bench.button("tour.play").click()
    expect(bench.page.locator(".itinerary li").last).to_be_attached()
    expect(bench.page.locator(".itinerary li:not(:first-child)[data-current]")).to_be_attached()
    # Not by its name: on a slow machine the route may have played to its end by now.
    bench.page.locator(".player button").click()
    bench.expect_accessible()
    bench.button("result.back").click()
    bench.button("map.fit").click()


def leave_time_to_spare(bench, sweepers):
    """The fewest sweepers may leave no beat with room for another block."""
    bench.heading("table.staff").click()
    bench.field("staff.fixed").fill(str(sweepers))


def move_a_block(bench, plan):
    def is_allowed(block, taker):
        edits = [{"action": "move_block", "block": block.id, "beat": taker.id}]
        preview = bench.rest.post(f"/api/v1/plans/{bench.plan_id}/preview", json={"edits": edits})
        return not preview.raise_for_status().json()["broken"]

    block, taker = next(move for move in moves_of(plan) if is_allowed(*move))
    bench.start_adjusting(close_to=centre(block))
    bench.move_block(centre(block), taker.id)
    expect(bench.text("adjust.unsaved", count=1)).to_be_visible()
    bench.expect_accessible()
    expect(bench.text("adjust.broken")).to_be_hidden()
    bench.button("adjust.save").click()
    edited = bench.wait_for_plan(version=2)
    assert next(each.beat for each in edited.blocks if each.id == block.id) == taker.id
    expect(bench.text("changes.changed", count=2)).to_be_visible()


def publish(bench):
    bench.link("result.publish").click()
    bench.button("publish.button").click()
    bench.confirm()
    bench.page.locator(".crew-link summary").first.click()
    bench.page.wait_for_function("() => document.querySelector('.qr').naturalWidth > 0")
    bench.field("format").select_option("csv")
    with bench.page.expect_download() as download:
        bench.link("publish.download").click()
    assert "Los Tilos" in download.value.path().read_text("utf-8-sig")
    bench.expect_accessible()
    for page in ("publish.foreman", "publish.today"):
        assert bench.rest.get(bench.link(page).get_attribute("href")).status_code == 200


@pytest.mark.parametrize(
    ("locale", "title"),
    [
        ("en-GB", "Plan your town's street sweeping"),
        ("es-AR", "Planifique el barrido de su ciudad"),
    ],
)
def test_the_whole_path_on_the_sample_town(new_bench, locale, title):
    bench = new_bench(locale=locale)
    expect(bench.page.get_by_role("heading", level=1)).to_have_text(title)
    bench.expect_accessible()
    bench.button("home.sample_steps").click()
    review(bench)
    choose_settings(bench)

    plan = bench.wait_for_plan()
    settings = plan.settings
    assert [zone.name for zone in plan.zones] == ["Centro"]
    assert (settings.sweepers.max_minutes, settings.sweepers.minutes_per_100m) == (400, 10.5)
    assert [kerb.street for kerb in plan.kerbs if kerb.effort == 1.5] == ["Hornero"] * 2
    assert settings.trucks.depot == pytest.approx(at(1, 4), abs=5e-5)
    assert [closure.street for closure in settings.closures] == ["Los Tilos"]

    look_at_a_beat(bench, plan)
    move_a_block(bench, plan)
    publish(bench)
    assert bench.rest.get(f"/api/v1/plans/{bench.plan_id}").json()["published_by"] == bench.name


def test_one_press_plans_the_sample_town(new_bench):
    bench = new_bench()
    bench.button("home.sample").click()
    plan = bench.wait_for_plan()
    figures = [str(plan.summary.sweepers), str(plan.summary.piles), str(plan.summary.trucks)]
    assert bench.page.locator(".tiles dd").all_inner_texts()[:3] == figures


def test_tandil_passes_the_audit_as_planned_and_as_edited(new_bench, tmp_path):
    town, zones = shared_file("maps/ar-tandil.osm"), shared_file("maps/ar-tandil.zones.geojson")

    def audited():
        (tmp_path / "plan.geojson").write_bytes(bench.plan_file())
        return audit(town, tmp_path / "plan.geojson", zones=zones)

    bench = new_bench()
    bench.upload("home.choose", town)
    bench.upload("zones.import", zones)
    bench.expect_toast("zones.loaded", count=1)
    bench.link("review.next").click()
    bench.page.get_by_label(re.compile("^Quick")).check()
    leave_time_to_spare(bench, sweepers=44)
    bench.button("draft.plan").click()
    plan = bench.wait_for_plan()

    bench.expect_painted(plan.beats[0].id)
    wait_until(lambda: FIRST_TRUCK_COLOUR in bench.colours_on_map(), seconds=60)
    assert audited()["beats"] == len(plan.beats)
    move_a_block(bench, plan)
    assert audited()["residential_served"] >= 0.97
