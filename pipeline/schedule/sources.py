"""Opens a schedule in any format as rows, each with the geometry that it may have."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import shapely

from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.inputs.archives import ZIP_MARKS
from pipeline.inputs.cells import Sheet, read_sheets, records_sheet
from pipeline.inputs.gis_files import Wanted
from pipeline.inputs.outlines import Outline
from pipeline.inputs.text import decode, opening_text
from pipeline.inputs.zone_files import geojson_outlines, read_outlines
from pipeline.schedule.curblr import curblr_rows, is_curblr

_FIRST_ROW = 2
_ANY_SHAPE = Wanted("Line|Curve|Polygon|Surface", limits.MAX_TABLE_ROWS, limits.MAX_ZONE_FILE_BYTES)


class Source(NamedTuple):
    """`geometries` are in degrees, by row. `is_table` is for CSV and XLSX, whose sheets vary."""

    sheets: Sequence[Sheet]
    geometries: Mapping[int, shapely.Geometry]
    is_table: bool = False


def open_schedule(path: Path) -> Source:
    """CSV, XLSX, a GIS file, CurbLR, or the JSON records of an open data portal, by content."""
    content = limits.read_limited(path, limits.MAX_ZONE_FILE_BYTES)
    opening = opening_text(content[:4096])
    if opening[:1] in ("{", "[") and (source := _json_source(decode(content))):
        return source
    try:
        is_binary = "\0" in opening.rstrip("\0") and not content.startswith(ZIP_MARKS)
        if not (is_binary or opening.startswith(("{", "<?xml", "<kml"))):
            return Source(read_sheets(path), {}, is_table=True)
    except InputError as error:
        if error.notice.code != "sheet.unknown_format":
            raise
    try:
        return _source(read_outlines(path, _ANY_SHAPE))
    except InputError as error:
        if error.notice.code == "zonefile.unknown_format":
            raise InputError("schedule.unknown_format") from error
        raise


def _source(outlines: Sequence[Outline]) -> Source:
    geometries = {
        row: _of_one_kind(outline.geometry)
        for row, outline in enumerate(outlines, _FIRST_ROW)
        if outline.geometry is not None and not outline.geometry.is_empty
    }
    return Source([records_sheet([outline.fields for outline in outlines])], geometries)


def _of_one_kind(geometry: shapely.Geometry) -> shapely.Geometry:
    """Clipping in a GIS leaves collections, with stray points beside their lines."""
    if geometry.geom_type != "GeometryCollection":
        return geometry
    parts = shapely.get_parts(shapely.get_parts(geometry))
    kept = parts[shapely.get_dimensions(parts) == shapely.get_dimensions(geometry)]
    return (
        shapely.multilinestrings(kept)
        if kept[0].geom_type == "LineString"
        else shapely.union_all(shapely.make_valid(kept))
    )


def _json_source(text: str) -> Source | None:
    """None for what the reader of GIS files knows, or will name the fault of."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        return None
    if is_curblr(document):
        return _source(geojson_outlines(document | {"features": list(curblr_rows(document))}))
    if isinstance(document, dict):
        document = document.get("result", document)
    if isinstance(document, dict):
        document = document.get("records") or document.get("results")
    if not isinstance(document, list) or not all(isinstance(item, dict) for item in document):
        return None
    features = [item if "properties" in item else _feature(item) for item in document]
    return _source(geojson_outlines({"type": "FeatureCollection", "features": features}))


def _feature(record: Mapping[str, Any]) -> dict[str, Any]:
    shapes = (v for v in record.values() if isinstance(v, dict) and "coordinates" in v)
    return {"type": "Feature", "properties": record, "geometry": next(shapes, None)}
