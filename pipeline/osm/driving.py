"""Where vehicles may drive. Each rule names its page on wiki.openstreetmap.org/wiki/."""

from functools import lru_cache
from typing import Literal

from pipeline.osm.access import MODES, conditional_values, is_permitted, truck_access
from pipeline.osm.barriers import barrier_blocks as barrier_blocks
from pipeline.osm.classes import MOTORWAY_CLASSES, STREET_CLASSES, is_roundabout
from pipeline.osm.conditions import possible_values
from pipeline.osm.limits import NODE_LIMIT_KEYS, exceeded_limits, measure_limited_by, truck_fits
from pipeline.osm.model import Tags, TruckSize

OBSTACLE_KEYS = ("barrier", *NODE_LIMIT_KEYS)

_OBSTACLE_KEYS = frozenset(OBSTACLE_KEYS)
_WAY_KEYS = {"highway", "junction", "impassable", "smoothness", "oneway", *MODES}
_QUALIFIERS = {"forward", "backward", "conditional", *MODES}
_ALONG = {"yes", "true", "1"}
_AGAINST = {"-1", "reverse"}
_TWO_WAY = {"no", "false", "0", "alternating"}
_THROUGH_ROADS = (STREET_CLASSES | MOTORWAY_CLASSES) - {"road", "pedestrian"}
_DRIVEN = _THROUGH_ROADS | {"road", "service"}
_SIGNALS_AWAY_FROM_JUNCTIONS = {
    "pedestrian_crossing", "crossing", "crossing_only", "cyclist_crossing", "ramp_meter",
    "emergency", "blinker", "blink_mode", "continuous_green", "bridge", "level_crossing",
}  # fmt: skip


def oneway(tags: Tags) -> Literal[1, 0, -1]:
    """1 where traffic runs only as the way is drawn, -1 only against it. Wiki: Key:oneway."""
    value = tags.get("oneway", "").strip().lower()
    if value in _ALONG:
        return 1
    if value in _AGAINST:
        return -1
    if value in _TWO_WAY or value == "reversible":
        return 0
    return 1 if is_roundabout(tags) or tags.get("highway") in MOTORWAY_CLASSES else 0


def conditional_keys(tags: Tags) -> list[str]:
    """Those of a way's or a node's rules for driving that hold only under some condition."""
    return [key for key in tags if key.endswith(":conditional") and bears_on_driving(key)]


def is_one_way_at_times(tags: Tags) -> bool:
    """A two-way street with one direction shut for some hours, and oncoming traffic in the rest."""
    return not oneway(tags) and any(
        not {"oneway", "forward", "backward"}.isdisjoint(key.split(":"))
        for key in conditional_keys(tags)
    )


@lru_cache(maxsize=4096)
def bears_on_driving(key: str) -> bool:
    """Whether the rules in this module read a way's tag with this key."""
    first, *rest = key.split(":")
    return (first in _WAY_KEYS and _QUALIFIERS.issuperset(rest)) or bool(measure_limited_by(key))


def truck_directions(tags: Tags, size: TruckSize) -> tuple[bool, bool]:
    """Whether the truck may surely drive along and against the way, all through its hours."""
    highway = tags.get("highway")
    if highway not in _DRIVEN and not (highway == "pedestrian" and is_permitted(tags, size)):
        return False, False
    if tags.get("impassable") == "yes" or tags.get("smoothness") == "impassable":
        return False, False
    along, against = _truck_flow(tags, size)
    return along and _admits(tags, size, ":forward"), against and _admits(tags, size, ":backward")


def reopened_directions(tags: Tags, size: TruckSize) -> tuple[bool, bool]:
    """The same for a way that the planner has reopened: only its flow and its headroom count."""
    along, against = _truck_flow(tags, size)
    return (
        along and has_headroom(tags, size, ":forward"),
        against and has_headroom(tags, size, ":backward"),
    )


def has_headroom(tags: Tags, size: TruckSize, direction: str = "") -> bool:
    """False under a height limit that is known to be too low, which no permit can lift."""
    return ("height", True) not in exceeded_limits(tags, size, direction)


def _admits(tags: Tags, size: TruckSize, direction: str) -> bool:
    return truck_access(tags, size, direction) is not False and truck_fits(tags, size, direction)


def _truck_flow(tags: Tags, size: TruckSize) -> tuple[bool, bool]:
    """The directions that no one-way tag ever forbids. Only `oneway:hgv` can lift another."""
    keys = ["oneway:hgv"]
    values: set[str] = set()
    if "oneway:hgv" not in tags:
        keys += ["oneway:motor_vehicle", "oneway:vehicle", "oneway"]
        values.add(str(oneway(tags)))
    for key in keys:
        values.update(part.strip().lower() for part in tags.get(key, "").split(";"))
        values.update(conditional_values(tags, key, size))
    if "reversible" in values and _has_timetable(tags, size):
        values.remove("reversible")
    if "reversible" in values:
        return False, False
    return not values & _AGAINST, not values & _ALONG


def _has_timetable(tags: Tags, size: TruckSize) -> bool:
    """Whether a reversible road's direction is given for all the working hours."""
    return {None, "reversible"}.isdisjoint(possible_values(tags, ["oneway"], size))


def signed_directions(tags: Tags) -> tuple[bool, bool]:
    """The directions in which a through road is not plainly closed, whatever the truck's size.

    This decides what is a dead end, and so where a U-turn is excused: doubt counts as open.
    """
    if tags.get("highway") not in _THROUGH_ROADS:
        return False, False
    modes = ("hgv", "motor_vehicle", "vehicle", "access")
    if next((tags[mode] for mode in modes if mode in tags), None) in ("no", "private"):
        return False, False
    implied = tags.get("junction") == "roundabout" or tags["highway"] == "motorway"
    value = tags.get("oneway:hgv", tags.get("oneway", "yes" if implied else "no"))
    return value not in _AGAINST, value not in _ALONG


def is_obstacle(node_tags: Tags) -> bool:
    """A barrier, or a size limit at one spot, such as a low wire. Wiki: Key:maxheight."""
    return not _OBSTACLE_KEYS.isdisjoint(node_tags)


def is_signal(node_tags: Tags) -> bool:
    """Wiki: Tag:highway=traffic_signals."""
    return node_tags.get("highway") == "traffic_signals"


def signal_serves_junction(node_tags: Tags) -> bool:
    """False for lights that only guard a crossing or a ramp. Wiki: Key:traffic_signals."""
    kind = node_tags.get("traffic_signals")
    return is_signal(node_tags) and kind not in _SIGNALS_AWAY_FROM_JUNCTIONS


def is_turning_place(node_tags: Tags) -> bool:
    """Wiki: Tag:highway=turning_circle, Tag:highway=turning_loop, Tag:highway=mini_roundabout."""
    return node_tags.get("highway") in ("turning_circle", "turning_loop", "mini_roundabout")


def affects_driving(node_tags: Tags) -> bool:
    """Whether a node's tags are worth keeping."""
    return is_obstacle(node_tags) or is_signal(node_tags) or is_turning_place(node_tags)
