import io
import re
from dataclasses import replace

import gpxpy
import openpyxl
import pypdf
import pytest

from pipeline.export.formats import FORMATS, export
from pipeline.export.narrow import Selection
from pipeline.model.settings import Settings
from tests.support.machine_plan import machine_plan
from tests.support.small_plan import at


def pages(plan, *selection):
    reader = pypdf.PdfReader(io.BytesIO(export(plan, "pdf", *selection)))
    return [" ".join(page.extract_text().split()) for page in reader.pages]


@pytest.mark.parametrize("format", sorted(set(FORMATS) - {"pdf", "xlsx", "residents"}))
def test_every_format_holds_a_town_with_no_beats(format):
    content = export(machine_plan(), format)
    assert (b"routes.shp" if format == "shp" else b"M2") in content


def test_the_satnav_gets_a_waypoint_wherever_the_driver_must_act():
    gpx = gpxpy.parse(export(machine_plan(), "gpx", Selection(truck="M1")).decode())
    assert [(w.name, (w.longitude, w.latitude)) for w in gpx.waypoints] == [
        ("Brooms down M1-1/1", at(0, 0)), ("Break M1-1/2", at(1, 0)),
        ("Brooms down M1-1/3", at(1, 0)), ("Brooms up M1-1/4", at(2, 0)),
        ("Tip M1-1/5", at(2, 1)), ("Refill M1-2/2", at(1, 1)),
    ]  # fmt: skip


def test_the_book_counts_machines_and_its_rota_follows_the_calendar():
    calendar = {"working_days": "Sa,Su", "weeks": "month"}
    plan = replace(machine_plan(), settings=Settings.model_validate({"calendar": calendar}))
    overview, *rest = pages(plan)
    assert "Machines: 2 · Kerb swept: 300 m" in overview
    assert "1st of the month 2nd of the month Sat Sun Sat Sun" in rest[0]
    assert "5th of the month" in rest[2]
    assert all(words in rest[3] for words in ("Machine M1 · Trip 1", "Brooms down.", "hopper"))


def test_the_workbook_leaves_out_the_sheets_of_hand_work():
    book = openpyxl.load_workbook(io.BytesIO(export(machine_plan(), "xlsx")))
    assert book.sheetnames == ["Directions", "Routes", "Kerbs"]


def test_people_get_feet_and_miles_on_request_and_programs_still_get_metres():
    plan = replace(machine_plan(), settings=Settings.model_validate({"display": {"units": "us"}}))
    [page] = pages(plan, Selection(truck="M1-1"))
    assert all(words in page for words in ("980 ft · 660 ft with brooms down", "330 ft to Peña"))
    assert not re.search(r"\d k?m\b", page)
    routes = openpyxl.load_workbook(io.BytesIO(export(plan, "xlsx")))["Routes"]
    first = dict(zip(*list(routes.values)[:2], strict=True))
    assert (first["Feet"], first["Feet swept"]) == (984, 656)
    assert b",100.0," in export(plan, "csv")
