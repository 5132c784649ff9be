"""Who gets past a barrier on a node. Wiki: Key:barrier, Key:locked."""

from pipeline.osm.access import truck_access
from pipeline.osm.conditions import possible_values
from pipeline.osm.hours import WorkingHours, time_holds
from pipeline.osm.limits import truck_fits
from pipeline.osm.model import Tags, TruckSize

_OPENING = {
    "no", "gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "entrance", "arch",
    "toll_booth", "border_control", "sally_port", "cattle_grid", "height_restrictor",
    "hampshire_gate", "sliding_beam", "coupure",
}  # fmt: skip
_LOW_KERBS = {"lowered", "flush", "no", "rolled", "mountable"}
_WALLS = {
    "wall",
    "fence",
    "hedge",
    "retaining_wall",
    "city_wall",
    "ditch",
    "wire_fence",
    "hoarding",
}
_DOORS = {
    "gate", "sliding_gate", "hampshire_gate", "wicket_gate", "kissing_gate", "door", "sally_port",
    "turnstile", "full-height_turnstile", "yes",
}  # fmt: skip
"""These fill the way from side to side. A walker steps round a pole, a chain or a bollard."""
_SHUT = {"no", "private"}


def barrier_blocks(node_tags: Tags, size: TruckSize) -> bool:
    """Gates open and bollards do not, unless the node's tags say otherwise."""
    barrier = node_tags.get("barrier")
    # On any other node, `width` is that of a crossing or a hump.
    limits = node_tags if barrier else {k: v for k, v in node_tags.items() if k != "width"}
    if not truck_fits(limits, size):
        return True
    if barrier is None:
        return False
    if _is_locked(node_tags, size):
        return True
    allowed = truck_access(node_tags, size)
    if allowed is not None:
        return not allowed
    if barrier == "kerb":
        # A crossing's kerbs are often mapped on the carriageway's own node.
        return node_tags.get("kerb") not in _LOW_KERBS and node_tags.get("highway") != "crossing"
    return barrier not in _OPENING


def stops_walkers(node_tags: Tags, hours: WorkingHours | None = None) -> bool:
    """A wall, or a gate that is locked or forbidden at some time in `hours`."""
    barrier = node_tags.get("barrier")
    if barrier is None:
        return False
    cart = TruckSize(height_metres=1, width_metres=0.6, weight_tonnes=0.1, hours=hours)
    on_foot = set(possible_values(node_tags, ["foot"], cart))
    if barrier in _DOORS and _is_locked(node_tags, cart):
        # Beside a locked gate for vehicles, foot=yes marks a way through for walkers.
        return not on_foot.isdisjoint({None, *_SHUT})
    if truck_access(node_tags, cart) and any(k in node_tags for k in ("hgv", "motor_vehicle")):
        return False  # What opens for the crew's truck opens for the crew.
    if barrier in _WALLS:
        return not {None, *_SHUT}.isdisjoint(possible_values(node_tags, ["foot", "access"], cart))
    if barrier in _DOORS:
        return not _SHUT.isdisjoint(possible_values(node_tags, ["foot", "access"], cart))
    return barrier not in _OPENING and not on_foot.isdisjoint(_SHUT)


def _is_locked(node_tags: Tags, size: TruckSize) -> bool:
    opens = node_tags.get("opening_hours", "24/7")
    if opens != "24/7" and not time_holds(opens, size.hours).surely.all():
        return True
    return "yes" in possible_values(node_tags, ["locked"], size)
