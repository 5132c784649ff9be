"""A telematics export: a table with a row for each fix, in any order."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, tzinfo
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pipeline.core.messages import Notice
from pipeline.core.units import KMH_PER_UNIT, to_kmh
from pipeline.inputs.account import ColumnUse, Imported
from pipeline.inputs.cells import read_sheets
from pipeline.inputs.columns import Choices, Columns, Layout, plain
from pipeline.inputs.importing import import_table
from pipeline.inputs.rows import LeftOut, Row
from pipeline.model.plan import Point
from pipeline.streets.projection import Projection
from pipeline.tracking.clocks import Stamp, fixed_zone, instants, read_stamp
from pipeline.tracking.traces import Fix, Trace, is_sound

MOST_ROWS = 300_000

_COLUMNS: Columns = {
    "time": ("timestamp", "date time", "date and time", "gps time", "fix time", "device time",
             "local time", "utc", "time utc", "utc time", "timestamp utc", "datetime utc", "ts",
             "recorded at", "event time", "act time", "epoch", "unix time", "gps date time",
             "hora", "fecha hora", "fecha y hora", "marca de tiempo", "hora gps", "zeit", "heure"),
    "date": ("day", "gps date", "opd date", "service date", "fecha", "día", "datum"),
    "lat": ("latitude", "gps latitude", "gps lat", "y", "latitud", "breite"),
    "lon": ("longitude", "lng", "long", "gps longitude", "gps lon", "gps lng", "x", "longitud",
            "länge"),
    "position": ("coordinates", "lat lon", "lat lng", "lat long", "coordenadas", "posición"),
    "vehicle": ("vehicle id", "vehicle name", "vehicle number", "unit", "unit id", "asset",
                "asset name", "device", "device id", "device name", "imei", "truck", "machine",
                "sweeper", "plate", "vehículo", "unidad", "móvil", "patente", "placa", "matrícula",
                "dispositivo", "barredora"),
    "speed": ("gps speed", "speed kmh", "speed km h", "speed kph", "speed mph", "speed knots",
              "speed ms", "speed mps", "kmh", "mph", "velocidad", "velocidad kmh"),
    "heading": ("course", "bearing", "heading deg", "rumbo", "curso"),
    "brooms": ("broom", "brooms down", "broom down", "broom status", "broom on", "brooms on",
               "brush", "brushes", "brushes down", "sweeping", "pto", "cepillos", "cepillo",
               "escobas", "barriendo"),
}  # fmt: skip
_LAYOUT = Layout(
    _COLUMNS, [("time", "date"), ("lat", "position"), ("lon", "position")], doubts=False
)
_BROOMS = {
    1.0: ("1", "true", "yes", "y", "on", "down", "active", "engaged", "sweeping", "sí", "abajo",
          "bajos", "encendido", "activo", "verdadero"),
    0.0: ("0", "false", "no", "n", "off", "up", "inactive", "disengaged", "arriba", "levantados",
          "apagado", "inactivo", "falso"),
}  # fmt: skip
_BROOM_WORDS = {plain(word): state for state, words in _BROOMS.items() for word in words}
_SPEED_UNITS = {
    "kmh": r"km ?/? ?h|kph", "mph": r"mph|mi/h", "knots": r"kn(ots?)?\b|kts?\b|nudos",
    "mps": r"m/s|mps|[ _(]ms\b",
}  # fmt: skip
_COMPASS = ("n", "ne", "e", "se", "s", "sw", "w", "nw")
_SEXAGESIMAL = re.compile(
    r"([nsewo-]?) ?([\d.]+) ?°? ?(?:([\d.]+) ?['′] ?)?(?:([\d.]+) ?(?:\"|″|'') ?)?([nsewo]?)"
)
_NEAR_DEGREES = 1.5


class _Line(NamedTuple):
    vehicle: str | None
    stamp: Stamp
    fix: Fix
    unit: str | None


def read_table(
    path: Path, name: str, near: Point, zone: tzinfo, choices: Choices | None = None
) -> Imported[Trace]:
    """`name` is for rows that name no vehicle, and `zone` for times that name none.

    Columns that have no known heading are told by their values, with degrees close to `near`.
    """
    sheets, remarks = read_sheets(path), []
    table = import_table(sheets, _LAYOUT, _line, choices, MOST_ROWS)
    if table.problem and table.problem.code in ("sheet.no_headings", "sheet.missing_column"):
        choices = choices or Choices()
        if guessed := _guess(table.account.columns, near, choices):
            table = import_table(sheets, _LAYOUT, _line, guessed, MOST_ROWS)
            remarks += [Notice("trace.columns_guessed")] if not choices.columns else []
    account = replace(table.account, remarks=())
    if table.problem or not table.items:
        return Imported((), account, table.problem or Notice("trace.no_fixes", {"file": name}))

    headings = {column.field: column.heading.lower() for column in account.columns}
    clock = headings.get("time") or headings.get("date") or ""
    stated = re.search(r"(?<![a-z])(?:utc|gmt)(?: ?[-+][\d:]+)?|(?<=\()[a-z]{3,4}(?=\))", clock)
    own_zone = fixed_zone(stated[0]) if stated else None
    times, is_assumed = instants([line.stamp for line in table.items], own_zone or zone)
    if not own_zone and not all(line.stamp.zone for line in table.items):
        remarks.append(Notice("trace.zone_assumed", {"zone": str(zone)}))
    if is_assumed:
        first = datetime.fromtimestamp(times[0], zone).date()
        remarks.append(Notice("trace.order_assumed", {"date": first.isoformat()}))
    fixes = defaultdict(list)
    for line, time in zip(table.items, times, strict=True):
        fixes[line.vehicle or name].append((time, *line.fix[1:]))
    traces = [Trace.of(vehicle, np.array(rows)) for vehicle, rows in sorted(fixes.items())]
    if "speed" in headings:
        unit = _unit_in(headings["speed"]) or next(filter(None, (x.unit for x in table.items)), "")
        if not unit:
            unit = _fitting_unit(max(traces, key=len), near)
            remarks.append(Notice("trace.unit_assumed", {"unit": unit}))
        for trace in traces:
            trace.kmh[:] *= KMH_PER_UNIT[unit]
    return Imported(tuple(traces), account).remarking(remarks)


def _line(row: Row) -> _Line:
    cells = row.cells
    clock = "time" if "time" in row.headings else "date"
    if "lat" in row.headings and "lon" in row.headings:
        texts, columns = [cells.get("lat"), cells.get("lon")], ("lat", "lon")
    else:
        texts, columns = [*_halves(cells.get("position", ""))], ("position", "position")
    if not (texts[0] and texts[1] and clock in cells):
        raise LeftOut("trace.rows_no_fix")
    lat, lon = _degrees(texts[0]), _degrees(texts[1])
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise row.error("trace.bad_place", columns[abs(lat) <= 90])
    if not (stamp := read_stamp(cells[clock], cells.get("date"))):
        raise row.error("trace.bad_time", clock)
    speed, unit, heading, brooms = math.nan, None, math.nan, math.nan
    if text := cells.get("speed"):
        speed, unit = _leading_number(text), _unit_in(text) if text[-1].isalpha() else None
    if text := cells.get("heading", "").lower():
        heading = 45 * (_COMPASS.index(text) or 8) if text in _COMPASS else _leading_number(text)
    if text := cells.get("brooms"):
        known = _BROOM_WORDS.get(text.lower().removesuffix(".0"))
        brooms = (row.choice("brooms", _BROOMS) or 0) if known is None else known
    fix = Fix((stamp.dates[0].year - 1970) * 365.25 * 86_400, lon, lat, speed, heading, brooms)
    if not is_sound(fix):
        raise LeftOut("trace.rows_no_fix")
    return _Line(cells.get("vehicle"), stamp, fix, unit)


def _halves(position: str) -> tuple[str, str]:
    """Latitude, then longitude, as people write them. WKT has them the other way round."""
    if point := re.fullmatch(r"point ?\((\S+) (\S+)\)", position.lower()):
        return point[2], point[1]
    parts = re.split(r", |; ?| +" if " " in position else "[,;]", position.strip("()[] "))
    return (parts[0], parts[1]) if len(parts) == 2 else (position, position and "?")


def _degrees(text: str) -> float:
    """Decimal, or with minutes and seconds; NaN if it is neither."""
    text = text.replace(",", ".").replace("−", "-")
    try:
        return float(text)
    except ValueError:
        found = _SEXAGESIMAL.fullmatch(text.lower())
    if not found:
        return math.nan
    size = sum(_leading_number(found[2 + n] or "0") / 60**n for n in range(3))
    return -size if {found[1], found[5]} & {"-", "s", "w", "o"} else size


def _leading_number(text: str) -> float:
    found = re.match(r"\d+([.,]\d+)?", text)
    return float(found[0].replace(",", ".")) if found else math.nan


def _unit_in(text: str) -> str | None:
    return next((u for u, form in _SPEED_UNITS.items() if re.search(form, text.lower())), None)


def _fitting_unit(trace: Trace, near: Point) -> str:
    """The one in which the reported speeds best explain the distance covered."""
    steps = np.hypot(*np.diff(Projection([near]).to_metres(trace.points), axis=0).T)
    seconds, reported = np.diff(trace.times), (trace.kmh[1:] + trace.kmh[:-1]) / 2
    usable = (reported > 1) & (seconds <= 120) & (steps > 0)
    if not usable.any():
        return "kmh"
    ratio = to_kmh(float(np.median(steps[usable] / seconds[usable] / reported[usable])))
    return min(KMH_PER_UNIT, key=lambda unit: abs(math.log(KMH_PER_UNIT[unit] / ratio)))


def _guess(columns: Sequence[ColumnUse], near: Point, given: Choices) -> Choices | None:
    """With the columns that `given` leaves open, if their values say enough."""
    found = {column.field: column for column in columns if column.field}

    def take(field: str, fits: Callable[[str], object]) -> None:
        free = (c for c in columns if c not in found.values())
        fitting = (c for c in free if all(map(fits, c.samples or [c.heading or "?"])))
        if field not in found and (column := next(fitting, None)):
            found[field] = column

    take("lat", lambda text: abs(_degrees(text) - near[1]) < _NEAR_DEGREES and len(text) > 4)
    take("lon", lambda text: abs(_degrees(text) - near[0]) < _NEAR_DEGREES and len(text) > 4)
    take("time", lambda text: read_stamp(text))
    if "time" not in found:
        take("time", lambda text: ":" in text and read_stamp(text, "2027-01-01"))
        take("date", lambda text: not text.isdigit() and read_stamp("0:00", text))
    # A name is short and is no measurement. Words such as "on" are more likely a state.
    take("vehicle", lambda t: re.fullmatch(r"[\w-]+ ?\w*", t) and t.lower() not in _BROOM_WORDS)
    if "vehicle" in found and all(map(str.isdigit, found["vehicle"].samples)):
        is_named = found["vehicle"].field or len(found["vehicle"].samples) == 1
        found = {key: column for key, column in found.items() if key != "vehicle" or is_named}
    if not {"lat", "lon", "time"} <= set(found):
        return None
    has_headings = math.isnan(_degrees(found["lat"].heading or "0"))
    return Choices(
        columns=given.columns | {str(column.number): key for key, column in found.items()},
        sheet=given.sheet,
        header_row=given.header_row if has_headings else 0,
    )
