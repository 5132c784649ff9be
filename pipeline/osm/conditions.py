"""The values that a tag can take for one vehicle while it works. Wiki: Conditional_restrictions."""

import operator
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pipeline.osm.hours import ALWAYS, NEVER, UNKNOWN, Holds, Minutes, is_time, time_holds
from pipeline.osm.model import Tags, TruckSize
from pipeline.osm.units import MEASURES

_OUR_PURPOSES = {"destination", "delivery", "local", "loading", "hgv"}
_OTHERS = {
    "agricultural", "forestry", "customers", "private", "permit", "permit_holder", "residents",
    "resident", "disabled", "emergency", "military", "psv", "bus", "taxi", "hazmat", "trailer",
    "caravan", "hov", "doctor", "female",
}  # fmt: skip
_WEATHER = {"wet", "dry", "snow", "ice", "flood", "flooding", "fog", "winter", "summer"}
_COMPARISONS = {
    ">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le, "=": operator.eq,
}  # fmt: skip
_COMPARISON = re.compile(r"(?:max)?([a-z_]+)\s*([<>]=?|=)(.+)")


class Clause(NamedTuple):
    """`value @ (condition AND condition)`. Text with no `@` gets a condition that nobody knows."""

    value: str
    conditions: tuple[str, ...]


def clauses(text: str) -> list[Clause]:
    """Never fails. A semicolon ends a clause only outside brackets, and if another `@` follows."""
    first, *rest = text.replace("\N{EN DASH}", "-").split("@")
    if not rest:
        return [Clause(first.partition("(")[0].strip(), ("",))] if first.strip() else []
    found, value = [], first
    for number, part in enumerate(rest, 1):
        condition, semicolon, following = part.rpartition(";")
        if number == len(rest):
            condition = part
        elif not semicolon:
            condition, _, following = part.rpartition(")" if ")" in part else ",")
        terms = re.split(r"(?i)(?<=[\s)])and(?=[\s(])", condition)
        if value := value.strip(" ,"):
            found.append(Clause(value, tuple(term.strip("(); \t") for term in terms)))
        value = following
    return found


def possible_values(tags: Tags, keys: Iterable[str], size: TruckSize) -> Iterator[str | None]:
    """Each value that may be in force at some working minute; None if at times there is none.

    An earlier key overrules a later one, a condition overrules its plain key, and the last clause
    that holds overrules those before it.
    """
    undecided: Minutes = np.True_
    for key in keys:
        for clause in reversed(clauses(tags.get(f"{key}:conditional", ""))):
            surely, perhaps = clause_holds(clause, size)
            if (undecided & perhaps).any():
                yield clause.value
            undecided = undecided & ~surely
            if not undecided.any():
                return
        if key in tags:
            yield tags[key]
            return
    yield None


def clause_holds(clause: Clause, size: TruckSize) -> Holds:
    """When all of its conditions hold."""
    surely, perhaps = ALWAYS
    for condition in clause.conditions:
        holds = _about_vehicle(condition, size) or time_holds(condition, size.hours)
        surely, perhaps = surely & holds.surely, perhaps & holds.perhaps
    return Holds(surely, perhaps)


def is_readable(text: str) -> bool:
    """Whether every condition in the value of a conditional tag is understood."""
    return all(
        _about_vehicle(condition, TruckSize(1, 1, 1)) or is_time(condition)
        for clause in clauses(text)
        for condition in clause.conditions
    )


def _about_vehicle(condition: str, size: TruckSize) -> Holds | None:
    """None unless it is a purpose, a kind of user, a comparison of size or the weather."""
    condition = condition.lower()
    words = {word.strip() for word in re.split(r"[;,]|\bor\b", condition)}
    if words & _OUR_PURPOSES:
        return ALWAYS
    if words <= _OTHERS:
        return NEVER
    if words <= _OTHERS | _WEATHER:
        return UNKNOWN
    comparison = _COMPARISON.fullmatch(condition)
    if comparison and comparison[1] in MEASURES:
        attribute, read = MEASURES[comparison[1]]
        if (threshold := read(comparison[3])) is not None:
            is_met = _COMPARISONS[comparison[2]](getattr(size, attribute), threshold)
            return ALWAYS if is_met else NEVER
    return None
