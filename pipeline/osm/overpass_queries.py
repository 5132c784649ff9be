"""What to ask an Overpass server, and which of the places it finds was meant. Wiki: Overpass_QL."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from pipeline.core.errors import InputError
from pipeline.inputs.names import tidy

Box: TypeAlias = tuple[float, float, float, float]
"""West, south, east, north. West is the larger where the box straddles the antimeridian."""

QUERY_SECONDS = 180
MAX_SQUARE_KM = 2500
MARGIN_METRES = 300
"""Beyond a town's boundary, so that vehicles on its last streets have a block to drive round."""

_SETTINGS = f"[out:json][timeout:{QUERY_SECONDS}];"
_KM_PER_DEGREE = 111.2
_REACH_KM = {"city": 8, "town": 4, "borough": 3, "suburb": 2, "village": 2, "quarter": 1}
_REGION_KEYS = ("name", "name:en", "name:es")
_MOST_LISTED = 5


class _Town(NamedTuple):
    box: Box
    boundary: int | None


def streets_query(area: str) -> str:
    """`area` is what `box_filter` or `place_filter` gave."""
    return (
        f"{_SETTINGS}{area}->.streets;"
        '(.streets;node(w.streets);rel(bw.streets)["type"~"^restriction"];);out body qt;'
    )


def box_filter(box: Box) -> str:
    west, south, east, north = box
    if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180) or west == east:
        raise InputError("overpass.bad_box")
    if _square_km(box) > MAX_SQUARE_KM:
        raise InputError("overpass.large_box", area=round(_square_km(box)), limit=MAX_SQUARE_KM)
    return f'way["highway"]({south:.7f},{west:.7f},{north:.7f},{east:.7f})'


def place_query(place: str) -> str:
    """After a comma comes the region or country that holds the place."""
    parts = [tidy(part) for part in place.split(",") if tidy(part)]
    if not parts:
        raise InputError("overpass.place_or_box")
    name, *regions = parts
    lookups = "".join(
        "(" + "".join(f'area["{key}"={_quoted(region)}];' for key in _REGION_KEYS) + f")->.in{k};"
        for k, region in enumerate(regions)
    )
    named = f'["name"={_quoted(name)}]' + "".join(f"(area.in{k})" for k in range(len(regions)))
    return (
        f'{_SETTINGS}{lookups}node["place"~"^({"|".join(_REACH_KM)})$"]{named};out;'
        f'rel["boundary"="administrative"]{named};out tags bb;'
    )


def place_filter(place: str, found: Sequence[Any]) -> str:
    """The town's own boundary and a margin where it has one, or else a box round its centre."""
    try:
        towns = _towns([element for element in found if element])
    except (LookupError, TypeError, ValueError) as error:
        raise InputError("overpass.not_overpass") from error
    if not towns:
        raise InputError("overpass.unknown_place", place=place)
    if len(towns) > 1:
        boxes = "; ".join(",".join(f"{v:.3f}" for v in town.box) for town in towns[:_MOST_LISTED])
        raise InputError("overpass.several_places", place=place, count=len(towns), boxes=boxes)
    box, boundary = towns[0]
    within_box = box_filter(box)
    if not boundary:
        return within_box
    return (
        f'rel({boundary});map_to_area;way["highway"](area)->.inside;'
        f"rel({boundary});way(r)->.border;"
        f'(.inside;way["highway"](around.border:{MARGIN_METRES});)'
    )


def _towns(found: Sequence[Any]) -> list[_Town]:
    """A town and the county named after it are one place, and the smaller is meant."""
    corners = ("minlon", "minlat", "maxlon", "maxlat")
    boundaries = []
    for element in found:
        if "bounds" in element:
            west, south, east, north = (float(element["bounds"][corner]) for corner in corners)
            boundaries.append(_Town((west, south, east, north), int(element["id"])))
    boundaries.sort(key=lambda town: _square_km(town.box))
    towns = []
    for node in (element for element in found if element["type"] == "node"):
        lon, lat = float(node["lon"]), float(node["lat"])
        own = (b for b in boundaries if _holds(b.box, lon, lat))
        nearby = _Town(_box_round(lon, lat, _REACH_KM[node["tags"]["place"]]), None)
        towns.append(next((b for b in own if _square_km(b.box) <= MAX_SQUARE_KM), nearby))
    for boundary in boundaries:
        if not any(_holds(boundary.box, *_centre(town.box)) for town in towns):
            towns.append(boundary)
    return list(dict.fromkeys(towns))


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _holds(box: Box, lon: float, lat: float) -> bool:
    return box[1] <= lat <= box[3] and (lon - box[0]) % 360 <= _width(box)


def _centre(box: Box) -> tuple[float, float]:
    return box[0] + _width(box) / 2, (box[1] + box[3]) / 2


def _width(box: Box) -> float:
    return box[2] - box[0] + (360 if box[2] < box[0] else 0)


def _square_km(box: Box) -> float:
    narrowing = math.cos(math.radians(_centre(box)[1]))
    return _width(box) * narrowing * (box[3] - box[1]) * _KM_PER_DEGREE**2


def _box_round(lon: float, lat: float, km: float) -> Box:
    tall = km / _KM_PER_DEGREE
    wide = min(179, tall / math.cos(math.radians(lat)))
    west, east = ((lon + side * wide + 180) % 360 - 180 for side in (-1, 1))
    return west, max(-90, lat - tall), east, min(90, lat + tall)
