"""Where vehicles may drive. Each rule names its page on wiki.openstreetmap.org/wiki/."""

from typing import Literal

from pipeline.osm.access import conditional_values, truck_access, truck_fits
from pipeline.osm.classes import MOTORWAY_CLASSES, STREET_CLASSES, is_roundabout
from pipeline.osm.model import Tags, TruckSize

OBSTACLE_KEYS = (
    "barrier", "maxheight", "maxheight:physical", "maxwidth", "maxwidth:physical", "maxweight",
)  # fmt: skip

_ALONG = {"yes", "true", "1"}
_AGAINST = {"-1", "reverse"}
_TWO_WAY = {"no", "false", "0", "alternating"}
_THROUGH_ROADS = (STREET_CLASSES | MOTORWAY_CLASSES) - {"road", "pedestrian"}
_DRIVEN = _THROUGH_ROADS | {"road", "service"}
_OPENING_BARRIERS = {
    "no", "gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "entrance", "arch",
    "toll_booth", "border_control", "sally_port", "cattle_grid", "height_restrictor",
}  # fmt: skip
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


def truck_directions(tags: Tags, size: TruckSize) -> tuple[bool, bool]:
    """Whether the truck may surely drive along and against the way, at any hour."""
    if tags.get("highway") not in _DRIVEN or truck_access(tags, size) is False:
        return False, False
    if tags.get("impassable") == "yes" or tags.get("smoothness") == "impassable":
        return False, False
    along, against = _truck_flow(tags, size)
    return along and _admits(tags, size, ":forward"), against and _admits(tags, size, ":backward")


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
    if "reversible" in values:
        return False, False
    return not values & _AGAINST, not values & _ALONG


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
    return any(key in node_tags for key in OBSTACLE_KEYS)


def barrier_blocks(node_tags: Tags, size: TruckSize) -> bool:
    """Gates open and bollards do not, unless the node's tags say otherwise. Wiki: Key:barrier."""
    if not truck_fits(node_tags, size):
        return True
    barrier = node_tags.get("barrier")
    if barrier is None:
        return False
    if node_tags.get("locked") == "yes":
        return True
    allowed = truck_access(node_tags, size)
    if allowed is not None:
        return not allowed
    if barrier == "kerb":
        # A crossing's kerbs are often mapped on the carriageway's own node.
        is_low = node_tags.get("kerb") in ("lowered", "flush", "no")
        return not is_low and node_tags.get("highway") != "crossing"
    return barrier not in _OPENING_BARRIERS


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
    return is_obstacle(node_tags) or is_signal(node_tags) or is_turning_place(node_tags)
