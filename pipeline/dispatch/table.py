"""Call-outs from a CSV or XLSX table."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from pipeline.core.errors import InputError
from pipeline.dispatch.orders import CallOut, CallOutKind
from pipeline.inputs.sheets import Columns, Row, read_table

_COLUMNS: Columns = {
    "latitude": ("lat", "y", "latitud"),
    "longitude": ("lon", "lng", "long", "x", "longitud"),
    "place": ("coordinates", "lat lon", "gps", "coordenadas"),
    "kind": ("type", "tipo"),
    "minutes": ("duration", "duration minutes", "minutos", "duración"),
    "earliest": ("from", "start", "window start", "desde", "inicio"),
    "latest": ("to", "until", "end", "window end", "hasta", "fin"),
    "priority": ("prioridad",),
    "note": ("notes", "description", "comment", "nota", "notas", "descripción", "observaciones"),
}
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
    r"(?:\d{4}-\d\d-\d\d[ t])?(\d{1,2})(?:[:.h]?([0-5]\d)(?::\d\d(?:\.\d+)?)?)?"
    r" ?(?:([ap])\.? ?m\.?|hs?\.?)?",
    re.ASCII,
)
_PAIR = re.compile(r"\(?([-+]?\d+(?:[.,]\d+)?) ?[,; ] ?([-+]?\d+(?:[.,]\d+)?)\)?", re.ASCII)


def read_call_outs(path: Path) -> list[CallOut]:
    rows = read_table(path, _COLUMNS, needed=[("latitude", "place"), ("longitude", "place")])
    return [_call_out(row) for row in rows]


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
    """In one cell the latitude comes first, as map apps copy it."""
    latitude, longitude = row.number("latitude"), row.number("longitude")
    if pair := _PAIR.fullmatch((row.text("place") or "").replace("−", "-")):
        latitude, longitude = (float(part.replace(",", ".")) for part in pair.groups())
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError("dispatch.row_needs_place", row=row.line)
    return longitude, latitude


def _clock(row: Row, column: str) -> str | None:
    if (text := row.text(column)) is None:
        return None
    if found := _CLOCK.fullmatch(text.lower()):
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
    if with_unit := re.fullmatch(r"([0-9]{1,4}) ?min\w*\.?", text):
        return int(with_unit[1])
    return row.number("minutes")


def _priority(row: Row) -> float | None:
    if (row.text("priority") or "")[:1].isalpha():
        return _PRIORITY_VALUES[row.choice("priority", _PRIORITIES) or "normal"]
    return row.number("priority")
