"""What an import read from a table, and each column, row and sheet that it did not."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, Self, TypeVar

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs.complaints import shown

T = TypeVar("T")


@dataclass(frozen=True)
class ColumnUse:
    """A column, numbered from 1. `field` is None where it was not read."""

    number: int
    heading: str
    field: str | None
    filled: int
    samples: tuple[str, ...]


@dataclass(frozen=True)
class Account:
    """`skipped` maps the code of each reason to its rows, numbered as a spreadsheet does."""

    fields: tuple[str, ...]
    sheet: str
    sheets: tuple[str, ...]
    header_row: int
    columns: tuple[ColumnUse, ...]
    rows_read: int = 0
    skipped: dict[str, list[int]] = field(default_factory=dict)
    remarks: tuple[Notice, ...] = ()

    @property
    def summary(self) -> Notice:
        """How many rows were read, and from which columns."""
        read = (f"{shown(c.heading) or c.number} → {c.field}" for c in self.columns if c.field)
        return Notice("sheet.read", {"count": self.rows_read, "columns": ", ".join(read)})

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Empty only if every value in the file was read."""
        return (*self._ignored(), *self.remarks)

    def _ignored(self) -> Iterator[Notice]:
        for column in self.columns:
            if column.filled and not column.field:
                name = shown(column.heading) or str(column.number)
                yield Notice("sheet.column_ignored", {"column": name, "value": column.samples[0]})
        for code, rows in self.skipped.items():
            yield Notice(code, {"rows": _ranges(rows)})
        for name in self.sheets:
            if name != self.sheet:
                yield Notice("sheet.sheet_ignored", {"sheet": name, "read": self.sheet})


@dataclass(frozen=True)
class Imported(Generic[T]):
    """A table's items. With a `problem` there are none, but the account still shows its columns."""

    items: tuple[T, ...]
    account: Account
    problem: Notice | None = None

    def accepted(self) -> tuple[T, ...]:
        """The items. Raises the problem as an InputError, if there is one."""
        if self.problem:
            raise InputError(self.problem.code, **self.problem.values)
        return self.items

    def remarking(self, notices: Iterable[Notice]) -> Self:
        """With more notices in its account."""
        remarks = (*self.account.remarks, *notices)
        return replace(self, account=replace(self.account, remarks=remarks))


def _ranges(rows: Sequence[int]) -> str:
    """Each run of rows by its first and last."""
    runs: list[list[int]] = []
    for row in sorted(rows):
        if runs and row == runs[-1][-1] + 1:
            runs[-1][1:] = [row]
        else:
            runs.append([row])
    return ", ".join("–".join(map(str, run)) for run in runs)
