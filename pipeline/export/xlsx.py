"""A workbook with a sheet for the rota, beats, directions, piles, routes and kerbs."""

import io
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from pipeline.core.messages import Language, say
from pipeline.core.units import shown_in
from pipeline.export import tables
from pipeline.export.csv import looks_like_formula
from pipeline.export.job import ExportJob
from pipeline.export.machines import is_by_machine
from pipeline.export.markup import printable
from pipeline.export.tables import Cell, Table

_SHEETS = (tables.rota, tables.beats, tables.directions, tables.piles, tables.routes, tables.kerbs)
_IN_FEET = {"metres": "feet", "swept_m": "swept_ft"}


def write(job: ExportJob) -> bytes:
    sheets = [make(job) for make in _SHEETS]
    if is_by_machine(job.whole):
        sheets = [sheet for sheet in sheets if sheet.name not in ("rota", "beats", "piles")]
    if job.whole.settings.display.units == "us":
        sheets = [_in_feet(sheet) for sheet in sheets]
    return write_tables(sheets, job.language, job.title)


def _in_feet(table: Table) -> Table:
    """The workbook is read by people, unlike the CSV and GIS files, so it follows their units."""

    def shown(column: str, value: Cell) -> Cell:
        is_length = column in _IN_FEET and isinstance(value, int | float)
        return round(shown_in("us", float(value or 0), "m")[0]) if is_length else value

    rows = [tuple(map(shown, table.columns, row)) for row in table.rows]
    return replace(table, columns=tuple(_IN_FEET.get(c, c) for c in table.columns), rows=rows)


def write_tables(sheets: Iterable[Table], language: Language, title: str) -> bytes:
    book = Workbook(write_only=True)
    book.properties.title = printable(title)
    book.properties.creator = "Sweepplan"
    book.properties.description = say("export.credit", language)
    for table in sheets:
        sheet = book.create_sheet(say(f"table.{table.name}", language))
        headings = [_heading(column, language) for column in table.columns]
        for index, heading in enumerate(headings):
            widest = max((len(str(row[index] or "")) for row in table.rows[:200]), default=0)
            width = min(max(widest, len(heading) + 2) + 2, 90)
            sheet.column_dimensions[get_column_letter(index + 1)].width = width
        sheet.freeze_panes = "A2"
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{len(table.rows) + 1}"
        sheet.append([_bold(sheet, heading) for heading in headings])
        for row in table.rows:
            sheet.append([_cell(sheet, value) for value in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _heading(column: str, language: Language) -> str:
    if column.startswith("day_"):
        return say("table.day", language, day=column.removeprefix("day_"))
    return say(f"table.column_{column}", language)


def _bold(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.font = Font(bold=True)
    return cell


def _cell(sheet: Any, value: Cell) -> Any:
    if not isinstance(value, str):
        return value
    text = printable(value)
    if not looks_like_formula(text) and not text.startswith("#"):  # "#N/A" would be an error cell
        return text
    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    cell.quotePrefix = True  # it then stays text when someone edits it
    return cell
