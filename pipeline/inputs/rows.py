"""One row of a table, whose cells are read by field and refused by row, heading and value."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from pipeline.core.errors import InputError
from pipeline.inputs.columns import MINUTES_PER_UNIT, plain, words_of
from pipeline.inputs.complaints import complaint, shown
from pipeline.inputs.names import fold

T = TypeVar("T")
Model = TypeVar("Model", bound=BaseModel)

_NUMBER = re.compile(r"([-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,2})?) ?(%?)")
_LARGEST_FACTOR = 5
_UNITS = {*MINUTES_PER_UNIT, "km", "kmh", "kph", "mph", "ft", "day", "days", "dia", "dias", "rad"}


class LeftOut(Exception):
    """Skips a row. `code` words the reason, and takes the numbers of such rows as {rows}."""

    def __init__(self, code: str) -> None:
        super().__init__(code)
        self.code = code


@dataclass(frozen=True)
class Row:
    """One line of a table. Its readers give None for an empty cell, and name a bad one.

    `unread` has, by heading, the cells of columns that nobody has explained.
    """

    line: int
    cells: Mapping[str, str]
    headings: Mapping[str, str]
    unread: Mapping[str, str] = field(default_factory=dict)

    def text(self, column: str) -> str | None:
        return self.cells.get(column)

    def number(self, column: str, units: Mapping[str, float] | None = None) -> float | None:
        """A comma is a decimal mark, never one of thousands; 80% is 0.8.

        A unit in the heading is converted by its factor in `units`, and refused if it has none.
        """
        if column not in self.cells:
            return None
        found = _NUMBER.fullmatch(fold(self.cells[column]).replace("−", "-").removeprefix("'"))
        if not found:
            raise self.error("sheet.not_a_number", column)
        number = float(found[1].replace(",", "."))
        heading, units = self.headings.get(column, ""), units or {}
        named = [word for word in words_of(heading) if word in _UNITS or word in units]
        if any(word not in units for word in named):
            raise self.error("sheet.unknown_unit", column)
        # A workbook keeps 90% as 0.9, whatever its heading says.
        is_percent = found[2] or ("%" in heading and number > _LARGEST_FACTOR)
        return number / (100 if is_percent else 1) * (units[named[-1]] if named else 1)

    def choice(self, column: str, words: Mapping[T, Sequence[str]]) -> T | None:
        """The key of `words` that the cell spells, or gives another word for."""
        if column not in self.cells:
            return None
        meanings = {plain(word): key for key in words for word in (str(key), *words[key])}
        if plain(self.cells[column]) not in meanings:
            raise self.error("sheet.not_a_choice", column, choices=", ".join(map(str, words)))
        return meanings[plain(self.cells[column])]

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
