"""The tables that become settings: rules for streets, and the roster."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import get_args

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs.account import Imported
from pipeline.inputs.columns import Choices, Columns, Layout, plain
from pipeline.inputs.complaints import shown
from pipeline.inputs.importing import import_table
from pipeline.inputs.names import fold
from pipeline.inputs.rows import LeftOut, Row
from pipeline.model.calendar import Frequency
from pipeline.model.settings import Person, Rule, Service, StreetClass

_RULE_COLUMNS: Columns = {
    "street": ("street name", "name", "road", "calle", "nombre", "nombre de calle",
               "nombre de la calle", "road name", "st name", "streets", "calles", "vía"),
    "highway": ("class", "street class", "clase", "clase de calle", "tipo de calle", "road class",
                "road type", "street type"),
    "frequency": ("frecuencia",),
    "service": ("servicio",),
    "effort": ("effort factor", "factor", "esfuerzo", "factor de esfuerzo"),
}  # fmt: skip
_ROSTER_COLUMNS: Columns = {
    "name": ("sweeper", "full name", "nombre", "barrendero", "barrendera", "nombre y apellido",
             "apellido y nombre", "nombre completo", "first name", "given name", "forename",
             "nombres", "sweeper name", "employee", "employee name", "worker", "empleado"),
    "surname": ("last name", "family name", "apellido", "apellidos", "primer apellido",
                "apellido paterno"),
    "second_surname": ("segundo apellido", "apellido materno"),
    "pace": ("speed", "ritmo", "velocidad"),
    "base": (),
    "zone": ("zona",),
}  # fmt: skip
_EFFECTS = ("frequency", "service", "effort")
_NARROWING = ("side", "from", "to", "between", "block", "blocks", "section", "stretch", "segment",
              "limits", "zone", "district", "ward", "neighbourhood", "neighborhood", "kerb",
              "kerbs", "polygon", "lado", "vereda", "acera", "desde", "hasta", "entre", "cuadra",
              "cuadras", "tramo", "altura", "zona", "distrito", "barrio", "sector")  # fmt: skip
_RULES = Layout(_RULE_COLUMNS, [("street", "highway"), _EFFECTS], _NARROWING)
_ROSTER = Layout(_ROSTER_COLUMNS, [("name", "surname")])
_FREQUENCIES: Mapping[Frequency, Sequence[str]] = {
    "daily": ("every day", "diaria", "diario", "diariamente", "todos los días"),
    "alternate": ("alternate days", "every other day", "alterna", "alterno", "alternada",
                  "días alternos", "día por medio", "interdiaria"),
    "weekly": ("once a week", "semanal", "semanalmente", "una vez por semana"),
}  # fmt: skip
SERVICES: Mapping[Service, Sequence[str]] = {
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
_CLASS_WORDS = {plain(word) for key, words in _CLASSES.items() for word in (key, *words)}
_SIDES = {"north", "south", "east", "west", "odd", "even", "left", "right", "norte", "sur", "este",
          "oeste", "par", "impar", "izquierda", "derecha"}  # fmt: skip


def import_rules(path: Path, choices: Choices | None = None) -> Imported[Rule]:
    """A row that sets nothing is skipped: people fill in only some lines of a list of streets."""
    return import_table(path, _RULES, _rule, choices)


def read_rules(path: Path) -> tuple[Rule, ...]:
    """The rules alone, without the account of what was ignored."""
    return import_rules(path).accepted()


def _rule(row: Row) -> Rule:
    if not any(map(row.text, _EFFECTS)):
        raise LeftOut("sheet.rows_set_nothing")
    for heading, value in row.unread.items():
        values = {"column": shown(heading), "value": shown(value)}
        # Any unexplained cell may be the street, and without it the rule takes a whole class.
        if row.text("highway") and not row.text("street"):
            raise InputError("sheet.would_widen", row=row.line, **values)
        if plain(value) in _SIDES or (plain(value) in _CLASS_WORDS and not row.text("highway")):
            raise InputError("sheet.narrowing_column", column=shown(heading))
    if not (row.text("street") or row.text("highway")):
        raise row.error("sheet.blank", "street" if "street" in row.headings else "highway")
    return row.build(
        Rule,
        street=row.text("street"),
        highway=row.choice("highway", _CLASSES),
        frequency=row.choice("frequency", _FREQUENCIES),
        service=row.choice("service", SERVICES),
        effort=row.number("effort"),
    )


def import_roster(path: Path, choices: Choices | None = None) -> Imported[Person]:
    """Names and surnames are joined. People who still share a name get a notice."""
    roster = import_table(path, _ROSTER, _person, choices)
    counts = Counter(fold(person.name) for person in roster.items)
    shared = {fold(p.name): p.name for p in roster.items if counts[fold(p.name)] > 1}
    remarks = [Notice("sheet.same_name", {"name": shared[k], "count": counts[k]}) for k in shared]
    return roster.remarking(remarks)


def read_roster(path: Path) -> tuple[Person, ...]:
    """The people alone, without the account of what was ignored."""
    return import_roster(path).accepted()


def _person(row: Row) -> Person:
    name = row.text("name") or ""
    surname = " ".join(filter(None, map(row.text, ("surname", "second_surname"))))
    is_whole = len(name) > len(surname) and f" {fold(name)}".endswith(f" {fold(surname)}")
    return row.build(
        Person,
        name=(name if is_whole else f"{name} {surname}".strip()) or None,
        pace=row.number("pace"),
        base=row.text("base"),
        zone=row.text("zone"),
    )
