from playwright.sync_api import expect

from pipeline.export.formats import export
from tests.support.small_plan import AWKWARD, small_plan


def test_the_map_file_works_offline_and_shows_names_as_text(new_page, tmp_path):
    path = tmp_path / "map.html"
    path.write_bytes(export(small_plan(mitre=AWKWARD, south=AWKWARD), "html", title=AWKWARD))
    page, asked = new_page(offline=True), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(path.as_uri())
    expect(page).to_have_title(AWKWARD)
    expect(page.get_by_text("Sweepers: 2 · Beats: 3 · Piles: 4 · Vehicles: 2")).to_be_visible()
    expect(page.get_by_text("© OpenStreetMap contributors")).to_be_visible()

    # The zoom is fitted to the four blocks, so B1 lies south-west of the window's middle.
    size = page.viewport_size
    page.mouse.click(size["width"] / 2 - 60, size["height"] / 2 + 60)
    expect(page.locator(".leaflet-popup")).to_contain_text(f"Beat B1{AWKWARD}")
    assert [url for url in asked if not url.startswith("data:")] == [path.as_uri()]
