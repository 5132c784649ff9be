import datetime

import openpyxl
import pytest

from pipeline.core.errors import InputError
from pipeline.dispatch.orders import CallOut
from pipeline.dispatch.table import read_call_outs

DRAIN = CallOut(
    at=(-59.137, -37.328), kind="drain", minutes=45, earliest="09:00", latest="14:30",
    priority=10, note="Peña, 12",
)  # fmt: skip


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8"):
        (tmp_path / "table").write_bytes(text.encode(encoding))
        return read_call_outs(tmp_path / "table")

    return read_text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('lat,lon,kind,minutes,from,until,priority,note\n'
         '-37.328,-59.137,drain,45,9:00,14:30:00,10,"Peña, 12"', "utf-8-sig"),
        ("Pedidos de hoy\r\n\r\nLatitud;Longitud;Tipo;Duración (min);Desde;Hasta;Prioridad;Nota\r\n"
         "-37,328;-59,137;Desagüe;45 min;9 hs;14.30;ALTA;Peña, 12\r\n", "cp1252"),
        ("Coordinates\tType\tDuration\tEarliest\tLatest\tPriority\tNotes\n"
         "-37.328, -59.137\tBlocked drain\t0:45\t9am\t2:30 p. m.\thigh\tPeña, 12", "utf-16"),
    ],
)  # fmt: skip
def test_reads_a_table_however_it_was_saved(read, text, encoding):
    assert read(text, encoding) == [DRAIN]


def test_reads_a_workbook_with_real_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["lon", "lat", "kind", "minutes", "from", "to", "priority", "note"])
    window = [datetime.time(9), datetime.datetime(2026, 1, 5, 14, 30)]
    book.active.append([-59.137, -37.328, "drain", 45, *window, 10, "Peña, 12"])
    book.save(tmp_path / "table.xlsx")
    assert read_call_outs(tmp_path / "table.xlsx") == [DRAIN]


def test_only_the_place_is_needed(read):
    assert read("lat,lon\n1,2") == [CallOut(at=(2, 1))]


@pytest.mark.parametrize(
    ("row", "code"),
    [
        (",2,,,3", "dispatch.row_needs_place"),
        ("91,2,,,", "dispatch.row_needs_place"),
        ("1,2,25:00,,", "dispatch.not_a_time"),
        ("1,2,9.5,,", "dispatch.not_a_time"),
        ("1,2,10:00,9:00,", "dispatch.row_times_reversed"),
        ("1,2,,,0", "sheet.too_low"),
        ("1,2,,,2.5", "sheet.invalid"),
        ("1,2,,,soon", "sheet.not_a_choice"),
    ],
)
def test_a_bad_row_is_named(read, row, code):
    with pytest.raises(InputError) as raised:
        read(f"lat,lon,from,to,priority\n1,2,,,\n{row}")
    assert (raised.value.notice.code, raised.value.notice.values["row"]) == (code, 3)
