"""Two-way stretches where two vehicles cannot pass. Wiki: Key:lanes, Key:narrow, Key:width."""

from collections.abc import Mapping

from pipeline.core.arcs import arcs_of, edge_of, opposite
from pipeline.osm.driving import oneway
from pipeline.osm.model import Tags
from pipeline.osm.units import metres
from pipeline.streets.town import Town

_WIDTH_KEYS = ("width:carriageway", "width", "est_width")
_CLEARANCE_METRES = 0.5


def is_narrow(tags: Tags, vehicle_metres: float) -> bool:
    """A width that is given counts for more than the number of marked lanes."""
    if tags.get("narrow") == "yes" or tags.get("oneway") == "alternating":
        return True
    for key in _WIDTH_KEYS:
        if key in tags and (width := metres(tags[key])):
            return width < 2 * vehicle_metres + _CLEARANCE_METRES
    return tags.get("lanes") == "1"


def narrow_stretches(town: Town) -> Mapping[int, int]:
    """For each narrow edge, the first edge of its stretch. Vehicles can pass at a junction."""
    return town.remember("narrow stretches", lambda: _stretches(town))


def _stretches(town: Town) -> dict[int, int]:
    network, settings = town.network, town.settings
    width = max(settings.trucks.width_metres, settings.machine_as_truck.width_metres)
    narrow = set()
    for index, edge in enumerate(network.edges):
        ruled = [own for arc in arcs_of(index) if (own := town.duties[arc].narrow) is not None]
        if (any(ruled) if ruled else is_narrow(edge.tags, width)) and not oneway(edge.tags):
            narrow.add(index)
    stretch_of: dict[int, int] = {}
    for first in sorted(narrow):
        if stretch_of.setdefault(first, first) != first:
            continue
        for arc in arcs_of(first):
            while len(onward := network.leaving[network.head(arc)]) == 2:
                arc = onward[0] if onward[1] == opposite(arc) else onward[1]
                if edge_of(arc) not in narrow or edge_of(arc) in stretch_of:
                    break
                stretch_of[edge_of(arc)] = first
    return stretch_of
