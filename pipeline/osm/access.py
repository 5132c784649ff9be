"""Whether access tags and size limits let a truck by, on a way or at a node.

Plans are not tied to a clock, so a restriction that holds at some times holds always.
Each rule names its page on wiki.openstreetmap.org/wiki/.
"""

import operator
import re
from collections.abc import Callable, Iterator

from pipeline.osm.model import Tags, TruckSize
from pipeline.osm.units import metres, tonnes

_MOST_SPECIFIC_FIRST = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")
_OPEN = {
    "yes", "designated", "permissive", "official", "public", "destination", "delivery", "local",
    "discouraged", "unknown",
}  # fmt: skip
_COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
_TOLERANCE = 1e-6


def truck_access(tags: Tags, size: TruckSize, direction: str = "") -> bool | None:
    """What the most specific tag says, or None where none does. Wiki: Key:access.

    `direction` is "", ":forward" or ":backward".
    """
    for mode in _MOST_SPECIFIC_FIRST:
        for key in (mode + direction, mode):
            if not all(map(_is_open, conditional_values(tags, key, size))):
                return False
            # Mappers use motorcar=no for all four-wheelers, but motorcar=yes for cars alone.
            if key in tags and not (mode == "motorcar" and _is_open(tags[key])):
                return _is_open(tags[key])
    return None


def _is_open(value: str) -> bool:
    return any(part.strip().lower() in _OPEN for part in value.split(";"))


def truck_fits(tags: Tags, size: TruckSize, direction: str = "") -> bool:
    """Wiki: Key:maxheight, Key:maxwidth, Key:maxweight, Key:maxweightrating."""
    if not any(key.startswith("max") and key != "maxspeed" for key in tags):
        return True
    if tags.get("maxheight") == "below_default":
        return False
    for name, (needed, read) in _dimensions(size).items():
        for kind in ("", ":hgv", ":physical"):
            for key in {f"max{name}{kind}", f"max{name}{kind}{direction}"}:
                if kind == "" and f"max{name}:hgv" in tags:
                    continue
                values = [*tags.get(key, "").split(";"), *conditional_values(tags, key, size)]
                limits = (read(value) for value in values if value)
                if any(limit and limit < needed - _TOLERANCE for limit in limits):
                    return False
    return True


def conditional_values(tags: Tags, key: str, size: TruckSize) -> Iterator[str]:
    """The values that `key` can take for this truck at times. Wiki: Conditional_restrictions."""
    text = tags.get(f"{key}:conditional")
    if text is None:
        return
    for value, condition in re.findall(r"([^@;]+)@((?:\([^)]*\)|[^;])*)", text):
        if not any(_rules_out(part, size) for part in re.split(r"(?i)\sand\s", condition)):
            yield value.strip()


def _rules_out(condition: str, size: TruckSize) -> bool:
    """True for a condition such as `weight>12` that this truck can never meet."""
    comparison = re.fullmatch(r"([a-z]+)\s*([<>]=?)(.+)", condition.strip("() "))
    if not comparison or comparison[1] not in _dimensions(size):
        return False
    actual, read = _dimensions(size)[comparison[1]]
    threshold = read(comparison[3])
    return threshold is not None and not _COMPARISONS[comparison[2]](actual, threshold)


def _dimensions(size: TruckSize) -> dict[str, tuple[float, Callable[[str], float | None]]]:
    return {
        "height": (size.height_metres, metres),
        "width": (size.width_metres, metres),
        "weight": (size.weight_tonnes, tonnes),
        "weightrating": (size.weight_tonnes, tonnes),
    }
