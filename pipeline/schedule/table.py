"""Reads a schedule's rows as entries. A row that cannot be read is kept, with its fault."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import shapely

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs.account import Account, Imported
from pipeline.inputs.columns import IGNORE, Choices, words_of
from pipeline.inputs.complaints import shown
from pipeline.inputs.importing import import_table
from pipeline.inputs.rows import Row
from pipeline.inputs.tables import SERVICES, import_rules
from pipeline.model.settings import Rule
from pipeline.schedule import columns
from pipeline.schedule.entries import Entry, Place, Unplaceable
from pipeline.schedule.phrases import Sign, read_phrase
from pipeline.schedule.row_dates import dated_sign, dates_are_of_records, is_day_first
from pipeline.schedule.row_times import frequency_of, is_ticked, phrases_of
from pipeline.schedule.sources import Source, open_schedule
from pipeline.schedule.street_names import parse_name
from pipeline.schedule.words import side_in

_METRES = {"miles": 1609.344, "km": 1000, "ft": 0.3048, "feet": 0.3048, "m": 1, "metres": 1,
           "meters": 1, "metros": 1}  # fmt: skip
_BETWEEN = (r" +[-–—] +", r" (?:to|hasta) ", r" (?:and|&|y|a) |/", "-")
_ROWS_NAMED = 12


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
    if "date" not in choices.columns.values() and dates_are_of_records(rows.items):
        dated = {str(c.number): IGNORE for c in rows.account.columns if c.field == "date"}
        choices = choices.model_copy(update={"columns": dated | choices.columns})
        rows = import_table(source.sheets, layout, lambda row: row, choices)
    read = partial(_entries, geometries=source.geometries, day_first=is_day_first(rows.items))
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
            is_seasonal=not (row.text("months") or is_ticked(row, "year_round", blank=True)),
        )
        if row.text("date"):
            return (_on_side(entry, dated_sign(row, day_first)),)
        if frequency := frequency_of(row):
            return (replace(entry, frequency=frequency),)
        phrases = list(phrases_of(row))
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


def _effort(row: Row) -> float | None:
    effort = row.number("effort")
    return None if effort is None else row.build(Rule, street="-", effort=effort).effort
