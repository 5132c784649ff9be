"""The tables that become settings: rules for streets, and the roster."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import get_args

from pipeline.inputs.sheets import Columns, Row, read_table
from pipeline.model.calendar import Frequency
from pipeline.model.settings import Person, Rule, Service, StreetClass

_RULE_COLUMNS: Columns = {
    "street": ("street name", "name", "road", "calle", "nombre", "nombre de calle",
               "nombre de la calle"),
    "highway": ("class", "street class", "clase", "clase de calle", "tipo de calle"),
    "frequency": ("frecuencia",),
    "service": ("servicio",),
    "effort": ("effort factor", "factor", "esfuerzo", "factor de esfuerzo"),
}  # fmt: skip
_ROSTER_COLUMNS: Columns = {
    "name": ("sweeper", "full name", "nombre", "barrendero", "barrendera", "nombre y apellido",
             "apellido y nombre", "nombre completo"),
    "pace": ("speed", "ritmo", "velocidad"),
    "base": (),
    "zone": ("zona",),
}  # fmt: skip
_FREQUENCIES: Mapping[Frequency, Sequence[str]] = {
    "daily": ("every day", "diaria", "diario", "diariamente", "todos los días"),
    "alternate": ("alternate days", "every other day", "alterna", "alterno", "alternada",
                  "días alternos", "día por medio", "interdiaria"),
    "weekly": ("once a week", "semanal", "semanalmente", "una vez por semana"),
}  # fmt: skip
_SERVICES: Mapping[Service, Sequence[str]] = {
    "manual": ("by hand", "hand", "a mano"),
    "machine": ("by machine", "mechanical", "máquina", "a máquina", "mecánico", "barredora"),
    "none": ("no", "not swept", "ninguno", "sin barrido", "no se barre"),
}
_CLASSES: Mapping[StreetClass, Sequence[str]] = {
    **dict.fromkeys(get_args(StreetClass), ()),
    "residential": ("residencial",),
    "pedestrian": ("peatonal",),
    "tertiary": ("terciaria",),
    "secondary": ("secundaria",),
    "primary": ("primaria",),
    "trunk": ("troncal",),
}


def read_rules(path: Path) -> tuple[Rule, ...]:
    """A row that sets nothing is skipped: people fill in only some lines of a list of streets."""
    effects = ("frequency", "service", "effort")
    rows = read_table(path, _RULE_COLUMNS, needed=[("street", "highway"), effects])
    return tuple(_rule(row) for row in rows if any(map(row.text, effects)))


def _rule(row: Row) -> Rule:
    if not (row.text("street") or row.text("highway")):
        raise row.error("sheet.blank", "street" if "street" in row.headings else "highway")
    return row.build(
        Rule,
        street=row.text("street"),
        highway=row.choice("highway", _CLASSES),
        frequency=row.choice("frequency", _FREQUENCIES),
        service=row.choice("service", _SERVICES),
        effort=row.number("effort"),
    )


def read_roster(path: Path) -> tuple[Person, ...]:
    return tuple(
        row.build(
            Person,
            name=row.text("name"),
            pace=row.number("pace"),
            base=row.text("base"),
            zone=row.text("zone"),
        )
        for row in read_table(path, _ROSTER_COLUMNS, needed=[("name",)])
    )
