import json

import pytest
from playwright.sync_api import expect

from tests.support.centrelines import collection, four_blocks
from tests.support.roomy import OSM
from tests.support.service import upload_map


def file(name, text):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": text.encode()}


@pytest.fixture
def draft(server):
    body = {"name": "Roomy", "map_id": upload_map(server.client(), OSM), "content": {}}
    return f"/drafts/{server.client().post('/api/v1/drafts', json=body).json()['id']}"


def test_a_column_is_reassigned_and_a_zone_field_is_chosen(new_bench, draft):
    bench = new_bench(f"{draft}/settings", locale="es-AR", viewport={"width": 375, "height": 700})
    bench.heading("table.rules").click()
    table = "Arteria;clase;servicio;Capataz\nRow 0;residencial;no;<b>Eva</b>\n"
    bench.field("rules").set_input_files(file("calles.csv", table))
    dialog = bench.page.locator("dialog")
    expect(dialog).to_contain_text("«Arteria», que no se lee")
    bench.confirm()
    expect(bench.text("preview.not_ready")).to_be_visible()
    bench.field("column-1").select_option("street")
    expect(dialog).to_contain_text("«Capataz». Tiene valores como «<b>Eva</b>»")
    expect(bench.text("preview.not_ready")).to_be_hidden()
    bench.expect_accessible()
    bench.confirm()
    expect(bench.button("shell.remove_named", name="Row 0, Calles residenciales")).to_be_visible()

    bench.open(f"{draft}/review")
    shape = {"type": "Polygon", "coordinates": [[[1, 1], [1.01, 1], [1, 1.01], [1, 1]]]}
    zone = {"type": "Feature", "properties": {"name": "A", "crew": "Azul"}, "geometry": shape}
    bench.field("zones").set_input_files(file("zonas.json", json.dumps(zone)))
    bench.field("field").select_option("crew")
    bench.confirm()
    expect(bench.button("zones.reshape", name="Azul")).to_be_visible()


def test_a_centreline_files_fields_are_corrected_before_it_becomes_the_map(new_bench):
    bench = new_bench()
    bench.field("map").set_input_files(file("ejes.geojson", collection(*four_blocks())))
    first = bench.page.locator("dialog ul.list li").first
    expect(first).to_contain_text("STREET", timeout=60_000)
    bench.field("column-2").select_option("ignore")
    expect(bench.page.locator("dialog")).to_contain_text("No field of one-way", timeout=60_000)
    bench.confirm()
    bench.wait_for_kerbs()
    expect(bench.page.locator("body")).to_contain_text("No field of one-way")
