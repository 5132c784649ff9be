"""Whether access tags let a truck by, on a way or at a node, throughout its working hours.

Each rule names its page on wiki.openstreetmap.org/wiki/.
"""

from collections.abc import Iterator

from pipeline.osm.conditions import clause_holds, clauses, possible_values
from pipeline.osm.limits import truck_fits
from pipeline.osm.model import Tags, TruckSize

__all__ = ["conditional_values", "is_permitted", "truck_access", "truck_fits"]

VEHICLE_MODES = ("hgv", "motor_vehicle", "vehicle")
PERMISSIONS = frozenset({"yes", "designated", "permissive", "destination", "delivery"})
MODES = ("hgv", "goods", "motorcar", "motor_vehicle", "vehicle", "access")
"""Those that bear on a truck, the most specific first."""

_OPEN = PERMISSIONS | {"official", "public", "local", "discouraged", "unknown"}


def truck_access(tags: Tags, size: TruckSize, direction: str = "") -> bool | None:
    """False if it is ever shut out, True if it is always let in, or else None. Wiki: Key:access.

    `direction` is "", ":forward" or ":backward".
    """
    keys: list[str] = []
    for mode in MODES:
        own = [
            key
            for key in dict.fromkeys((mode + direction, mode))
            if key in tags or f"{key}:conditional" in tags
        ]
        # Mappers use motorcar=no for all four-wheelers, but motorcar=yes for cars alone.
        if own and not (mode in ("goods", "motorcar") and _never_shut(tags, own, size)):
            keys += own
    if not keys:
        return None
    values = set(possible_values(tags, keys, size))
    if not all(value is None or _is_open(value) for value in values):
        return False
    return None if None in values else True


def is_permitted(tags: Tags, size: TruckSize) -> bool:
    """Vehicles are let in by name, as a way that is made for walkers needs. Wiki: Key:access."""
    # On such a way access=yes speaks of walkers, but hours of delivery are for vehicles.
    named = {key: value for key, value in tags.items() if key != "access"}
    return PERMISSIONS.issuperset(possible_values(named, (*VEHICLE_MODES, "access"), size))


def conditional_values(tags: Tags, key: str, size: TruckSize) -> Iterator[str]:
    """The values that `key:conditional` can give at times. Wiki: Conditional_restrictions."""
    for clause in clauses(tags.get(f"{key}:conditional", "")):
        if clause_holds(clause, size).perhaps.any():
            yield clause.value


def _never_shut(tags: Tags, keys: list[str], size: TruckSize) -> bool:
    return all(value is None or _is_open(value) for value in possible_values(tags, keys, size))


def _is_open(value: str) -> bool:
    return any(part.strip().lower() in _OPEN for part in value.split(";"))
