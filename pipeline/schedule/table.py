"""Reads a schedule's rows as entries. A row that cannot be read is kept, with its fault."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import get_args

import shapely

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs.account import Account, Imported
from pipeline.inputs.columns import IGNORE, Choices, words_of
from pipeline.inputs.complaints import shown
from pipeline.inputs.dates import cell_dates, without_date
from pipeline.inputs.importing import import_table
from pipeline.inputs.names import fold
from pipeline.inputs.rows import Row
from pipeline.inputs.tables import SERVICES, import_rules
from pipeline.model.calendar import Frequency
from pipeline.model.settings import Rule
from pipeline.model.timing_words import frequency_in
from pipeline.schedule import columns
from pipeline.schedule.entries import Entry, Place, Unplaceable
from pipeline.schedule.phrases import Sign, clock_range, read_phrase
from pipeline.schedule.sources import Source, open_schedule
from pipeline.schedule.street_names import parse_name
from pipeline.schedule.words import MONTHS, side_in, words_in

_YES = {"y", "yes", "t", "true", "1", "-1", "x", "si", "sí", "s", "✓", "✔", "verdadero"}
_NO = {"n", "no", "f", "false", "0", "falso"}
_METRES = {"miles": 1609.344, "km": 1000, "ft": 0.3048, "feet": 0.3048, "m": 1, "metres": 1,
           "meters": 1, "metros": 1}  # fmt: skip
_BETWEEN = (r" +[-–—] +", r" (?:to|hasta) ", r" (?:and|&|y|a) |/", "-")
_ROWS_NAMED = 12
_NTH = ("1st", "2nd", "3rd", "4th", "5th")


class _ShortAccount(Account):
    """Published tables have many columns that do not matter, so one notice names them all."""

    @property
    def notices(self) -> tuple[Notice, ...]:
        each = super().notices
        ignored = [n for n in each if n.code == "sheet.column_ignored"]
        names = ", ".join(str(notice.values["column"]) for notice in ignored)
        joined = (Notice("schedule.columns_ignored", {"columns": names}),) * bool(ignored)
        return (*joined, *(notice for notice in each if notice not in ignored))


def import_schedule(path: Path, choices: Choices | None = None) -> Imported[tuple[Entry, ...]]:
    """Each row's entries: one for each side that it names. No map is needed yet."""
    return _imported(open_schedule(path), choices or Choices())


def is_schedule(path: Path, choices: Choices | None = None) -> bool:
    """False for a plain table of rules, and for a file that is neither: its reader says why."""
    try:
        source = open_schedule(path)
        if not source.is_table:
            return True
        fields = {
            column.field for column in _imported(source, choices or Choices()).account.columns
        }
        if import_rules(path, choices).problem is None:
            return not fields.isdisjoint({"days", *columns.DAY_FIELDS, *columns.SIDE_FIELDS})
    except InputError as error:
        return (
            error.notice.code.startswith("zonefile.") or error.notice.code == "schedule.no_cleaning"
        )
    return not fields.isdisjoint(columns.TIME_FIELDS) or fields >= {"from_street", "to_street"}


def unread_rows(rows: Sequence[Sequence[Entry]]) -> list[Notice]:
    """Those whose times cannot be read, and the first one's reason. Many mean a wrong column."""
    lines = list(dict.fromkeys(entry.row for row in rows for entry in row if entry.fault))
    names = ", ".join(map(str, lines[:_ROWS_NAMED])) + "…" * (len(lines) > _ROWS_NAMED)
    first = next((entry.fault for row in rows for entry in row if entry.fault), None)
    return (
        [Notice("schedule.rows_unread", {"count": len(lines), "names": names}), first]
        if first
        else []
    )


def _imported(source: Source, choices: Choices) -> Imported[tuple[Entry, ...]]:
    layout = columns.layout(has_geometry=bool(source.geometries))
    if not source.is_table:
        choices = choices.model_copy(update={"header_row": 1})
    rows = import_table(source.sheets, layout, lambda row: row, choices)
    guessed = list(columns.guesses(rows.account.columns, choices))
    more = {str(column.number): field for column, field in guessed}
    choices = choices.model_copy(update={"columns": more | choices.columns})
    if guessed:
        rows = import_table(source.sheets, layout, lambda row: row, choices)
    read = partial(_entries, geometries=source.geometries, day_first=_is_day_first(rows.items))
    return Imported(
        tuple(map(read, rows.items)), _ShortAccount(**vars(rows.account)), rows.problem
    ).remarking(
        Notice("schedule.column_guessed", {"column": shown(c.heading) or c.number, "field": field})
        for c, field in guessed
        if field != IGNORE
    )


def _entries(
    row: Row, geometries: Mapping[int, shapely.Geometry], day_first: bool | None
) -> tuple[Entry, ...]:
    entry = Entry(row.line, _place(row, geometries), route=(row.text("route") or "")[:200] or None)
    try:
        entry = replace(
            entry,
            service=row.choice("service", SERVICES),
            effort=_effort(row),
            is_seasonal=not (row.text("months") or _is_ticked(row, "year_round", blank=True)),
        )
        if row.text("date"):
            return (_on_side(entry, _dated(row, day_first)),)
        if frequency := _frequency(row):
            return (replace(entry, frequency=frequency),)
        phrases = list(_phrases(row))
    except (Unplaceable, InputError) as error:
        return (replace(entry, fault=error.notice),)
    if not phrases:
        return (replace(entry, fault=None if entry.service else Notice("schedule.no_day")),)
    entries = []
    for side, phrase in phrases:
        try:
            signs = [replace(sign, side=sign.side or side) for sign in read_phrase(phrase)]
            entries += [_on_side(entry, sign) for sign in signs]
        except Unplaceable as error:
            entries.append(replace(_on_side(entry, Sign(side, ())), fault=error.notice))
    return tuple(entries)


def _on_side(entry: Entry, sign: Sign) -> Entry:
    place = replace(entry.place, side=sign.side, line_side=None) if sign.side else entry.place
    fault = None if sign.whens else Notice("schedule.no_day")
    return replace(entry, place=place, whens=sign.whens, doubts=sign.doubts, fault=fault)


def _place(row: Row, geometries: Mapping[int, shapely.Geometry]) -> Place:
    side, line_side = row.text("side"), side_in(row.text("line_side") or "")
    metres = None
    if not _METRES.keys().isdisjoint(words_of(row.headings.get("length", ""))):
        with suppress(InputError):
            metres = row.number("length", _METRES)
    return Place(
        street=_street(row),
        ends=_ends(row),
        side=side and (side_in(side) or side),
        line_side=line_side,
        geometry=geometries.get(row.line) or _drawn(row.text("geometry")),
        district=row.text("district"),
        numbers=row.text("numbers"),
        metres=metres if metres and metres > 0 else None,
    )


def _street(row: Row) -> str | None:
    """GIS tables often keep a name's direction and type in columns of their own."""
    if not (name := row.text("street")):
        return None
    direction = None if parse_name(name).direction else row.text("street_direction")
    kind = None if parse_name(name).kind else row.text("street_type")
    return " ".join(filter(None, (direction, name, kind)))


def _drawn(wkt: str | None) -> shapely.Geometry | None:
    """Text names no coordinate system, so only degrees will do."""
    geometry = shapely.from_wkt(wkt, on_invalid="ignore") if wkt else None
    if not geometry or not (abs(shapely.get_coordinates(geometry)) <= (180, 90)).all():
        return None
    return shapely.force_2d(geometry)


def _ends(row: Row) -> tuple[str, ...]:
    if row.text("from_street") or row.text("to_street"):
        return row.text("from_street") or row.text("limits") or "", row.text("to_street") or ""
    limits = re.sub(r"(?i)^(between|from|entre|desde|de) ", "", row.text("limits") or "")
    for mark in _BETWEEN:
        if len(ends := re.split(mark, limits, flags=re.IGNORECASE)) == 2:
            return tuple(end.strip() for end in ends)
    return (limits, "") if limits else ()


def _is_ticked(row: Row, field: str, *, blank: bool = False) -> bool:
    cell = (row.text(field) or "").lower()
    if cell and cell not in _YES | _NO:
        raise row.error("schedule.not_yes_or_no", field)
    return cell in _YES if cell else blank


def _effort(row: Row) -> float | None:
    effort = row.number("effort")
    return None if effort is None else row.build(Rule, street="-", effort=effort).effort


def _frequency(row: Row) -> Frequency | None:
    """Where the row says how often, and not on which days."""
    given = [field for field in ("frequency", *columns.TIME_FIELDS) if row.text(field)]
    if len(given) != 1 or _hours(row):
        return None
    words = frequency_in(row.text(given[0]))
    named = (f for f in get_args(Frequency) if f == fold(words))
    return next((f for f in named if given == ["frequency"] or f != "daily"), None)


def _hours(row: Row) -> str:
    ends = [without_date(row.text(field) or "") for field in ("start_time", "end_time")]
    # A workbook keeps a time as a share of the day, which shows where the cell has no format.
    minutes = [round(float(end) * 1440) if re.fullmatch(r"0\.\d+", end) else None for end in ends]
    clocks = [f"{m // 60:02}:{m % 60:02}" if m else e for m, e in zip(minutes, ends, strict=True)]
    return row.text("hours") or ("-".join(clocks) if any(clocks) else "")


def _phrases(row: Row) -> Iterator[tuple[str | None, str]]:
    """The row's cells, put together as the phrases that a sign would show, with their sides."""
    weeks, hours, months = _weeks(row), _hours(row), row.text("months") or ""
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
    ticked = ["daily"] if _is_ticked(row, "every_day") else []
    for day in columns.DAY_FIELDS:
        if "-" in (cell := row.text(day) or "")[1:]:
            own.append((None, day, cell))
        elif _is_ticked(row, day):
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
        ticked = [_is_ticked(row, field) for field in columns.WEEK_FIELDS]
        if not any(ticked) and any(map(row.text, columns.WEEK_FIELDS)):
            if _is_ticked(row, "every_day"):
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


def _readings(row: Row) -> set[date]:
    try:
        return cell_dates(row, "date")
    except InputError:
        return set()


def _leads_with_day(row: Row, on: date) -> bool:
    return int(re.findall(r"\d+", row.text("date") or "")[0]) == on.day


def _is_day_first(rows: Sequence[Row]) -> bool | None:
    """How the table writes 01/02/2027, as its dates past the 12th show. None if they do not."""
    orders = {
        _leads_with_day(row, on)
        for row in rows
        if re.match(r"\d\d?[-/.]\d", row.text("date") or "")
        for on in _readings(row)
        if on.day > len(MONTHS)
    }
    return orders.pop() if len(orders) == 1 else None


def _dated(row: Row, day_first: bool | None) -> Sign:
    dates = _readings(row)
    if len(dates) > 1:
        dates = {on for on in dates if _leads_with_day(row, on) == day_first}
    rest = re.sub(r"^\d\d:\d\d(:\d\d)?[.\dz]*$", "", without_date(row.text("date") or ""))
    if len(dates) != 1 or rest or not 2000 <= min(dates).year < 2100:
        raise row.error("schedule.which_date", "date")
    on, windows = dates.pop(), [w.value for w in words_in(_hours(row)) if w.kind == "hours"]
    clocks = [clock_range(window) for window in windows or [None]]
    whens = (f"{on.year} {MONTHS[on.month - 1]} {on.day:02} {text}".strip() for text, _ in clocks)
    return Sign(None, tuple(whens), tuple(doubt for _, doubts in clocks for doubt in doubts))
