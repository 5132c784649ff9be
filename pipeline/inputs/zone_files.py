"""Tells the format of a zone file by its content, and reads the outlines in it."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.archives import ZIP_MARKS, unzip
from pipeline.inputs.gis_files import SHAPEFILE_MARK, geopackage_outlines, shapefile_outlines
from pipeline.inputs.kml_file import kml_outlines
from pipeline.inputs.outlines import Outline, in_degrees, name_among
from pipeline.inputs.text import decode, opening_text

_GEOPACKAGE_MARK = b"SQLite format 3\0"
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_ZIPPED_SUFFIXES = (".kml", ".gpkg", ".geojson", ".json")
_SYSTEM_CODE = re.compile(r"(EPSG|ESRI|OGC)[:/]+(?:[0-9.]*[:/])?(\w+)$", re.IGNORECASE)


def read_outlines(path: Path) -> list[Outline]:
    content = limits.read_limited(path, limits.MAX_ZONE_FILE_BYTES)
    if content.startswith(ZIP_MARKS):
        most = limits.MAX_ZONE_FILE_BYTES * limits.MAX_ARCHIVE_GROWTH
        return _zipped_outlines(unzip(content, most))
    if content.startswith(SHAPEFILE_MARK):
        return shapefile_outlines(_parts_beside(path) | {".shp": content})
    return _plain_outlines(content)


def _plain_outlines(content: bytes) -> list[Outline]:
    if content.startswith(_GEOPACKAGE_MARK):
        return geopackage_outlines(content)
    opening = opening_text(content[:4096])[:1]
    if opening == "<":
        return kml_outlines(decode(content))
    if opening != "{":
        raise InputError("zonefile.unknown_format" if opening else "zonefile.empty")
    try:
        document = json.loads(decode(content).rstrip("\x1a"))
    except json.JSONDecodeError as error:
        raise InputError("zonefile.bad_line", line=error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise InputError("zonefile.damaged") from error
    return geojson_outlines(document)


def _parts_beside(path: Path) -> dict[str, bytes]:
    spellings = [spelt for part in _SHAPEFILE_PARTS[1:] for spelt in (part.upper(), part)]
    return {
        suffix.lower(): limits.read_limited(path.with_suffix(suffix), limits.MAX_ZONE_FILE_BYTES)
        for suffix in spellings
        if path.with_suffix(suffix).is_file()
    }


def _zipped_outlines(files: Mapping[str, bytes]) -> list[Outline]:
    by_name = {PurePosixPath(name.lower()): content for name, content in files.items()}
    outlines = []
    if shapefiles := sorted(name for name in by_name if name.suffix == ".shp"):
        for name in shapefiles:
            parts = {part: by_name.get(name.with_suffix(part)) for part in _SHAPEFILE_PARTS}
            outlines += shapefile_outlines({k: v for k, v in parts.items() if v is not None})
    elif others := sorted(name for name in by_name if name.suffix in _ZIPPED_SUFFIXES):
        for name in others:
            outlines += _plain_outlines(by_name[name])
    else:
        raise InputError("zonefile.unknown_format")
    return outlines


def geojson_outlines(document: Any) -> list[Outline]:
    """The `crs` member is gone from the standard, but GIS programs still write it."""
    if not isinstance(document, dict) or "type" not in document:
        raise InputError("zonefile.unknown_format")
    try:
        return in_degrees(list(_features(document)), _system(document.get("crs")))
    except (
        AttributeError, LookupError, OverflowError, RecursionError, ShapelyError, TypeError,
        ValueError,
    ) as error:  # fmt: skip
        raise InputError("zonefile.damaged") from error


def _features(document: dict[str, Any]) -> Iterator[Outline]:
    is_collection = document["type"] == "FeatureCollection"
    for item in document["features"] if is_collection else [document]:
        is_feature = item.get("type") == "Feature" or "geometry" in item
        geometry = item.get("geometry") if is_feature else item
        name = name_among(item.get("properties") or {})
        yield Outline(name, _geometry(geometry) if geometry else None)


def _geometry(geometry: dict[str, Any]) -> shapely.Geometry | None:
    if geometry["type"] == "Polygon" and len(next(iter(geometry["coordinates"]), ())) < 3:
        return None
    return shape(geometry)


def _system(crs: Any) -> str | None:
    if not crs:
        return None
    name = crs if isinstance(crs, str) else crs["properties"].get("name")
    name = name or f"EPSG:{crs['properties']['code']}"
    # Only a code is passed on: PROJ would open any file that a longer definition names.
    if code := _SYSTEM_CODE.search(name):
        return f"{code[1]}:{code[2]}"
    raise InputError("zonefile.unknown_system", system=name[:60])
