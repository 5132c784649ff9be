"""The cells of a CSV or XLSX file, as text, however a spreadsheet saved them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.archives import ZIP_MARKS, unzip
from pipeline.inputs.names import tidy
from pipeline.inputs.text import decode

Grid = Iterator[list[str]]
"""Rows in order from the first, empty ones included, so that their numbers are the user's."""

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_MOST_COLUMNS = 200
_SHEET_ROWS = 1 << 20
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+[0-9]+:[A-Z]+[0-9]+)"')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+[0-9]+)"(?: s="[0-9]+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>'
)
_WORKBOOK_ERRORS = (LookupError, OSError, SyntaxError, TypeError, ValueError, zipfile.BadZipFile)


class Sheet(NamedTuple):
    """One way to read a file. Text has no name. `rows` starts from the top at each call."""

    name: str
    rows: Callable[[], Grid]
    is_hidden: bool = False


class Spread(str):
    """A merged cell's value, in a column to the right of the one that holds it."""


def records_sheet(records: Sequence[Mapping[str, object]]) -> Sheet:
    """GIS attributes or JSON objects as a table. `records[k]` is row k + 2, under the headings."""
    names = list(dict.fromkeys(name for record in records for name in record))
    rows = [names, *([_text(record.get(name)) for name in names] for record in records)]
    return Sheet("", partial(iter, rows))


def read_grids(path: Path) -> Iterator[Grid]:
    """The rows of each visible sheet."""
    return (sheet.rows() for sheet in read_sheets(path) if not sheet.is_hidden)


def read_sheets(path: Path) -> list[Sheet]:
    """Each way to read the file: a workbook's sheets, or a text split by each separator."""
    content = limits.read_limited(path, limits.MAX_TABLE_BYTES)
    if content.startswith(ZIP_MARKS):
        return list(_sheets(content))
    is_binary = content.startswith((_OLD_EXCEL_MARK, b"%PDF"))
    text = "" if is_binary else decode(content).rstrip("\x1a\0")
    if is_binary or "\0" in text:
        raise InputError("sheet.unknown_format")
    if not text.strip():
        raise InputError("sheet.empty")
    return [Sheet("", partial(_split, text, separator)) for separator in ";\t,|"]


def _split(text: str, separator: str) -> Grid:
    # The extra line ends up inside the last cell only where a quotation mark was never closed.
    lines = io.StringIO(f"{text}\n\0", newline=None)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    row = 0
    try:
        for row, cells in enumerate(reader, 1):
            if cells == ["\0"]:
                return
            if cells and cells[-1].endswith("\0"):
                raise InputError("sheet.open_quote", row=row)
            yield [_unguarded(tidy(cell)) for cell in _within_limit(cells)]
    except csv.Error as error:
        raise InputError("sheet.open_quote", row=row + 1) from error


def _unguarded(cell: str) -> str:
    """Undo the two ways in which exports keep a spreadsheet from interpreting a cell."""
    if formula := re.fullmatch(r'="(.*)"', cell):
        return formula[1]
    return cell[1:] if re.match(r"'[-+=@]", cell) else cell


def _sheets(content: bytes) -> Iterator[Sheet]:
    import openpyxl  # Imported late: it is slow to load, and most tables are CSV.

    files = unzip(content, limits.MAX_TABLE_BYTES * limits.MAX_ARCHIVE_GROWTH)
    if "[Content_Types].xml" not in files or not any(name.startswith("xl/") for name in files):
        raise InputError("sheet.unknown_format")
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except _WORKBOOK_ERRORS as error:
        raise InputError("sheet.damaged") from error
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # Some programs declare a size that is too small.
        # Read-only sheets, which alone are safe for memory, tell neither of these.
        source = files.get(sheet._worksheet_path, b"")
        rows = partial(_texts, sheet, _MERGED.findall(source), _UNCALCULATED.findall(source))
        yield Sheet(tidy(sheet.title), rows, sheet.sheet_state != "visible")


def _texts(sheet: Any, merged: Iterable[bytes], uncalculated: Iterable[bytes]) -> Grid:
    """A merged cell's value is repeated in every cell that it covers."""
    try:
        ranges, formulas = _by_first_row(merged), _by_first_row(uncalculated)
        running: dict[int, tuple[int, int, str]] = {}
        for line, row in enumerate(islice(sheet.iter_rows(values_only=True), _SHEET_ROWS), 1):
            cells = dict(enumerate(_within_limit([_text(value) for value in row])))
            cells |= {first: "#VALUE!" for first, _, _ in formulas.get(line, ())}
            for first, end, bottom in ranges.get(line, ()):
                running[first] = end, bottom, cells.get(first, "")
            running = {first: span for first, span in running.items() if span[1] >= line}
            for first, (end, _, value) in running.items():
                cells |= {first: value} | dict.fromkeys(range(first + 1, end), Spread(value))
            yield [cells.get(index, "") for index in range(max(cells, default=-1) + 1)]
    except _WORKBOOK_ERRORS as error:
        raise InputError("sheet.damaged") from error


def _by_first_row(references: Iterable[bytes]) -> dict[int, list[tuple[int, int, int]]]:
    """Ranges such as A2:B4, as their first column from 0, the column after, and their last row."""
    from openpyxl.utils import range_boundaries

    ranges: dict[int, list[tuple[int, int, int]]] = {}
    for reference in references:
        left, top, right, bottom = range_boundaries(reference.decode())
        if left <= _MOST_COLUMNS:
            ranges.setdefault(top, []).append((left - 1, min(right, _MOST_COLUMNS), bottom))
    return ranges


def _within_limit(cells: list[str]) -> list[str]:
    if any(cells[_MOST_COLUMNS:]):
        raise InputError("sheet.too_many_columns", limit=_MOST_COLUMNS)
    return cells[:_MOST_COLUMNS]


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.time | datetime.datetime):
        return value.isoformat(timespec="auto" if value.second else "minutes").replace("T", " ")
    return "" if value is None else tidy(str(value))
