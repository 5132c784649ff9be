"""Reads any table by its headings, wherever they stand and however they are spelt."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.cells import Grid, read_grids
from pipeline.inputs.complaints import complaint, shown
from pipeline.inputs.names import fold, nearest

Columns = Mapping[str, Sequence[str]]
"""Each column's key, with the other headings that it goes by."""
T = TypeVar("T")
Model = TypeVar("Model", bound=BaseModel)

_ROWS_ABOVE_HEADINGS = 30
_NUMBER = re.compile(r"([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?) ?(%?)")
_BLANKS = {"-", "–", "—", "n/a", "null"}
_TOTALS = {"total", "totals", "totales", "grandtotal", "totalgeneral", "sum", "suma"}


@dataclass(frozen=True)
class Row:
    """One line of a table. Its readers give None for an empty cell, and name a bad one."""

    line: int
    cells: Mapping[str, str]
    headings: Mapping[str, str]

    def text(self, column: str) -> str | None:
        return self.cells.get(column)

    def number(self, column: str) -> float | None:
        """A comma is a decimal mark, never one of thousands; 80% is 0.8."""
        if column not in self.cells:
            return None
        found = _NUMBER.fullmatch(fold(self.cells[column]).replace("−", "-").removeprefix("'"))
        if not found:
            raise self.error("sheet.not_a_number", column)
        return float(found[1].replace(",", ".")) / (100 if found[2] else 1)

    def choice(self, column: str, words: Mapping[T, Sequence[str]]) -> T | None:
        """The key of `words` that the cell spells, or gives another word for."""
        if column not in self.cells:
            return None
        meanings = {_key(word): key for key in words for word in (str(key), *words[key])}
        if _key(self.cells[column]) not in meanings:
            raise self.error("sheet.not_a_choice", column, choices=", ".join(map(str, words)))
        return meanings[_key(self.cells[column])]

    def build(self, model: type[Model], **values: object) -> Model:
        """Validate the values that are not None. Each is named after its column."""
        try:
            return model.model_validate({k: v for k, v in values.items() if v is not None})
        except ValidationError as failure:
            error = failure.errors()[0]
            column = str(next(iter(error["loc"]), ""))
            notice = complaint(self.headings.get(column, column), error)
            code = {"setting.at_least": "sheet.too_low", "setting.at_most": "sheet.too_high"}
            if notice.code in code:
                raise self.error(code[notice.code], column, limit=notice.values["limit"]) from None
            is_given = column in self.cells
            raise self.error("sheet.invalid" if is_given else "sheet.blank", column) from None

    def error(self, code: str, column: str, **values: str | float) -> InputError:
        """An error whose wording can use {row}, {column} and {value}."""
        heading, value = self.headings.get(column, column), shown(self.cells.get(column, ""))
        return InputError(code, row=self.line, column=heading, value=value, **values)


class _Header(NamedTuple):
    line: int
    cells: list[str]
    keys: list[str | None]


def read_table(path: Path, columns: Columns, needed: Sequence[Collection[str]]) -> list[Row]:
    """The rows of a CSV or XLSX file. The table must have a column from each group in `needed`."""
    known = {_key(heading): key for key in columns for heading in (key, *columns[key])}
    best, best_score = None, (0, 0)
    for reading, grid in enumerate(read_grids(path)):
        for header in _possible_headers(grid, known):
            groups = sum(not set(group).isdisjoint(header.keys) for group in needed)
            if (score := (groups, len(set(header.keys) - {None}))) > best_score:
                best, best_score = (reading, header), score
    if best is None:
        raise InputError("sheet.no_headings", columns=", ".join(columns))
    reading, header = best
    _check_headings(header, known, needed)
    rows = list(_rows(next(islice(read_grids(path), reading, None)), header))
    if not rows:
        raise InputError("sheet.no_rows")
    return rows


def _key(text: str) -> str:
    """Without case, accents, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[][^(\[]*[)\]]", "", fold(text[:200])))


def _possible_headers(grid: Grid, known: Mapping[str, str]) -> Iterator[_Header]:
    filled = ((line, cells) for line, cells in enumerate(grid, 1) if any(cells))
    try:
        for line, cells in islice(filled, _ROWS_ABOVE_HEADINGS + 1):
            yield _Header(line, cells, [known.get(_key(cell)) for cell in cells])
    except InputError as error:
        # Under the wrong separator quotes need not pair up. Under the right one, _rows objects.
        if error.notice.code != "sheet.open_quote":
            raise


def _check_headings(
    header: _Header, known: Mapping[str, str], needed: Sequence[Collection[str]]
) -> None:
    """Other columns are ignored, unless one looks like a slip for a column that is absent."""
    absent = [heading for heading, key in known.items() if key not in header.keys]
    for index, (cell, key) in enumerate(zip(header.cells, header.keys, strict=True)):
        if key and key in header.keys[:index]:
            first = header.cells[header.keys.index(key)]
            raise InputError("sheet.column_twice", first=first, second=cell)
        if not key and (match := nearest(_key(cell), absent, cutoff=0.85)):
            raise InputError("sheet.misspelt_column", column=shown(cell), nearest=known[match])
    for group in needed:
        if set(group).isdisjoint(header.keys):
            raise InputError("sheet.missing_column", columns=" / ".join(group), row=header.line)


def _rows(grid: Grid, header: _Header) -> Iterator[Row]:
    headings = {key: cell for key, cell in zip(header.keys, header.cells, strict=True) if key}
    count = 0
    for line, cells in islice(enumerate(grid, 1), header.line, None):
        pairs = zip(header.keys, cells, strict=False)
        filled = {key: c for key, c in pairs if key and c and c.lower() not in _BLANKS}
        if not filled or filled == headings or _is_remark(cells):
            continue
        # An unquoted decimal comma in a comma-separated file would lose its decimals silently.
        if any(cell.isdigit() for cell in cells[len(header.cells) :]):
            raise InputError("sheet.extra_cells", row=line)
        if (count := count + 1) > limits.MAX_TABLE_ROWS:
            raise InputError("sheet.too_many_rows", limit=limits.MAX_TABLE_ROWS)
        yield Row(line, filled, headings)


def _is_remark(cells: Sequence[str]) -> bool:
    """A comment, a ruled line or a row of totals."""
    first = next(filter(None, cells))
    is_ruled = not any(map(str.isalnum, "".join(cells)))
    return is_ruled or first.startswith("# ") or _key(first) in _TOTALS
