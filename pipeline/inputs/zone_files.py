"""Tells the format of a zone file by its content, and reads the outlines in it."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, TypeAlias

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.archives import ZIP_MARKS, unzip
from pipeline.inputs.gdal_formats import (
    TAB_MARK,
    esri_outlines,
    gml_outlines,
    mapinfo_outlines,
    text_outlines,
    topojson_outlines,
)
from pipeline.inputs.gis_files import (
    AREAS,
    FLATGEOBUF_MARK,
    GEOPACKAGE_MARK,
    LINKS,
    SHAPEFILE_MARK,
    Wanted,
    gdal_outlines,
    geopackage_outlines,
    shapefile_outlines,
)
from pipeline.inputs.kml_file import KML_ROOTS, placemarks, zone_markup
from pipeline.inputs.outlines import Outline, in_degrees, outline_of, system_code
from pipeline.inputs.text import decode, opening_text

_COMPANIONS = (".shx", ".dbf", ".prj", ".cpg", ".mid", ".dat", ".map", ".id")
_ZIPPED_SUFFIXES = (
    (".shp",),
    (".kml", ".gpkg", ".geojson", ".json", ".topojson", ".geojsonl", ".geojsons", ".fgb", ".gml",
     ".sqlite", ".tab", ".mif"),
    (".dxf", ".csv"),
)  # fmt: skip
"""Of these groups a zip's first is read: the others are often copies or notes."""
_GEODATABASE_PART = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")
_JSON_GAP = re.compile(r"[\s\x1e\x1a]*")
_DAMAGE = (
    AttributeError, LookupError, OverflowError, RecursionError, ShapelyError, TypeError, ValueError,
)  # fmt: skip

Beside: TypeAlias = Callable[[str], bytes | None]
"""Gives the content of the file with the same name and this suffix, if there is one."""


def read_outlines(path: Path, wanted: Wanted = AREAS) -> list[Outline]:
    """The features of a zone file in any format, in longitude and latitude."""
    if path.is_dir() and path.suffix.lower() == ".gdb":
        parts, most = path.glob("*.gdbtabl[ex]"), wanted.most_bytes
        return zipped_outlines({p.name: limits.read_limited(p, most) for p in parts}, wanted)
    content = limits.read_limited(path, wanted.most_bytes)
    if content.startswith(ZIP_MARKS):
        most = wanted.most_bytes * limits.MAX_ARCHIVE_GROWTH
        return zipped_outlines(unzip(content, most), wanted)
    return _plain_outlines(content, partial(_file_beside, path, wanted.most_bytes), wanted)


def _plain_outlines(content: bytes, beside: Beside, wanted: Wanted) -> list[Outline]:
    def parts() -> dict[str, bytes]:
        return {suffix: part for suffix in _COMPANIONS if (part := beside(suffix)) is not None}

    if content.startswith(SHAPEFILE_MARK):
        return shapefile_outlines(parts() | {".shp": content}, wanted)
    if content.startswith(GEOPACKAGE_MARK):
        return geopackage_outlines(content, wanted)
    if content.startswith(FLATGEOBUF_MARK):
        return gdal_outlines({".fgb": content}, ".fgb", wanted=wanted)
    if content.lower().startswith(TAB_MARK):
        return mapinfo_outlines(parts() | {".tab": content})
    opening = opening_text(content[:4096])
    if not opening or "\0" in opening.rstrip("\0"):
        raise InputError("zonefile.unknown_format" if opening else "zonefile.empty")
    if LINKS.search(opening.encode()):
        raise InputError("zonefile.links")
    text = decode(content)
    if opening[0] in "{[\x1e":
        return _json_outlines(text, wanted)
    if opening[0] != "<":
        attributes = beside(".mid")
        return text_outlines(text, decode(attributes) if attributes else None)
    root = zone_markup(text)
    is_gml = root.tag not in KML_ROOTS and "opengis.net/gml" in text
    return gml_outlines(root) if is_gml else placemarks(root)


def _json_outlines(text: str, wanted: Wanted) -> list[Outline]:
    try:
        first, *more = _json_values(text)
        if more or isinstance(first, list):
            features = [first, *more] if more else first
            return geojson_outlines({"type": "FeatureCollection", "features": features})
        if first.get("type") == "Topology":
            return topojson_outlines(first, _system(first.get("crs")))
        if "type" not in first and "features" in first:
            return esri_outlines(first, wanted)
    except json.JSONDecodeError as error:
        raise InputError("zonefile.bad_line", line=error.lineno) from error
    except _DAMAGE as error:
        raise InputError("zonefile.damaged") from error
    return geojson_outlines(first)


def _json_values(text: str) -> Iterator[Any]:
    """A GeoJSON sequence has one value for each feature."""
    decoder, end = json.JSONDecoder(), 0
    while (gap := _JSON_GAP.match(text, end)) and gap.end() < len(text):
        value, end = decoder.raw_decode(text, gap.end())
        yield value


def _file_beside(path: Path, most: int, suffix: str) -> bytes | None:
    for file in (path.with_suffix(suffix), path.with_suffix(suffix.upper())):
        if file.is_file():
            return limits.read_limited(file, most)
    return None


def zipped_outlines(files: Mapping[str, bytes], wanted: Wanted) -> list[Outline]:
    """The features in an archive's files, which are given by name."""
    by_name = {PurePosixPath(name.lower()): content for name, content in files.items()}
    if tables := [name for name in by_name if _GEODATABASE_PART.fullmatch(name.name)]:
        parts = {f".gdb/{name.name}": by_name[name] for name in tables}
        return gdal_outlines(parts, ".gdb", wanted=wanted)

    def beside(name: PurePosixPath, suffix: str) -> bytes | None:
        return by_name.get(name.with_suffix(suffix))

    for suffixes in _ZIPPED_SUFFIXES:
        if names := sorted(name for name in by_name if name.suffix in suffixes):
            return [
                outline._replace(layer=outline.layer or name.stem)
                for name in names
                for outline in _plain_outlines(by_name[name], partial(beside, name), wanted)
            ]
    raise InputError("zonefile.unknown_format")


def geojson_outlines(document: Any) -> list[Outline]:
    """The `crs` member is gone from the standard, but GIS programs still write it."""
    if not isinstance(document, dict) or "type" not in document:
        raise InputError("zonefile.unknown_format")
    try:
        return in_degrees(list(_features(document)), _system(document.get("crs")))
    except _DAMAGE as error:
        raise InputError("zonefile.damaged") from error


def _features(document: dict[str, Any]) -> Iterator[Outline]:
    is_collection = document["type"] == "FeatureCollection"
    for item in document["features"] if is_collection else [document]:
        is_feature = item.get("type") == "Feature" or "geometry" in item
        geometry = item.get("geometry") if is_feature else item
        yield outline_of(item.get("properties") or {}, _geometry(geometry) if geometry else None)


def _geometry(geometry: dict[str, Any]) -> shapely.Geometry | None:
    if geometry["type"] == "Polygon" and len(next(iter(geometry["coordinates"]), ())) < 3:
        return None
    return shape(geometry)


def _system(crs: Any) -> str | None:
    if not crs:
        return None
    name = crs if isinstance(crs, str) else crs["properties"].get("name")
    return system_code(name or f"EPSG:{crs['properties']['code']}")
