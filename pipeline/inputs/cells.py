"""The cells of a CSV or XLSX file, as text, however a spreadsheet saved them."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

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
_WORKBOOK_ERRORS = (LookupError, OSError, SyntaxError, TypeError, ValueError, zipfile.BadZipFile)


def read_grids(path: Path) -> Iterator[Grid]:
    """Each way to read the file: a workbook's sheets, or a text split by each separator."""
    content = limits.read_limited(path, limits.MAX_TABLE_BYTES)
    if content.startswith(ZIP_MARKS):
        yield from _sheets(content)
        return
    text = "" if content.startswith(_OLD_EXCEL_MARK) else decode(content).rstrip("\x1a\0")
    if content.startswith((_OLD_EXCEL_MARK, b"%PDF")) or "\0" in text:
        raise InputError("sheet.unknown_format")
    if not text.strip():
        raise InputError("sheet.empty")
    for separator in ";\t,|":
        yield _split(text, separator)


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
            yield [_unguarded(tidy(cell)) for cell in cells[:_MOST_COLUMNS]]
    except csv.Error as error:
        raise InputError("sheet.open_quote", row=row + 1) from error


def _unguarded(cell: str) -> str:
    """Undo the two ways in which exports keep a spreadsheet from interpreting a cell."""
    if formula := re.fullmatch(r'="(.*)"', cell):
        return formula[1]
    return cell[1:] if re.match(r"'[-+=@]", cell) else cell


def _sheets(content: bytes) -> Iterator[Grid]:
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
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # Some programs declare a size that is too small.
            yield _texts(sheet.iter_rows(values_only=True))


def _texts(rows: Iterable[tuple[object, ...]]) -> Grid:
    try:
        for row in islice(rows, _SHEET_ROWS):
            yield [_text(value) for value in row[:_MOST_COLUMNS]]
    except _WORKBOOK_ERRORS as error:
        raise InputError("sheet.damaged") from error


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.time):
        return f"{value:%H:%M}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "minutes")
    return "" if value is None else tidy(str(value))
