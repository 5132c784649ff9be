import io
import re
import unicodedata
from dataclasses import replace

import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.directions.call_outs import CallOutVisit
from pipeline.directions.places import Places
from pipeline.directions.walking import beat_directions
from pipeline.export.book import overview
from pipeline.export.book.frame import Box, Frame
from pipeline.export.book.insets import find_insets
from pipeline.export.book.sheets import share_out
from pipeline.export.formats import export
from pipeline.export.narrow import Selection
from pipeline.model.plan import Leg
from tests.support.hamlet import hamlet
from tests.support.small_plan import AWKWARD, at, line, small_plan, square


def book(plan, *selection, **options):
    return pypdf.PdfReader(io.BytesIO(export(plan, "pdf", *selection, **options)))


def text_of(page):
    # pypdf reads the CJK font's two-byte codes a byte at a time, which leaves a NUL before each.
    return " ".join(page.extract_text().replace("\0", "").split())


def titles(reader):
    return [page.extract_text().splitlines()[0] for page in reader.pages]


def test_the_book_has_overviews_rotas_and_a_sheet_with_its_own_link_for_each_crew():
    links = {crew: f"https://example.org/crew/#{crew}" for crew in ("S1", "S2", "T1")}
    reader = book(small_plan(), links=links)
    assert titles(reader) == [
        "South", "Rota: South", "Beat B1", "Truck T1 · Trip 1", "Truck T1 · Trip 2",
        "Machine M1 · Trip 1", "North", "Rota: North", "Beat B2", "Beat B3",
    ]  # fmt: skip
    assert "S2 " + "B2 B3 " * 5 in text_of(reader.pages[7])
    linked = [[note["/A"]["/URI"][-2:] for note in page.annotations or ()] for page in reader.pages]
    assert linked == [[], [], ["S1"], ["T1"], ["T1"], [], [], [], ["S2"], ["S2"]]
    for page in reader.pages:
        assert "© OpenStreetMap contributors" in text_of(page)
        assert not page.images
        assert (round(page.mediabox.width), round(page.mediabox.height)) == (595, 842)


def test_every_step_of_a_planned_beat_is_printed_after_its_number():
    plan = hamlet()[1]
    beat = plan.beats[0]
    reader = book(plan, Selection(beat=beat.id), language="es", paper="letter")
    printed = " ".join(map(text_of, reader.pages))
    for number, step in enumerate(beat_directions(beat, Places(plan, "es")), 1):
        assert f"{number} {step.text}" in printed
    assert tuple(reader.pages[0].mediabox)[2:] == (612, 792)


def test_a_trips_map_names_the_road_out_of_town_and_marks_the_tip():
    plan = small_plan()
    legs = (Leg(0, "Mitre", 200), Leg(1, "Ruta 226", 900))
    way = line((0, 0), (2, 0), (9, -6))
    trip = replace(plan.routes[0], line=way, legs=legs, stops=(), days=(2, 7))
    reader = book(replace(plan, routes=(trip,)), Selection(truck="T1"))
    chart = text_of(reader.pages[0]).partition("Drive")[0]  # the legend follows the map
    assert "Ruta 226" in chart
    assert "Tip" in chart
    assert [mark.title for mark in reader.outline] == ["Truck T1 · Trip 1 · Tue"]


def test_long_work_runs_over_pages_and_loses_no_step():
    plan = small_plan()
    laps = replace(plan.beats[0], steps=plan.beats[0].steps * 15)
    reader = book(replace(plan, beats=(laps,)), Selection(beat="B1"))
    assert titles(reader) == ["Beat B1 (1/3)", "Beat B1 (2/3)", "Beat B1 (3/3)"]
    numbers = re.findall(r"(\d+) (?:Start at|Turn left)", " ".join(map(text_of, reader.pages)))
    assert list(map(int, numbers)) == list(range(1, 61))


def test_names_in_many_scripts_are_printed_with_their_own_letters(caplog):
    names = "Łódź Ñandú Đường Ленина Αθηνάς რუსთაველი 銀座 长安街 세종대로"
    shaped = "הרצל شارع النيل सड़क ถนน"
    plan = small_plan(mitre=names, roca=shaped, sweeper=f"{AWKWARD} {{nb}}\x07")
    printed = text_of(book(plan, Selection(beat="B1")).pages[0])
    letters = set(unicodedata.normalize("NFKD", printed))
    for name in (names, AWKWARD, "{nb}"):
        assert name.replace(" ", "") in printed.replace(" ", "")  # pypdf spaces out CJK
    assert set(unicodedata.normalize("NFKD", shaped)) <= letters
    assert "missing" not in caplog.text  # fpdf2 warns of each letter that no font has


def test_a_name_that_no_font_has_is_printed_in_latin_letters_and_the_page_says_so(caplog):
    plan = small_plan(mitre="মিরপুর রোড", roca="Աբովյան")
    plan = replace(plan, latin_names={"মিরপুর রোড": "Mirpur Road"})
    printed = text_of(book(plan, Selection(beat="B1")).pages[0])
    assert "Sweep Mirpur Road, left side, from Abovyan to Alsina" in printed
    assert "printed in Latin letters" in printed
    assert "missing" not in caplog.text
    assert "Latin letters" not in text_of(book(small_plan(), Selection(beat="B1")).pages[0])


def test_a_beat_of_two_dozen_steps_fits_one_page():
    plan = small_plan(mitre="Avenida Bartolomé Mitre", roca="Teniente General Roca")
    laps = replace(plan.beats[0], steps=plan.beats[0].steps * 6)
    [page] = book(replace(plan, beats=(laps,)), Selection(beat="B1")).pages
    lines = []
    page.extract_text(visitor_text=lambda text, _, at, *font: lines.append((text, at[5])))
    legend = next(height for text, height in lines if "Sweep this side" in text)
    steps = [height for text, height in lines if "Turn left" in text]
    assert len(steps) == 23
    assert 38 < min(steps) <= max(steps) < legend  # between the foot and the map


def test_a_days_book_has_its_call_outs_and_no_rota():
    visit = CallOutVisit("C1", "V1", at(1, 1), "export.call_out", 600, 20, "Ring at no. 5")
    whole = book(small_plan(), Selection(day=2), call_outs=[visit])
    assert titles(whole)[-3:] == ["North", "Beat B3", "Call-outs · V1"]
    [page] = book(small_plan(), Selection(truck="V1", day=2), call_outs=[visit]).pages
    assert "at Belgrano and Alsina, at 10:00, for about 20 min. Ring at no. 5" in text_of(page)


def test_call_outs_are_printed_on_a_day_when_everyone_is_absent():
    visit = CallOutVisit("C1", "V1", at(1, 1), "export.call_out", 600, 20)
    nobody = replace(small_plan(), beats=(), routes=())
    assert titles(book(nobody, Selection(day=2), call_outs=[visit])) == ["Call-outs · V1"]


def test_a_large_zone_gets_several_overviews(monkeypatch):
    monkeypatch.setattr(overview, "_BEATS_A_PAGE", 1)
    reader = book(small_plan(), Selection(zone="North"))
    assert titles(reader)[:2] == ["North (1/2)", "North (2/2)"]
    assert sorted(re.findall(r"B\d", text_of(p)) for p in reader.pages[:2]) == [["B2"], ["B3"]]


@given(st.lists(st.floats(15, 230), min_size=1, max_size=120))
def test_columns_hold_every_step_once_and_never_overflow(heights):
    columns = [column for page in share_out(heights, 300) for column in page]
    assert [index for column in columns for index in column] == list(range(len(heights)))
    assert max(sum(heights[index] for index in column) for column in columns) <= 300
    assert all(columns[:-1])


@pytest.mark.parametrize("longitude", [-59, 179.9995])
def test_a_frame_keeps_distances_and_north_even_on_the_antimeridian(longitude):
    east = (longitude + 0.0018 + 180) % 360 - 180
    points = [(longitude, 60), (east, 60), (longitude, 60.0009)]  # 100 m east, 100 m north
    corner, to_east, to_north = Frame(points, Box(0, 0, 260, 260)).place(points)
    assert [*(to_east - corner), *(to_north - corner)] == pytest.approx([200, 0, 0, -200], abs=0.1)


def test_a_knot_of_short_steps_is_enlarged_where_it_hides_none_of_the_route():
    knot = [(x / 10, y / 10) for x, y in square(0, 0)]
    steps = {n: line(*knot[n : n + 2]) for n in range(4)} | {4: line((0, 0), (6, 0), (6, 4))}
    main = Frame([point for step in steps.values() for point in step], Box(0, 0, 530, 400))
    [inset] = find_insets(main, steps)
    assert inset.steps == [0, 1, 2, 3]
    assert inset.frame.scale > 3 * main.scale
    assert not any(inset.frame.box.shape.intersects(main.line(step)) for step in steps.values())
