"""Dates as spreadsheets write them, in English and Spanish, alone or before a time."""

import datetime
import re
from contextlib import suppress

from pipeline.inputs.names import fold
from pipeline.inputs.rows import Row

_MONTHS = ("jan|ene", "feb", "mar", "apr|abr", "may", "jun", "jul", "aug|ago", "sep|set", "oct",
           "nov", "dec|dic")  # fmt: skip
_END = r"(?:,? |t|$)"
_NUMERIC = re.compile(rf"(\d{{1,4}})([-/.])(\d\d?)\2(\d{{4}}|\d\d?){_END}", re.ASCII)
_DAY, _MONTH = r"(?P<day>\d\d?)", rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_GAP, _YEAR = r"(?: de |,? |[-/])", r"(?P<year>\d{4}|\d\d)"
_WORDED = (
    re.compile(f"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}{_END}", re.ASCII),
    re.compile(f"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}{_END}", re.ASCII),
)


def cell_dates(row: Row, column: str) -> set[datetime.date]:
    """What the cell's date may mean: 01/02/2027 has two readings, and a bare time none."""
    text = row.text(column) or ""
    readings = set(dates_in(text))
    if _leading_date(fold(text)) and not readings:
        raise row.error("sheet.not_a_date", column)
    return readings


def dates_in(text: str) -> tuple[datetime.date, ...]:
    """The readings of the date with which a text starts: day first, then month first."""
    found, readings = _leading_date(fold(text)), []
    for year, month, day in _orders(found) if found else ():
        with suppress(ValueError):
            readings.append(datetime.date(year if year > 99 else 2000 + year, month, day))
    return tuple(dict.fromkeys(readings))


def without_date(text: str) -> str:
    """What follows the date, if there is one, in lower case."""
    found = _leading_date(fold(text))
    return fold(text)[found.end() if found else 0 :]


def _leading_date(text: str) -> re.Match[str] | None:
    return next(filter(None, (form.match(text) for form in (_NUMERIC, *_WORDED))), None)


def _orders(found: re.Match[str]) -> list[tuple[int, int, int]]:
    if found.re is not _NUMERIC:
        month = next(n for n, names in enumerate(_MONTHS, 1) if found["month"] in names.split("|"))
        return [(int(found["year"]), month, int(found["day"]))]
    a, b, c = int(found[1]), int(found[3]), int(found[4])
    return [(a, b, c)] if a > 99 else [(c, b, a), (c, a, b)]
