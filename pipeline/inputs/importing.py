"""Turns a table's rows into items, and accounts for everything else in the file."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple, TypeVar

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs import limits
from pipeline.inputs.account import Account, ColumnUse, Imported
from pipeline.inputs.cells import Sheet, Spread, read_sheets
from pipeline.inputs.columns import IGNORE, Choices, Layout, is_remark, plain
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold
from pipeline.inputs.rows import LeftOut, Row

T = TypeVar("T")
Line = tuple[int, list[str]]

_ROWS_ABOVE_HEADINGS = 30
_SAMPLES = 3
_BLANKS = {"", "-", "–", "—", "n/a", "null", "nan", "\\n"}
_TOTALS = {"total", "totals", "totales", "subtotal", "grandtotal", "totalgeneral"}
_SUMS = {"sum", "suma"}
"""Also people's names."""
_FORMULA_FAULT = re.compile(r"#(N/[AD]|[¡¿]?[A-Z]+(/0)?[!?])")


class _Header(NamedTuple):
    sheet: Sheet
    line: int
    cells: list[str]


def import_table(
    source: Path | Sequence[Sheet],
    layout: Layout,
    convert: Callable[[Row], T],
    choices: Choices | None = None,
    most_rows: int | None = None,
) -> Imported[T]:
    """Read a CSV or XLSX file, or sheets made by `cells.records_sheet`.

    `convert` raises LeftOut to skip a row, or InputError to refuse the table. Only a file that
    holds no table raises here: other faults become the `problem`, so that a preview can be shown.
    """
    choices = choices or Choices()
    sheets = read_sheets(source) if isinstance(source, Path) else source
    header = _best_header(sheets, layout, choices)
    above, body = _lines(header, most_rows or limits.MAX_TABLE_ROWS)
    width = max(len(cells) for _, cells in [(0, header.cells), *body])
    headings = header.cells + [""] * (width - len(header.cells))
    keys = layout.assign(headings, choices)
    account = Account(
        fields=tuple(layout.columns),
        sheet=header.sheet.name,
        sheets=tuple(s.name for s in sheets if s.name and next(_filled(s), None)),
        header_row=header.line,
        columns=tuple(_uses(headings, keys, body)),
    )
    try:
        _check_choices(headings, choices)
        if not any(keys):
            raise InputError("sheet.no_headings", columns=", ".join(layout.columns))
        layout.check(headings, keys, [column.filled for column in account.columns], header.line)
        items, skipped = _items(body, header, headings, keys, convert)
    except InputError as error:
        return Imported((), account, error.notice)
    skipped = ({"sheet.rows_above": above} if above else {}) | skipped
    remarks = tuple(
        Notice("sheet.heading_qualified", {"column": shown(column.heading), "field": column.field})
        for column in account.columns
        if column.field and layout.qualified(column.heading)
    )
    account = replace(account, rows_read=len(items), skipped=skipped, remarks=remarks)
    return Imported(tuple(items), account)


def _filled(sheet: Sheet) -> Iterator[Line]:
    return ((line, cells) for line, cells in enumerate(sheet.rows(), 1) if any(cells))


def _best_header(sheets: Sequence[Sheet], layout: Layout, choices: Choices) -> _Header:
    """The row that names most fields. Failing that, the first of the widest."""
    if choices.sheet:
        names = ", ".join(filter(None, (sheet.name for sheet in sheets))) or "-"
        sheets = [sheet for sheet in sheets if fold(sheet.name) == fold(choices.sheet)]
        if not sheets:
            raise InputError("sheet.no_such_sheet", sheet=shown(choices.sheet), sheets=names)
    # A column's number says nothing of which row holds the headings.
    named = Choices(columns={h: key for h, key in choices.columns.items() if not h.isdigit()})

    def fit(header: _Header) -> tuple[bool, int, int, int]:
        keys = set(layout.assign(header.cells, named)) - {None}
        groups = sum(not keys.isdisjoint(group) for group in layout.needed)
        width = 0 if keys else sum(map(bool, header.cells))
        return not header.sheet.is_hidden, groups, len(keys), width

    headers = [header for sheet in sheets for header in _possible_headers(sheet, choices)]
    if not headers:
        raise InputError("sheet.no_headings", columns=", ".join(layout.columns))
    best = max(headers, key=fit)
    return best._replace(line=0, cells=[]) if choices.header_row == 0 else best


def _possible_headers(sheet: Sheet, choices: Choices) -> Iterator[_Header]:
    try:
        for line, cells in islice(_filled(sheet), _ROWS_ABOVE_HEADINGS + 1):
            if choices.header_row in (None, 0, line):
                yield _Header(sheet, line, ["" if isinstance(c, Spread) else c for c in cells])
    except InputError as error:
        # Under the wrong separator quotes need not pair up. Under the right one, _lines objects.
        if error.notice.code != "sheet.open_quote":
            raise


def _lines(header: _Header, most: int) -> tuple[list[int], list[Line]]:
    """The numbers of the rows above the headings, and the rows below them."""
    above, body = [], []
    for line, cells in _filled(header.sheet):
        if line < header.line and not cells[0].startswith("sep="):
            above.append(line)
        elif line > header.line:
            body.append((line, cells))
            if len(body) > most:
                raise InputError("sheet.too_many_rows", limit=most)
    return above, body


def _uses(
    headings: Sequence[str], keys: Sequence[str | None], body: Iterable[Line]
) -> Iterator[ColumnUse]:
    columns = list(zip_longest(*(cells for _, cells in body), fillvalue=""))
    for index, (heading, key) in enumerate(zip(headings, keys, strict=True)):
        cells = columns[index] if index < len(columns) else ()
        values = [c for c in cells if c.lower() not in _BLANKS and not isinstance(c, Spread)]
        samples = tuple(map(shown, islice(dict.fromkeys(values), _SAMPLES)))
        yield ColumnUse(index + 1, heading, None if key == IGNORE else key, len(values), samples)


def _check_choices(headings: Sequence[str], choices: Choices) -> None:
    present = {*map(fold, headings), *(str(n + 1) for n in range(len(headings)))}
    for name in choices.columns:
        if fold(name) not in present:
            found = ", ".join(shown(heading) or str(n) for n, heading in enumerate(headings, 1))
            raise InputError("sheet.no_such_column", column=shown(name), columns=found)


def _items(
    body: Sequence[Line],
    header: _Header,
    headings: Sequence[str],
    keys: Sequence[str | None],
    convert: Callable[[Row], T],
) -> tuple[list[T], dict[str, list[int]]]:
    names = [heading or str(number) for number, heading in enumerate(headings, 1)]
    read = {key: name for key, name in zip(keys, names, strict=True) if key and key != IGNORE}
    # Programs save row numbers under an empty first heading.
    unexplained = [i for i, key in enumerate(keys) if not key and not is_remark(headings[i])]
    if body and not headings[0] and all(cells[0].isdigit() for _, cells in body):
        unexplained = [index for index in unexplained if index]
    items: list[T] = []
    skipped: dict[str, list[int]] = defaultdict(list)
    for line, cells in body:
        given = {index: cell for index, cell in enumerate(cells) if cell.lower() not in _BLANKS}
        values = {key: cell for i, cell in given.items() if (key := keys[i]) and key in read}
        row = Row(line, values, read, {names[i]: given[i] for i in unexplained if i in given})
        # An unquoted decimal comma in a comma-separated file would lose its decimals silently.
        if header.line and any(
            not keys[i] and cell.isdigit() for i, cell in given.items() if i >= len(header.cells)
        ):
            raise InputError("sheet.extra_cells", row=line)
        try:
            items.append(_item(row, cells, convert))
        except LeftOut as reason:
            skipped[reason.code].append(line)
    if not body:
        raise InputError("sheet.no_rows")
    return items, dict(skipped)


def _item(row: Row, cells: Sequence[str], convert: Callable[[Row], T]) -> T:
    """A row that only looks like a comment or a total is read, if it holds valid data."""
    own = [cell for cell in cells if cell and not isinstance(cell, Spread)] or [""]
    is_banner = len(own) == 1 and len(row.cells) > 1
    is_marked = own[0].startswith(("# ", "//")) or plain(own[0]) in _TOTALS
    if row.cells == row.headings or is_banner or not any(map(str.isalnum, "".join(own))):
        raise LeftOut("sheet.rows_remarks")
    if is_marked and own[0] in row.cells.values():
        raise LeftOut("sheet.rows_remarks")
    if not row.cells:
        raise LeftOut("sheet.rows_unread")
    try:
        for column, cell in row.cells.items():
            if _FORMULA_FAULT.fullmatch(cell):
                raise row.error("sheet.formula", column)
        return convert(row)
    except InputError:
        if is_marked or (own[0].startswith("#") and len(own) == 1) or plain(own[0]) in _SUMS:
            raise LeftOut("sheet.rows_remarks") from None
        raise
