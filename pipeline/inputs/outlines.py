"""What every format of zone file comes down to: named geometries in longitude and latitude."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from pipeline.core.errors import InputError
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold

_NAME_FIELDS = ("name", "nombre", "zone", "zona", "nom", "nome", "title", "label")
_AREA_WORDS = re.compile("zon|district|distrito|barrio|sector|ward|neighbo|route|ruta")
_NAME, _COMPOUND, _AREA, _OTHER, _ID = range(5)
_NO_NAMES = re.compile(
    r"description|shape_?\w*|perimeter|(stroke|fill|style|icon).*|_.*"
    r"|subclasses|entityhandle|linetype|paperspace"  # GDAL's own, for DXF
)
_MEASURE = re.compile(r"-?[0-9]+[.,][0-9]+")
_SYSTEM_CODE = re.compile(r"(EPSG|ESRI|OGC)(?:\.xml#|[:/]+(?:[0-9.]*[:/])?)(\w+)$", re.IGNORECASE)


class Outline(NamedTuple):
    """A feature of a zone file. `fields` has its attributes, as text.

    `layer` is its layer or its file in a zip, where the format has such names.
    """

    name: str
    geometry: shapely.Geometry | None
    fields: Mapping[str, str] = MappingProxyType({})
    layer: str = ""


def outline_of(fields: Mapping[str, object], geometry: shapely.Geometry | None) -> Outline:
    """Named by its own likeliest field, until `name_fields` has compared it with the others."""
    texts = {str(key): text for key, value in fields.items() if (text := _text(value))}
    return Outline(name_among(texts), geometry, texts)


def name_among(fields: Mapping[str, object]) -> str:
    """The value of the field likeliest to be the name, or "" where none is."""
    keys = [key for key in fields if _text(fields[key]) and _likeness(str(key))[0] < _OTHER]
    return _text(fields[min(keys, key=lambda key: _likeness(str(key)))]) if keys else ""


@lru_cache(maxsize=1024)
def _likeness(field: str) -> tuple[int, int]:
    """Lower for a heading that is likelier to mean a zone's name."""
    key = fold(field)
    is_area = bool(_AREA_WORDS.search(key))
    if key in _NAME_FIELDS:
        return _NAME, _NAME_FIELDS.index(key)
    if "name" in key or key.startswith("nom"):
        return _COMPOUND, not is_area
    if is_area or key == "id":
        return _AREA, not is_area
    return (_ID if key.endswith("id") else _OTHER), 0


def name_fields(outlines: Sequence[Outline]) -> list[str]:
    """The fields that could name these outlines, the best first."""
    fields = dict.fromkeys(field for outline in outlines for field in outline.fields)
    named = [field for field in fields if not _NO_NAMES.fullmatch(fold(field))]
    return sorted(named, key=lambda field: _rank(field, outlines))


def naming_field(outlines: Sequence[Outline]) -> str | None:
    """The best of `name_fields`, unless it would join zones that nothing says are one."""
    return next((f for f in name_fields(outlines)[:1] if not _rank(f, outlines)[0]), None)


def _rank(field: str, outlines: Sequence[Outline]) -> tuple[int, ...]:
    """Lower is better. The first member says that the field is unfit.

    A field that is the same everywhere names the parent area. Only under a heading that plainly
    means the zone may several polygons share it, and then a serial number does not part them.
    """
    values = [fold(outline.fields.get(field, "")) for outline in outlines]
    distinct = len(set(values))
    kind, order = _likeness(field)
    is_plain = kind == _NAME or (kind == _COMPOUND and "zon" in fold(field))
    is_parent = distinct == 1 < len(outlines)
    is_vague = kind >= _OTHER and (distinct < len(values) or any(map(_MEASURE.match, values)))
    is_number = kind == _OTHER and not any(map(str.isalpha, "".join(values)))
    is_serial = fold(field) == "id" or kind == _ID or is_number
    is_unfit = is_vague or (is_parent and not is_plain)
    finest = 0 if is_plain else -distinct
    return is_unfit, is_serial, is_parent, not is_plain, kind >= _OTHER, finest, kind, order


def system_code(name: str) -> str:
    """Only a code, such as EPSG:4326, is passed on: PROJ opens any file that a definition names."""
    if code := _SYSTEM_CODE.search(name):
        return f"{code[1].upper()}:{code[2]}"
    raise InputError("zonefile.unknown_system", system=shown(name))


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}" if np.isfinite(value) else ""
    return str(value).strip() if isinstance(value, str | int) else ""


def in_degrees(outlines: Sequence[Outline], system: str | None) -> list[Outline]:
    """Reproject from `system`. With none, the numbers must already be degrees."""
    geometries = shapely.force_2d(np.array([o.geometry for o in outlines], dtype=object))
    points = shapely.get_coordinates(geometries)
    if system:
        try:
            transformer = Transformer.from_crs(CRS(system), "OGC:CRS84", always_xy=True)
            points = np.column_stack(transformer.transform(*points.T.tolist()))
        except ProjError as error:
            raise InputError("zonefile.unknown_system", system=shown(system)) from error
    if not (np.abs(points) <= (360, 90)).all():
        if (np.abs(points) <= (90, 180)).all():
            raise InputError("zonefile.swapped")
        raise InputError("zonefile.wrong_system" if system else "zonefile.no_system")
    points[:, 0] = np.where(np.abs(points[:, 0]) > 180, points[:, 0] % 360, points[:, 0])
    if len(points) and np.ptp(points[:, 0]) > 180 and np.ptp(points[:, 0] % 360) < 90:
        points[:, 0] %= 360  # The town straddles the antimeridian.
    moved = shapely.set_coordinates(geometries, points)
    return [o._replace(geometry=geometry) for o, geometry in zip(outlines, moved, strict=True)]
