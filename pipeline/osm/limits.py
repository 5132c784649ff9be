"""Limits on size and weight, on a way or at a node.

Wiki: Key:maxheight, Key:maxwidth, Key:maxlength, Key:maxweight, Key:maxweightrating,
Key:maxaxleload, Key:width.
"""

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from pipeline.osm.conditions import clauses, possible_values
from pipeline.osm.model import Tags, TruckSize
from pipeline.osm.units import MEASURES

_KINDS = ("destination", "delivery", "hgv", "goods", "motor_vehicle", "vehicle")
_LIMIT_KEY = re.compile(
    rf"max({'|'.join(MEASURES)})(:({'|'.join(_KINDS)}|physical|legal|lanes))?"
    "(:forward|:backward)?(:conditional)?"
)
_WIDTH_KEYS = ("width", "width:carriageway")
_NO_LIMIT = {"", "none", "no", "default", "unlimited", "unsigned", "no_sign", "no_indications"}
_TOLERANCE = 1e-6

NODE_LIMIT_KEYS = tuple(
    f"max{measure}{kind}{when}"
    for measure in MEASURES
    for kind in ("", ":physical", ":legal", *(f":{kind}" for kind in _KINDS))
    for when in ("", ":conditional")
)


@lru_cache(maxsize=4096)
def measure_limited_by(key: str) -> str | None:
    """The name in `MEASURES` of what a tag with this key limits, if it binds a truck."""
    if key in _WIDTH_KEYS:
        return "width"
    return found[1] if (found := _LIMIT_KEY.fullmatch(key)) else None


def truck_fits(tags: Tags, size: TruckSize, direction: str = "") -> bool:
    """False too where a limit cannot be read. `direction` is "", ":forward" or ":backward"."""
    return not any(exceeded_limits(tags, size, direction))


def exceeded_limits(tags: Tags, size: TruckSize, direction: str = "") -> Iterator[tuple[str, bool]]:
    """Each measure in which the truck is too large at some time, and whether that is certain."""
    for measure in sorted({found for key in tags if (found := measure_limited_by(key))}):
        name, needed = f"max{measure}", getattr(size, MEASURES[measure][0])
        signed = [*(f"{name}:{kind}" for kind in _KINDS), name]
        chains = [signed, *([f"{name}:{kind}"] for kind in ("physical", "legal", "lanes"))]
        chains += [[key] for key in _WIDTH_KEYS if measure == "width"]
        for chain in chains:
            keys = dict.fromkeys(key + ending for key in chain for ending in (direction, ""))
            for value in possible_values(tags, keys, size):
                limit = _limit(measure, value or "")
                if limit is None or limit < needed - _TOLERANCE:
                    yield measure, limit is not None


def unreadable_limits(tags: Tags) -> Iterator[str]:
    """The keys of the limits whose values mean nothing to us."""
    for key, text in tags.items():
        if measure := measure_limited_by(key):
            values = [c.value for c in clauses(text)] if key.endswith(":conditional") else [text]
            if any(_limit(measure, value) is None for value in values):
                yield key


def _limit(measure: str, text: str) -> float | None:
    """Of values parted by semicolons the lowest holds, and of lanes the truck takes the best."""
    lanes = []
    for lane in text.lower().split("|"):
        limits = [_single_limit(measure, value.strip()) for value in lane.split(";")]
        known = [limit for limit in limits if limit is not None]
        if len(known) < len(limits):
            return None
        lanes.append(min(known))
    return max(lanes)


def _single_limit(measure: str, text: str) -> float | None:
    if text in _NO_LIMIT:
        return math.inf
    if text == "below_default":
        return 0
    # Of an estimate or a range, such as "~4", "4+" or "4-6 m", the lower end is safe.
    text = re.sub(r"^(~|>=?|ca\.|approx\.?)\s*|\+$|(?<=\d)\s*-\s*[\d.,]+(?=\s*m?$)", "", text)
    return MEASURES[measure][1](text) or None
