"""When a row is swept, from whichever of its cells say so."""

import re
from collections.abc import Iterator
from typing import get_args

from pipeline.inputs.dates import without_date
from pipeline.inputs.names import fold
from pipeline.inputs.rows import Row
from pipeline.model.calendar import Frequency
from pipeline.model.timing_words import frequency_in
from pipeline.schedule import columns
from pipeline.schedule.entries import Unplaceable
from pipeline.schedule.words import MONTHS, words_in

_YES = {"y", "yes", "t", "true", "1", "-1", "x", "si", "sí", "s", "✓", "✔", "verdadero"}
_NO = {"n", "no", "f", "false", "0", "falso"}
_NTH = ("1st", "2nd", "3rd", "4th", "5th")


def is_ticked(row: Row, field: str, *, blank: bool = False) -> bool:
    cell = (row.text(field) or "").lower()
    if cell and cell not in _YES | _NO:
        raise row.error("schedule.not_yes_or_no", field)
    return cell in _YES if cell else blank


def frequency_of(row: Row) -> Frequency | None:
    """Where the row says how often, and not on which days."""
    given = [field for field in ("frequency", *columns.TIME_FIELDS) if row.text(field)]
    if len(given) != 1 or hours_of(row):
        return None
    words = frequency_in(row.text(given[0]))
    named = (f for f in get_args(Frequency) if f == fold(words))
    return next((f for f in named if given == ["frequency"] or f != "daily"), None)


def hours_of(row: Row) -> str:
    ends = [without_date(row.text(field) or "") for field in ("start_time", "end_time")]
    # A workbook keeps a time as a share of the day, which shows where the cell has no format.
    minutes = [round(float(end) * 1440) if re.fullmatch(r"0\.\d+", end) else None for end in ends]
    clocks = [f"{m // 60:02}:{m % 60:02}" if m else e for m, e in zip(minutes, ends, strict=True)]
    return row.text("hours") or ("-".join(clocks) if any(clocks) else "")


def phrases_of(row: Row) -> Iterator[tuple[str | None, str]]:
    """The row's cells, put together as the phrases that a sign would show, with their sides."""
    weeks, hours, months = _weeks(row), hours_of(row), row.text("months") or ""
    if months.isdigit() and 1 <= int(months) <= len(MONTHS):
        months = MONTHS[int(months) - 1] + " only"
    own: list[tuple[str | None, str | None, str]] = [
        (None, row.text(field), hours) for field in ("days", "schedule", "more_schedule")
    ]
    if row.text("days") and (text := row.text("schedule")):
        own[:2] = [(None, text if _has_days(text) else f"{text} {row.text('days')}", hours)]
    own += [
        (side, row.text(f"{side}_days"), row.text(f"{side}_hours") or hours)
        for side in columns.SIDES_WITH_COLUMNS
    ]
    ticked = ["daily"] if is_ticked(row, "every_day") else []
    for day in columns.DAY_FIELDS:
        if "-" in (cell := row.text(day) or "")[1:]:
            own.append((None, day, cell))
        elif is_ticked(row, day):
            ticked.append(day)
    if ticked or not any(days for _, days, _ in own):
        own.append((None, " ".join(ticked) or row.text("frequency"), hours))
    for side, days, clocks in own:
        if days:
            is_bare = days != row.text("frequency") or not weeks
            yield (
                side,
                ", ".join(filter(None, (months, f"{weeks * is_bare} {days}".strip(), clocks))),
            )


def _has_days(text: str) -> bool:
    return any(word.kind == "days" for word in words_in(text))


def _weeks(row: Row) -> str:
    if any(field in row.headings for field in columns.WEEK_FIELDS):
        ticked = [is_ticked(row, field) for field in columns.WEEK_FIELDS]
        if not any(ticked) and any(map(row.text, columns.WEEK_FIELDS)):
            if is_ticked(row, "every_day"):
                return ""
            raise Unplaceable("schedule.no_week")
        return " ".join(nth for nth, is_on in zip(_NTH, ticked, strict=True) if is_on)
    weeks = row.text("weeks") or row.text("frequency") or ""
    if frequency_in(weeks) in ("twice_a_week", "three_a_week") or fold(weeks) == "daily":
        return ""
    if fold(frequency_in(weeks)) == "monthly" and not re.search(r"\d", row.text("days") or "1"):
        raise Unplaceable("schedule.no_week")
    weeks = "every other" if frequency_in(weeks) == "fortnightly" else weeks
    return re.sub(r"\b[1-5]\b", lambda digit: _NTH[int(digit[0]) - 1], weeks)
