import io
from datetime import date, datetime
from zipfile import ZipFile

from playwright.sync_api import expect

from pipeline.export.dates import unpublished_dates
from pipeline.export.formats import export
from tests.support.small_plan import AWKWARD, small_plan


def test_a_resident_finds_a_side_of_the_street_with_no_server(new_page, tmp_path):
    plan = small_plan(roca=AWKWARD)
    content = export(plan, "residents", dates=unpublished_dates(plan, date(2028, 1, 3)))
    ZipFile(io.BytesIO(content)).extractall(tmp_path)
    page = new_page(locale="es-AR", viewport={"width": 375, "height": 700})
    page.clock.set_fixed_time(datetime(2028, 1, 4, 12))
    page.goto((tmp_path / "index.html").as_uri())
    page.get_by_label("Su calle").fill("120 BELGRANO")
    side = page.locator("details").first
    expect(side).to_contain_text(f"Lado norte, entre {AWKWARD} y Alsina")
    expect(side.locator("summary")).to_contain_text("miércoles, 5 de enero")
    page.get_by_role("button", name="English").click()
    expect(page.locator("details").last).to_contain_text("Not swept")
    expect(page.locator("#map")).to_contain_text("OpenStreetMap contributors")
    side.locator("summary").click()
    file = side.get_by_role("link", name="Add to my calendar").get_attribute("href")
    assert "DTSTART;VALUE=DATE:20280105" in (tmp_path / file).read_text()
