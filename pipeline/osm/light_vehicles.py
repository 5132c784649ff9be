"""Where a car or a bicycle may go. Each rule names its page on wiki.openstreetmap.org/wiki/."""

from pipeline.osm.classes import MOTORWAY_CLASSES
from pipeline.osm.conditions import possible_values
from pipeline.osm.driving import truck_directions
from pipeline.osm.model import Tags, TruckSize

_FOR_LORRIES = {"hgv", "goods"}
_FOR_MOTORS = _FOR_LORRIES | {"motorcar", "motor_vehicle"}
_RIDDEN = {"yes", "designated", "permissive", "destination", "official"}
_CYCLEWAY_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")


def as_for_a_car(tags: Tags) -> Tags:
    """A way's or a node's tags, less what they forbid or allow to lorries alone. Wiki: Key:hgv."""
    return _without(tags, _FOR_LORRIES)


def car_directions(tags: Tags, size: TruckSize) -> tuple[bool, bool]:
    """Whether a car may drive along and against the way. Wiki: Key:access."""
    return truck_directions(as_for_a_car(tags), size)


def bicycle_directions(tags: Tags, size: TruckSize) -> tuple[bool, bool]:
    """The same for riding a bicycle. Wiki: Key:bicycle, Key:oneway:bicycle, Key:motorroad."""
    said = set(possible_values(tags, ["bicycle"], size))
    if not said <= {None, *_RIDDEN}:
        return False, False
    own = dict(_without(tags, _FOR_MOTORS))
    if None not in said:
        own["vehicle"] = "yes"
    elif tags.get("highway") in MOTORWAY_CLASSES or tags.get("motorroad") == "yes":
        return False, False
    if "oneway:bicycle" in tags:
        own["oneway"] = tags["oneway:bicycle"]
    elif any(tags.get(key, "").startswith("opposite") for key in _CYCLEWAY_KEYS):
        own["oneway"] = "no"
    return truck_directions(own, size)


def _without(tags: Tags, modes: set[str]) -> Tags:
    return {key: value for key, value in tags.items() if modes.isdisjoint(key.split(":"))}
