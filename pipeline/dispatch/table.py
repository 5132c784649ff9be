"""Call-outs from a CSV or XLSX table."""

import datetime
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.dispatch.orders import CallOut, CallOutKind
from pipeline.inputs.account import Imported
from pipeline.inputs.columns import MINUTES_PER_UNIT, Choices, Columns, Layout, words_of
from pipeline.inputs.dates import cell_dates, without_date
from pipeline.inputs.importing import import_table
from pipeline.inputs.rows import LeftOut, Row

_COLUMNS: Columns = {
    "latitude": ("lat", "y", "latitud"),
    "longitude": ("lon", "lng", "long", "x", "longitud"),
    "place": ("coordinates", "lat lon", "lon lat", "gps", "coordenadas"),
    "kind": ("type", "tipo"),
    "minutes": ("duration", "duration minutes", "minutos", "duración", "hours", "horas"),
    "date": ("day", "fecha", "día"),
    "earliest": ("from", "start", "window start", "desde", "inicio", "hora de inicio"),
    "latest": ("to", "until", "end", "window end", "hasta", "fin", "finish", "deadline"),
    "priority": ("prioridad",),
    "note": ("notes", "description", "comment", "nota", "notas", "descripción", "observaciones"),
}
_LAYOUT = Layout(_COLUMNS, [("latitude", "place"), ("longitude", "place")])
_KINDS: Mapping[CallOutKind, Sequence[str]] = {
    "complaint": ("reclamo", "queja", "reclamación"),
    "drain": ("blocked drain", "desagüe", "desagüe tapado", "sumidero", "boca de tormenta"),
    "market": ("market clean-up", "feria", "mercado", "limpieza de feria"),
    "other": ("otro", "otra"),
}
_PRIORITIES: Mapping[str, Sequence[str]] = {
    "low": ("baja",), "normal": ("medium", "media"), "high": ("alta",), "urgent": ("urgente",),
}  # fmt: skip
_PRIORITY_VALUES = {"low": 1, "normal": 3, "high": 10, "urgent": 30}
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h]?([0-5]\d)(?::\d\d(?:\.\d+)?)?)?"
    r" ?(?:([ap])\.? ?m\.?|hs?\.?)?",
    re.ASCII,
)
_PAIR = re.compile(r"\(?([-+]?\d+(?:[.,]\d+)?) ?[,; ] ?([-+]?\d+(?:[.,]\d+)?)\)?", re.ASCII)


def import_call_outs(
    path: Path, day: datetime.date | None = None, choices: Choices | None = None
) -> Imported[CallOut]:
    """Given the `day`, rows dated for another are left out, and the account lists them."""
    ambiguous: list[Notice] = []

    def convert(row: Row) -> CallOut:
        for column in ("date", "earliest", "latest") if day else ():
            readings = cell_dates(row, column)
            if column == "date" and row.text(column) and not readings:
                raise row.error("sheet.not_a_date", column)
            if readings and day not in readings:
                raise LeftOut("sheet.rows_other_day")
            if len(readings) > 1:
                ambiguous.append(row.error("sheet.date_either_way", column, date=str(day)).notice)
        return _call_out(row)

    table = import_table(path, _LAYOUT, convert, choices)
    return table.remarking(ambiguous[:1])


def read_call_outs(path: Path) -> list[CallOut]:
    """Every row, whatever its date, without the account of what was ignored."""
    return list(import_call_outs(path).accepted())


def _call_out(row: Row) -> CallOut:
    earliest, latest = _clock(row, "earliest"), _clock(row, "latest")
    if earliest and latest and earliest > latest:
        raise InputError("dispatch.row_times_reversed", row=row.line)
    return row.build(
        CallOut,
        at=_place(row),
        kind=row.choice("kind", _KINDS),
        minutes=_minutes(row),
        earliest=earliest,
        latest=latest,
        priority=_priority(row),
        note=row.text("note"),
    )


def _place(row: Row) -> tuple[float, float]:
    """In one cell the latitude comes first, as map apps copy it, unless the heading differs."""
    latitude, longitude = row.number("latitude"), row.number("longitude")
    if pair := _PAIR.fullmatch((row.text("place") or "").replace("−", "-")):
        latitude, longitude = (float(part.replace(",", ".")) for part in pair.groups())
        axes = re.findall(r"\b(?:lat|lon|lng|x\b|y\b)", " ".join(words_of(row.headings["place"])))
        if axes and axes[0] in ("lon", "lng", "x"):
            latitude, longitude = longitude, latitude
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError("dispatch.row_needs_place", row=row.line)
    return longitude, latitude


def _clock(row: Row, column: str) -> str | None:
    if (text := row.text(column)) is None:
        return None
    if not {"utc", "gmt"}.isdisjoint(words_of(row.headings[column])):
        raise row.error("sheet.unknown_unit", column)
    if found := _CLOCK.fullmatch(without_date(text)):
        hour, minute, half = int(found[1]), int(found[2] or 0), found[3]
        if half and 1 <= hour <= 12:
            return f"{hour % 12 + 12 * (half == 'p'):02}:{minute:02}"
        if not half and (hour, minute) <= (24, 0):
            return "23:59" if hour == 24 else f"{hour:02}:{minute:02}"
    raise row.error("dispatch.not_a_time", column)


def _minutes(row: Row) -> float | None:
    text = (row.text("minutes") or "").lower()
    if span := re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(?::00)?", text):
        return int(span[1]) * 60 + int(span[2])
    with_unit = re.fullmatch(r"([0-9]{1,4}(?:[.,][0-9]+)?) ?([a-z]+)\.?", text)
    if with_unit and with_unit[2] in MINUTES_PER_UNIT:
        return float(with_unit[1].replace(",", ".")) * MINUTES_PER_UNIT[with_unit[2]]
    bracket = re.search(r"[(\[](.+)", row.headings.get("minutes", ""))
    if text and bracket and MINUTES_PER_UNIT.keys().isdisjoint(words_of(bracket[1])):
        raise row.error("sheet.unknown_unit", "minutes")
    return row.number("minutes", MINUTES_PER_UNIT)


def _priority(row: Row) -> float | None:
    if (row.text("priority") or "")[:1].isalpha():
        return _PRIORITY_VALUES[row.choice("priority", _PRIORITIES) or "normal"]
    return row.number("priority")
