"""The options that say how tables are read, and the account that each table gets."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias, TypeVar

import typer

from app.cli.output import language, tell, words
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice

if TYPE_CHECKING:
    from pipeline.inputs.account import Imported
    from pipeline.inputs.columns import Choices
    from pipeline.schedule.entries import Entry

T = TypeVar("T")

ColumnOptions: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADING=FIELD",
        help="What a table's column, by heading or number, holds; or ignore. Repeatable. "
        "With several tables, put FILE: in front.",
    ),
]
SheetOptions: TypeAlias = Annotated[
    list[str] | None, typer.Option("--sheet", metavar="NAME", help="The workbook's sheet to read.")
]
HeaderOptions: TypeAlias = Annotated[
    list[str] | None,
    typer.Option("--header-row", metavar="N", help="The table's row of headings, or 0 for none."),
]


@dataclass
class TableReading:
    """One command's table options. `notices` gathers what its tables' imports ignored."""

    columns: Sequence[str] | None = None
    sheets: Sequence[str] | None = None
    header_rows: Sequence[str] | None = None
    notices: list[Notice] = field(default_factory=list)
    schedules: dict[Path, list["Entry"]] = field(default_factory=dict)
    """Read, and waiting for the map."""

    def choices(self, path: Path, among: Sequence[Path] = ()) -> "Choices":
        """The options for `path`. Where `among` has other tables, each must name its file."""
        from pipeline.inputs.columns import Choices

        pairs = _own(self.columns, path, among)
        sheets, rows = _own(self.sheets, path, among), _own(self.header_rows, path, among)
        for given in (*(p for p in pairs if "=" not in p), *(r for r in rows if not r.isdecimal())):
            raise InputError("sheet.bad_choice", given=given)
        return Choices(
            columns={h.strip(): key.strip() for h, _, key in (p.rpartition("=") for p in pairs)},
            sheet=sheets[-1] if sheets else None,
            header_row=int(rows[-1]) if rows else None,
        )

    def accept(self, path: Path, table: "Imported[T]") -> tuple[T, ...]:
        """The table's items, once its account is on standard error."""
        items = table.accepted()
        tell(f"{path.name}: {table.account.summary.text(language())}")
        for notice in table.account.notices:
            tell(words("cli.warning", text=f"{path.name}: {notice.text(language())}"))
        self.notices += table.account.notices
        return items


def _own(options: Sequence[str] | None, path: Path, among: Sequence[Path]) -> list[str]:
    own = []
    for option in options or ():
        named = [
            (file, option.removeprefix(prefix))
            for file in (path, *among)
            for prefix in (f"{file}:", f"{file.name}:")
            if option.startswith(prefix)
        ]
        if not named and len(set(among)) > 1:
            raise InputError("sheet.which_table", given=option)
        if not named or named[0][0] == path:
            own.append(named[0][1] if named else option)
    return own
