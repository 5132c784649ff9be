"""Schedules that list each date."""

import re
from collections.abc import Sequence
from datetime import date

from pipeline.core.errors import InputError
from pipeline.inputs.dates import cell_dates, without_date
from pipeline.inputs.rows import Row
from pipeline.schedule import columns
from pipeline.schedule.entries import Unplaceable
from pipeline.schedule.phrases import Sign, clock_range
from pipeline.schedule.row_times import hours_of
from pipeline.schedule.words import MONTHS, words_in


def _readings(row: Row) -> set[date]:
    try:
        return cell_dates(row, "date")
    except InputError:
        return set()


def _leads_with_day(row: Row, on: date) -> bool:
    return int(re.findall(r"\d+", row.text("date") or "")[0]) == on.day


def is_day_first(rows: Sequence[Row]) -> bool | None:
    """How the table writes 01/02/2027, as its dates past the 12th show. None if they do not."""
    orders = {
        _leads_with_day(row, on)
        for row in rows
        if re.match(r"\d\d?[-/.]\d", row.text("date") or "")
        for on in _readings(row)
        if on.day > len(MONTHS)
    }
    return orders.pop() if len(orders) == 1 else None


def dated_sign(row: Row, day_first: bool | None) -> Sign:
    dates = _readings(row)
    if len(dates) > 1:
        dates = {on for on in dates if _leads_with_day(row, on) == day_first}
    rest = re.sub(r"^\d\d:\d\d(:\d\d)?[.\dz]*$", "", without_date(row.text("date") or ""))
    if len(dates) != 1 or rest or not 2000 <= min(dates).year < 2100:
        raise row.error("schedule.which_date", "date")
    on, windows = dates.pop(), [w.value for w in words_in(hours_of(row)) if w.kind == "hours"]
    clocks = [clock_range(window) for window in windows or [None]]
    whens = (f"{on.year} {MONTHS[on.month - 1]} {on.day:02} {text}".strip() for text, _ in clocks)
    return Sign(None, tuple(whens), tuple(doubt for _, doubts in clocks for doubt in doubts))


def dates_are_of_records(rows: Sequence[Row]) -> bool:
    """Whether `date` is when a row was written, since the table names days that it is not on."""
    fields = [field for field in columns.TIME_FIELDS if field != "date"]
    both = [row for row in rows if row.text("date") and any(map(row.text, fields))]
    return 2 * sum(map(_falls_on_its_day, both)) < len(both)


def _falls_on_its_day(row: Row) -> bool:
    try:
        days = [word.value for word in words_in(row.text("days") or "") if word.kind == "days"]
    except Unplaceable:
        return False
    return any(days == [(on.weekday(),)] for on in _readings(row))
