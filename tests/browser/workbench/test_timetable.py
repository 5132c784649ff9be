"""The day's chart, in a plan whose trucks share one bay."""

from playwright.sync_api import expect

from tests.pipeline.test_timetable import one_bay


def test_the_chart_has_a_row_for_each_truck_and_a_bar_for_each_tipping(new_bench, server):
    _, plan = one_bay()
    bench = new_bench(f"/plans/{server.store_plan(plan)}/plan", locale="es-AR")
    chart = bench.page.locator("details", has=bench.heading("timetable.title"))
    expect(chart.locator("g.bar")).to_have_count(plan.summary.trucks)
    tippings = chart.locator("rect", has_text=bench.say("timetable.tip"))
    expect(tippings).to_have_count(sum(bool(route.stops) for route in plan.routes))
    expect(chart).to_contain_text("Por orden de llegada")
    bench.expect_accessible()
