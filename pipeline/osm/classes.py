"""What kind of street a way is. Each rule names its page on wiki.openstreetmap.org/wiki/."""

import re
from functools import lru_cache
from typing import get_args

from pipeline.inputs.names import tidy
from pipeline.model.settings import Side, StreetClass
from pipeline.osm.access import PERMISSIONS, VEHICLE_MODES
from pipeline.osm.model import Tags
from pipeline.osm.own_tags import BUILT_UP_TAG
from pipeline.osm.units import kmh

STREET_CLASSES: frozenset[str] = frozenset(get_args(StreetClass)) - {"service"}
MOTORWAY_CLASSES = frozenset({"motorway", "motorway_link"})
FOOTPATH_TAGS: Tags = {"highway": "service", "service": "footpath", "access": "no", "foot": "yes"}
"""What a linking footpath is given: like a yard it is no street, and it is closed to trucks."""

_PATH_CLASSES = {"footway", "path", "cycleway", "steps", "track", "pedestrian", "service"}
_DRIVABLE_PATHS = _PATH_CLASSES - {"steps"} | {"bridleway", "busway"}
_VEHICLE_KEYS = frozenset(mode + when for mode in VEHICLE_MODES for when in ("", ":conditional"))
_MINOR_CLASSES = ("residential", "living_street", "pedestrian", "service")
_LONGEST_UNDERPASS_METRES = 60
_MINOR_SERVICE = {"driveway", "parking_aisle", "drive-through", "emergency_access"}
_NAME_KEYS = ("name", "official_name", "loc_name", "alt_name", "ref", "name:en", "name:es")
_UNPAVED = {
    "unpaved", "compacted", "fine_gravel", "gravel", "shells", "rock", "pebblestone", "ground",
    "dirt", "earth", "soil", "clay", "grass", "mud", "sand", "woodchips", "snow", "ice", "salt",
}  # fmt: skip
_CLOSED = ("no", "private")
_ALLOWED = ("yes", "designated", "permissive", "official")
_SPEED_ZONE_KEYS = ("maxspeed", "maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")
_SIDEWALK_KEYS = ("sidewalk", "sidewalk:both", "sidewalk:left", "sidewalk:right")
_tidy_name, _kmh = lru_cache(maxsize=16384)(tidy), lru_cache(maxsize=256)(kmh)
_FASTEST_URBAN_KMH = 50
_SLOWEST_RURAL_KMH = 80


def is_road(tags: Tags) -> bool:
    """A street, motorway or service road. Wiki: Key:highway, Key:service.

    Plazas and yards are left out. A square that traffic crosses is kept, as streets end on it.
    """
    highway = tags.get("highway")
    if highway in ("service", "pedestrian") and is_area(tags):
        return False
    if highway == "service":
        return tags.get("service") not in _MINOR_SERVICE
    return highway in STREET_CLASSES or highway in MOTORWAY_CLASSES


def is_path(tags: Tags) -> bool:
    """No road, but open on foot: a path, a driveway or the edge of a plaza. Wiki: Key:highway."""
    return tags.get("highway") in _PATH_CLASSES and not is_road(tags) and is_walkable(tags)


def is_path_for_vehicles(tags: Tags) -> bool:
    """No road by its class, but its tags let vehicles in, at least at times. Wiki: Key:access."""
    if _VEHICLE_KEYS.isdisjoint(tags) or tags.get("highway") not in _DRIVABLE_PATHS:
        return False
    values = (tags[key].partition("@")[0].strip() for key in _VEHICLE_KEYS.intersection(tags))
    return not PERMISSIONS.isdisjoint(values) and not is_road(tags)


def is_area(tags: Tags) -> bool:
    """The way is an outline, not a centreline. Wiki: Key:area."""
    return tags.get("area") == "yes"


def street_name(tags: Tags) -> str | None:
    """The name on the sign, or the best stand-in. Wiki: Names, Key:ref."""
    for key in _NAME_KEYS:
        if key in tags and (name := _tidy_name(tags[key])):
            return name
    return None


def is_unpaved(tags: Tags) -> bool:
    """Wiki: Key:surface."""
    return tags.get("surface") in _UNPAVED


def is_tunnel(tags: Tags) -> bool:
    """Passages through buildings count too. Wiki: Key:tunnel."""
    return tags.get("tunnel", "no") != "no"


def is_bridge(tags: Tags) -> bool:
    """Wiki: Key:bridge."""
    return tags.get("bridge", "no") != "no"


def layer(tags: Tags) -> int:
    """The stacking order; an untagged bridge is above and a tunnel below. Wiki: Key:layer."""
    if number := re.match(r"\s*[-+]?[0-9]{1,2}", tags.get("layer", "")):
        return int(number[0])
    if is_bridge(tags):
        return 1
    return -1 if is_tunnel(tags) and tags["tunnel"] != "building_passage" else 0


def is_roundabout(tags: Tags) -> bool:
    """Wiki: Tag:junction=roundabout, Tag:junction=circular."""
    return tags.get("junction") in ("roundabout", "circular")


def is_private(tags: Tags) -> bool:
    """Closed to the public, not merely to cars as a bus street is. Wiki: Key:access."""
    if tags.get("access") not in _CLOSED:
        return False
    if any(tags.get(key, "no") not in _CLOSED for key in ("hgv", "motor_vehicle", "vehicle")):
        return False
    if tags["access"] == "private" and tags.get("highway") != "pedestrian":
        return True
    return not any(tags.get(key) in _ALLOWED for key in ("foot", "bus", "psv"))


def is_walkable(tags: Tags) -> bool:
    """A sweeper may push a cart along it. Wiki: Key:foot, Key:motorroad."""
    if tags.get("foot") in _ALLOWED:
        return True
    if tags.get("highway") in MOTORWAY_CLASSES or tags.get("motorroad") == "yes":
        return False
    return tags.get("foot") not in _CLOSED and not is_private(tags)


def is_safe_on_foot(tags: Tags, metres: float) -> bool:
    """Road tunnels seldom have a pavement, though passages and short underpasses do."""
    is_long_tunnel = is_tunnel(tags) and metres >= _LONGEST_UNDERPASS_METRES
    return is_walkable(tags) and (tags["highway"] in _MINOR_CLASSES or not is_long_tunnel)


def has_urban_tags(tags: Tags) -> bool:
    """Lighting, a pavement or a town speed limit. Wiki: Key:lit, Key:sidewalk, Key:maxspeed."""
    if tags.get("lit", "no") not in ("no", "disused") or tags.get(BUILT_UP_TAG) == "yes":
        return True
    if any(tags.get(key, "no") not in ("no", "none") for key in _SIDEWALK_KEYS):
        return True
    if _in_speed_zone(tags, "urban|zone|living_street|nsl_restricted"):
        return True
    speed = _kmh(tags.get("maxspeed", ""))
    return speed is not None and speed <= _FASTEST_URBAN_KMH


def has_rural_tags(tags: Tags) -> bool:
    """An open-road speed limit or zone. Wiki: Key:maxspeed, Key:zone:traffic."""
    if _in_speed_zone(tags, "rural|nsl_single|nsl_dual"):
        return True
    speed = _kmh(tags.get("maxspeed", ""))
    return speed is not None and speed >= _SLOWEST_RURAL_KMH


def _in_speed_zone(tags: Tags, kinds: str) -> bool:
    return any(_names_zone(tags[key], kinds) for key in _SPEED_ZONE_KEYS if key in tags)


@lru_cache(maxsize=1024)
def _names_zone(value: str, kinds: str) -> bool:
    return bool(re.search(f"(^|:)({kinds})", value))


def tagged_driving_side(tags: Tags) -> Side | None:
    """Wiki: Key:driving_side."""
    sides: dict[str, Side] = {"left": "left", "right": "right"}
    return sides.get(tags.get("driving_side", ""))
