"""Zones from a planner's file: named, valid and apart, with a notice for each repair."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs import limits
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold, tidy
from pipeline.inputs.outlines import Outline, name_fields, naming_field
from pipeline.inputs.zone_files import geojson_outlines, read_outlines
from pipeline.model.plan import Point, Shape, Zone

Zones = tuple[tuple[Zone, ...], tuple[Notice, ...]]

_GRID_DEGREES = 1e-7
_SLIVER_SHARE = 1e-4
"""Neighbours drawn by hand overlap by a hair, which is not worth a notice."""
_LONGEST_NAME = 200


class ZoneFile(NamedTuple):
    """`fields` gives the first values of each field that could name the zones."""

    zones: tuple[Zone, ...]
    notices: tuple[Notice, ...]
    name_field: str | None
    fields: dict[str, list[str]]


def import_zones(path: Path, name_field: str | None = None) -> ZoneFile:
    """A GIS file in any coordinate system, told by content.

    Without `name_field`, zones are named by the field that tells them apart.
    """
    return _zone_file(read_outlines(path), name_field)


def read_zones(path: Path, name_field: str | None = None) -> Zones:
    """As `import_zones`, without the fields."""
    return import_zones(path, name_field)[:2]


def zones_from_geojson(document: object) -> Zones:
    """The zones of parsed GeoJSON."""
    return _zone_file(geojson_outlines(document), None)[:2]


def off_map_error(zone: Zone, places: Sequence[Point]) -> InputError:
    """Why the zone holds none of the map's `places`: it is elsewhere, or its axes are swapped."""
    corners = [(lat, lon) for polygon in zone.shape for lon, lat in polygon[0]]
    if shapely.MultiPoint(corners).envelope.intersects(shapely.MultiPoint(places).envelope):
        return InputError("zonefile.swapped")
    return InputError("planning.zone_off_map", zone=zone.name)


def _zone_file(outlines: Sequence[Outline], chosen: str | None) -> ZoneFile:
    areas = [outline for outline in outlines if any(_polygons(outline.geometry))]
    ranked = name_fields(areas)
    field = _field_called(chosen, areas) if chosen else naming_field(areas)

    def name(outline: Outline) -> str:
        # Layers differ in their fields, so a feature that lacks this one keeps its own best.
        return outline.fields.get(field or "", outline.name if field and not chosen else "")

    zones, notices = _zones([outline._replace(name=name(outline)) for outline in outlines])
    if field and not chosen and len(ranked) > 1 and fold(field) not in ("name", "nombre"):
        values = {"field": shown(field), "others": shown(", ".join(ranked[1:]))}
        notices = (Notice("zonefile.named_by", {**values}), *notices)
    fields = {key: [shown(o.fields.get(key, "")) for o in areas[:3]] for key in ranked}
    return ZoneFile(zones, notices, field, fields)


def _field_called(name: str, outlines: Sequence[Outline]) -> str:
    fields = list(dict.fromkeys(field for outline in outlines for field in outline.fields))
    if matches := [field for field in fields if fold(field) == fold(name)]:
        return name if name in matches else matches[0]
    listed = ", ".join(map(shown, fields[:50])) or "-"
    raise InputError("zonefile.no_such_field", field=shown(name), fields=listed)


def _zones(outlines: Sequence[Outline]) -> Zones:
    if sum(shapely.get_num_coordinates(o.geometry) for o in outlines) > limits.MAX_ZONE_VERTICES:
        raise InputError("zonefile.too_detailed", limit=limits.MAX_ZONE_VERTICES)
    notices: list[Notice] = []
    areas = _named_areas(outlines, notices)
    if not areas:
        raise InputError("zonefile.no_polygons")
    zones = tuple(Zone(name, _shape(area)) for name, area in _without_overlaps(areas, notices))
    return zones, tuple(notices)


def _named_areas(outlines: Sequence[Outline], notices: list[Notice]) -> dict[str, shapely.Geometry]:
    """Outlines of the same name, in any case, are parts of one zone."""
    taken = {fold(outline.name) for outline in outlines}
    parts: dict[str, list[shapely.Geometry]] = {}
    spellings: dict[str, str] = {}
    for number, outline in enumerate(outlines, 1):
        name = given = tidy(outline.name)[:_LONGEST_NAME]
        while not name or (not given and fold(name) in taken):
            name, number = str(number), number + len(outlines)
        polygons = list(_polygons(outline.geometry))
        valid = shapely.make_valid(polygons, method="structure", keep_collapsed=False)
        area = shapely.union_all(valid, grid_size=_GRID_DEGREES)
        if not area.area:
            notices.append(Notice("zonefile.not_an_area", {"zone": name}))
            continue
        if not given:
            notices.append(Notice("zonefile.unnamed", {"zone": name}, _inside(area)))
        if not shapely.is_valid(polygons).all():
            notices.append(Notice("zonefile.repaired", {"zone": name}, _inside(area)))
        parts.setdefault(spellings.setdefault(fold(name), name), []).append(area)
        if len(parts) > limits.MAX_ZONES:
            raise InputError("zonefile.too_many", limit=limits.MAX_ZONES)
    notices += [
        Notice("zonefile.joined", {"zone": name, "count": len(areas)})
        for name, areas in parts.items()
        if len(areas) > 1
    ]
    return {name: _only_area(shapely.union_all(areas)) for name, areas in parts.items()}


def _polygons(geometry: shapely.Geometry | None) -> Iterator[shapely.Polygon]:
    """A closed line counts, since drawing programs often save an outline as one."""
    if geometry is None or geometry.is_empty:
        return
    if geometry.geom_type == "Polygon":
        yield geometry
    elif geometry.geom_type in ("LineString", "LinearRing"):
        if geometry.is_closed and len(geometry.coords) > 3:
            yield shapely.Polygon(geometry.coords)
    elif geometry.geom_type != "Point":
        for part in geometry.geoms:
            yield from _polygons(part)


def _without_overlaps(
    areas: dict[str, shapely.Geometry], notices: list[Notice]
) -> Iterator[tuple[str, shapely.Geometry]]:
    """The smaller zone keeps shared ground, so a centre drawn over the whole town survives."""
    names, whole = list(areas), list(areas.values())
    ranks = np.argsort(np.argsort(shapely.area(whole).round(12), kind="stable"))
    tree = shapely.STRtree(whole)
    for index, (name, area) in enumerate(areas.items()):
        least = _SLIVER_SHARE * area.area
        for other in sorted(tree.query(area, "intersects")):
            if ranks[other] > ranks[index] or other == index:
                continue
            shared = area.intersection(whole[other])
            if shared.area > _SLIVER_SHARE * whole[other].area:
                values = {"zone": name, "other": names[other]}
                notices.append(Notice("zonefile.overlap", {**values}, _inside(shared)))
            if shared.area:
                area = _only_area(area.difference(whole[other], grid_size=_GRID_DEGREES))
        if area.area > least:
            yield name, area
        else:
            notices.append(Notice("zonefile.covered", {"zone": name}, _inside(whole[index])))


def _only_area(geometry: shapely.Geometry) -> shapely.MultiPolygon:
    return shapely.MultiPolygon([part for part in shapely.get_parts(geometry) if part.area])


def _inside(area: shapely.Geometry) -> Point:
    point = area.point_on_surface()
    return _degrees(point.x, point.y)


def _degrees(lon: float, lat: float) -> Point:
    return round(lon - 360 if lon > 180 else lon, 7), round(lat, 7)


def _shape(area: shapely.Geometry) -> Shape:
    """In one normal form, so that where a file starts its rings never matters."""
    return tuple(
        tuple(tuple(_degrees(*xy) for xy in ring.coords) for ring in shapely.get_rings(polygon))
        for polygon in shapely.get_parts(shapely.orient_polygons(shapely.normalize(area)))
    )
