import csv
import io

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.export.csv import write_table
from pipeline.export.formats import export
from pipeline.export.tables import Table
from tests.support.small_plan import small_plan


def read_csv(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def test_csv_lists_everyones_work_in_order(plan):
    rows = read_csv(export(plan, "csv"))
    for beat in plan.beats:
        own = [row for row in rows if row["work"] == beat.id]
        assert [int(row["number"]) for row in own] == list(range(1, len(own) + 1))
        assert [row["pile"] for row in own if row["pile"]] == [s.drop for s in beat.steps if s.drop]
        swept = sum(float(row["metres"]) for row in own if row["action"] == "sweep")
        assert swept == pytest.approx(sum(s.metres for s in beat.steps if s.kerbs), abs=1)
    for route in plan.routes:
        assert tuple(r["pile"] for r in rows if r["work"] == route.id and r["pile"]) == route.piles


def test_the_workbook_agrees_with_the_plan(plan):
    book = openpyxl.load_workbook(io.BytesIO(export(plan, "xlsx")))
    rota, piles, kerbs = (list(book[name].values)[1:] for name in ("Rota", "Piles", "Kerbs"))
    assert [(row[0], row[3:]) for row in rota] == [(s.id, s.rota) for s in plan.sweepers]
    assert [(r[0], r[1], r[-2:]) for r in piles] == [(p.id, p.name, p.point) for p in plan.piles]
    assert [row[:3] for row in kerbs] == [(k.id, k.street, k.side) for k in plan.kerbs]
    assert [row[0] for row in book["Beats"].values][1:] == [beat.id for beat in plan.beats]


@pytest.mark.parametrize("name", ["=1+1", "+54 11", "-2+3", "@SUM(A1)", " =1", "\t=1", "#N/A"])
def test_what_starts_like_a_formula_stays_text(name):
    plan = small_plan(mitre=name, sweeper=name, south=name)
    book = openpyxl.load_workbook(io.BytesIO(export(plan, "xlsx", language="es")))
    cells = [cell for sheet in book for row in sheet.rows for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert book["Turnos"]["B2"].value == name

    first = read_csv(export(plan, "csv"))[0]
    assert first["street"] == first["zone"] == (name if name == "#N/A" else f"'{name}")
    assert float(first["longitude"]) < 0  # a negative number is no formula


@given(st.text(st.sampled_from("=+-@'\";,\r\n\t añ"), min_size=1))
def test_any_text_comes_back_from_one_csv_cell(text):
    [row] = read_csv(write_table(Table("t", ("cell",), [(text,)])))
    assert row["cell"] in (text, f"'{text}")
    assert not row["cell"].lstrip().startswith(("=", "+", "-", "@"))
