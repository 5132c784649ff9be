"""Which column of a published schedule holds what: by its heading, or else by its values."""

import re
from collections.abc import Iterator, Sequence

from pipeline.inputs.account import ColumnUse
from pipeline.inputs.columns import Choices, Columns, Layout, is_remark, plain, words_of
from pipeline.inputs.names import fold
from pipeline.schedule.entries import Unplaceable
from pipeline.schedule.street_names import has_street_type
from pipeline.schedule.words import minutes_in, side_in, words_in

DAY_FIELDS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WEEK_FIELDS = ("week_1", "week_2", "week_3", "week_4", "week_5")
SIDES_WITH_COLUMNS = ("odd", "even", "left", "right", "north", "south", "east", "west")
SIDE_FIELDS = tuple(f"{side}_days" for side in SIDES_WITH_COLUMNS)
TIME_FIELDS = ("days", "schedule", "date", "every_day", *DAY_FIELDS, *SIDE_FIELDS)
"""A table with one of these says on which days it sweeps."""

_SPANISH_DAYS = ("lunes", "martes", "miércoles", "jueves", "viernes", "sábado", "domingo")
_ORDINALS = ("1st", "2nd", "3rd", "4th", "5th")


def _pairs(firsts: str, seconds: str) -> tuple[str, ...]:
    pairs = [(first, second) for first in firsts.split() for second in seconds.split()]
    return tuple(name for a, b in pairs for name in (f"{a} {b}", f"{b} {a}"))


_COLUMNS: Columns = {
    "street": ("street name", "st name", "corridor", "full street name", "on street", "main street",
               "road", "road name", "str name", "street nam", "st label", "calle", "vía",
               "nombre de calle", "streets", "name", "nombre"),
    "street_type": ("st type", "suffix", "street suffix", "st suffix", "str type"),
    "street_direction": ("prefix", "pre dir", "street prefix", "st prefix", "st dir", "street dir"),
    "from_street": (*_pairs("from begin start", "street st road cross"), "from", "cross street 1",
                    "cross 1", "desde", "desde calle", "entre calle 1"),
    "to_street": (*_pairs("to end", "street st road cross"), "to", "cross street 2", "cross 2",
                  "hasta", "hasta calle", "entre calle 2", "y calle", "and", "y"),
    "limits": ("between", "cross streets", "street limits", "extent", "from to", "boundaries",
               "entre", "entre calles", "tramo"),
    "numbers": ("block range", "address range", "house numbers", "addresses", "block", "blocks",
                *_pairs("from low", "address addr number"), "altura", "alturas"),
    "length": ("miles", "length miles", "length ft", "length feet", "length m", "length km", "km",
               "metres", "meters", "metros"),
    "side": ("block side", "street side", "side of street", "curb side", "kerb side", "odd even",
             "even odd", "parity", "lado", "vereda", "acera"),
    "line_side": ("cnn right left", "cnn right le", "left right", "right left", "lr"),
    "geometry": ("wkt", "the geom", "geom", "shape", "line", "geometría"),
    "district": ("zone", "area", "sector", "distrito", "zona", "barrio", "dist", "ward"),
    "route": ("route name", "route id", "route no", "route number", "route num", "route code",
              "rte", "ruta", "recorrido"),
    "days": ("weekday", "day", "weekdays", "day of week", "days of week", "dow", "día", "días",
             "posted day", "day of month"),
    "weeks": ("week", "week of month", "weeks of month", "semana", "semanas"),
    "hours": ("time", "times", "posted time", "time range", "window", "horario", "horas", "hora"),
    "start_time": (*_pairs("from start begin", "hour time hr"), "start", "hora inicio", "inicio",
                   "hora desde"),
    "end_time": (*_pairs("to end stop", "hour time hr"), "end", "until", "hora fin", "fin",
                 "hora hasta"),
    "months": ("month", "season", "meses", "mes", "temporada"),
    "date": ("dates", "fecha", "fechas"),
    "schedule": ("when", "sign", "sign text", "sign description", "cronograma", "cuándo"),
    "more_schedule": ("add schedule", "additional schedule", "schedule 2", "second schedule"),
    "frequency": ("frecuencia",),
    "service": ("servicio",),
    "effort": ("effort factor", "esfuerzo"),
    "every_day": ("daily",),
    "year_round": ("all year", "todo el año"),
    **{day: (day[:3], day[:4], day[:5], _SPANISH_DAYS[n]) for n, day in enumerate(DAY_FIELDS)},
    **{
        f"week_{n}": (f"week {n} of month", f"week {n} of mon", f"wk {n}", f"{nth} week",
                      f"semana {n}")
        for n, nth in enumerate(_ORDINALS, 1)
    },
    **{
        f"{side}_days": (*_pairs(f"{side} {side}side", "day days schedule"), f"{side} side", side)
        for side in SIDES_WITH_COLUMNS
    },
    **{f"{side}_hours": _pairs(f"{side} {side}side", "time hours") for side in SIDES_WITH_COLUMNS},
}  # fmt: skip
_RANKS = {key: [plain(name) for name in (key, *names)] for key, names in _COLUMNS.items()}


class _Published(Layout):
    """Published tables say some things twice, so of two headings for a field the plainer wins."""

    def assign(self, headings: Sequence[str], choices: Choices) -> list[str | None]:
        keys = super().assign(headings, choices)

        def rank(index: int) -> int:
            names, name = _RANKS[keys[index] or ""], plain(headings[index])
            return names.index(name) if name in names else len(names)

        for key in _RANKS.keys() - choices.columns.values():
            for index in sorted((n for n, own in enumerate(keys) if own == key), key=rank)[1:]:
                keys[index] = None
        # A lone "Tue" or "Odd" is a value, and must not make its row pass for the headings.
        for group in (("every_day", *DAY_FIELDS), SIDE_FIELDS):
            own = [n for n, key in enumerate(keys) if key in group]
            if len(own) == 1 and keys[own[0]] not in choices.columns.values():
                keys[own[0]] = None
        return keys


def layout(*, has_geometry: bool) -> Layout:
    """Rows with a geometry need no column that says where they are."""
    where = [] if has_geometry else [("street", "district", "geometry")]
    return _Published(_COLUMNS, [*where, (*TIME_FIELDS, "frequency")], doubts=False)


def guesses(columns: Sequence[ColumnUse], choices: Choices) -> Iterator[tuple[ColumnUse, str]]:
    """Fields for the columns whose headings tell nothing, or belie their values."""
    said = set(map(fold, choices.columns))
    taken = {column.field or "" for column in columns}
    for column in columns:
        is_open = column.field in (None, "from_street", "to_street", "start_time", "end_time")
        if not is_open or not column.samples or said & {fold(column.heading), str(column.number)}:
            continue
        fields = _corrections(column) if column.field else _possible_fields(column, taken)
        if field := next((field for field in fields if field not in taken), None):
            taken.add(field)
            yield column, field


def _corrections(column: ColumnUse) -> list[str]:
    """`From` and `To` may head streets, hours or house numbers, and so may `Start` and `End`."""
    is_start, samples = column.field in ("from_street", "start_time"), column.samples
    if column.field in ("start_time", "end_time"):
        return ["from_street" if is_start else "to_street"] * any(map(has_street_type, samples))
    if all(map(_is_clock, samples)):
        return ["start_time" if is_start else "end_time"]
    if all(re.fullmatch(r"\d{3,}|-?\d+\.\d{3,}|\d\d?", s) for s in samples) and any(
        "." in s or int(s) >= 300 for s in samples
    ):
        return ["numbers" if is_start else "ignore"]
    return []


def _is_clock(text: str) -> bool:
    return bool(minutes_in(fold(text))) and not re.fullmatch(r"[\d.]+", text)


def _possible_fields(column: ColumnUse, taken: set[str]) -> list[str]:
    samples, words = column.samples, set(words_of(column.heading))
    if all(re.match(r"(?i)(multi)?(linestring|polygon) ?z? ?\(", sample) for sample in samples):
        return ["geometry"]
    if is_remark(column.heading):
        return []
    if words & {"route", "ruta"} and words & {"sweep", "sweeping", "sweeper", "current", "actual"}:
        return ["route"]
    if all(map(_is_clock, samples)):
        return ["start_time", "end_time"] * ("hours" not in taken)
    if {fold(sample) for sample in samples} == {"l", "r"}:
        return ["line_side"]
    if all(len(sample) > 2 and side_in(sample) for sample in samples) and len(samples) > 1:
        return ["side"] * words.isdisjoint({"dir", "direction", "prefix", "quadrant", "region"})
    if all(map(has_street_type, samples)):
        is_pair = all(re.search(r" (-|to|and) ", fold(sample)) for sample in samples)
        is_cross = not words.isdisjoint({"cross", "from", "to", "x", "intersection"})
        return ["limits"] if is_pair else ["from_street", "to_street"] if is_cross else ["street"]
    try:
        kinds = [{word.kind for word in words_in(sample)} - {"break"} for sample in samples]
    except Unplaceable:
        return []
    if all("days" in own for own in kinds) and max(map(len, samples)) > 2:
        return ["schedule"] * taken.isdisjoint(TIME_FIELDS)
    if all(own == {"hours"} for own in kinds) and not any(
        re.fullmatch(r"[\d -]+", s) for s in samples
    ):
        return ["hours"] * ("start_time" not in taken)
    is_weeks = all(own == {"weeks"} for own in kinds) and not all(map(str.isdigit, samples))
    return ["weeks"] * (is_weeks and taken.isdisjoint(WEEK_FIELDS))
