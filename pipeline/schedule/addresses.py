"""Finds the kerb in front of an address, as somebody gives it on the telephone."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from pipeline.core.arcs import arcs_of
from pipeline.schedule.street_names import Candidate, StreetIndex, parse_name
from pipeline.streets.sides import kerb_beside
from pipeline.streets.town import Town

_FORMS = (
    r"(?P<number>\d{1,6})\w? (?P<street>.+)",
    r"(?P<street>.+?),? (?:#|n[º°o]\.? ?)?(?P<number>\d{1,6})\w?",
)
_NEAR_NUMBERS = 20
_FURTHEST_METRES = 80


class Address(NamedTuple):
    """`kerbs` has one id if the map's house numbers place it, and else all those of the street."""

    street: str
    kerbs: tuple[str, ...]
    is_placed: bool


def find_address(town: Town, text: str) -> Address | None:
    """Reads `12 Oak St`, `Mitre 450`, or a street alone. None if the map has no such street."""
    index = town.remember(StreetIndex, lambda: StreetIndex(town.network))
    readings = list(_readings(text))
    # Among likenesses, a house number would pass for part of a numbered street's name.
    numbered = [reading for reading in readings if reading[1] is not None]
    for look_up, tried in ((index.exact, readings), (index.candidates, numbered or readings)):
        for name, number in tried:
            if streets := look_up(name):
                return _on_street(town, streets[0], number)
    return None


def _readings(text: str) -> Iterator[tuple[str, int | None]]:
    """The whole first, since `Calle 22` is a street. A town's name may follow a comma."""
    for part in dict.fromkeys((text.strip(), text.partition(",")[0].strip())):
        yield part, None
        for form in _FORMS:
            if found := re.fullmatch(form, part, re.IGNORECASE):
                yield found["street"], int(found["number"])


def _on_street(town: Town, street: Candidate, number: int | None) -> Address:
    network, core = town.network, parse_name(street.street)
    # The house itself, or else a near neighbour on its side.
    houses = [
        (abs(own - number), lon, lat)
        for name, listed in network.addresses.items()
        if number is not None and parse_name(name) == core
        for lon, lat, own in listed
        if abs(own - number) <= _NEAR_NUMBERS and (own - number) % 2 == 0
    ]
    if houses:
        xy = network.projection.to_metres([min(houses)[1:]])[0]
        distances = shapely.distance(network.geometries[list(street.edges)], shapely.Point(xy))
        if distances.min() <= _FURTHEST_METRES:
            arc = kerb_beside(network, street.edges[int(np.argmin(distances))], xy)
            return Address(street.street, (network.kerb_id(arc),), True)
    kerbs = (network.kerb_id(arc) for edge in street.edges for arc in arcs_of(edge))
    return Address(street.street, tuple(kerbs), False)
