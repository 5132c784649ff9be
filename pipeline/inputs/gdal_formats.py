"""The rarer zone formats, each made harmless before GDAL sees it.

GDAL picks its driver by content, and some drivers open whatever file or address the content
names. So a format is passed on only if it is known here, and without its references.
"""

import json
import re
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import Element, tostring

from pipeline.core.errors import InputError
from pipeline.inputs.gis_files import AREAS, Wanted, gdal_outlines
from pipeline.inputs.outlines import Outline, system_code

_GML_ATTRIBUTES = ("srsName", "srsDimension", "cs", "ts", "decimal")
_TEXT_FORMATS = {
    ".dxf": re.compile(r"(?:999\s*\n.*\n\s*)*0\s+SECTION\s"),
    ".mif": re.compile(r"version\s+\d+\s", re.IGNORECASE),
    ".csv": re.compile(r"(?s:.*)POLYGON\s*Z?\s*\(\s*\(", re.IGNORECASE),
}
_WKT_COLUMNS = "wkt,geometry,geom,the_geom,shape,geometria,polygon"
_MAPINFO_LINKS = re.compile(rb"open\s+table|create\s+view|seamless|\bfile\s+\"", re.IGNORECASE)
TAB_MARK = b"!table"


def gml_outlines(root: Element) -> list[Outline]:
    """Only the attributes that describe coordinates are kept: the others can link elsewhere."""
    for element in root.iter():
        element.attrib = {k: v for k, v in element.attrib.items() if k in _GML_ATTRIBUTES}
        if system := element.get("srsName"):
            # The long spellings mean that the axes come in the system's own order.
            is_long = system.startswith("urn:") or "/def/crs/" in system
            code = system_code(system)
            element.set(
                "srsName", f"urn:ogc:def:crs:{code.replace(':', '::')}" if is_long else code
            )
    root.tag = "FeatureCollection"
    root.set("xmlns:gml", "http://www.opengis.net/gml")
    try:
        return gdal_outlines({".gml": tostring(root, "utf-8")}, ".gml", DOWNLOAD_SCHEMA="NO")
    except RecursionError as error:
        raise InputError("zonefile.damaged") from error


def topojson_outlines(document: Mapping[str, Any], system: str | None) -> list[Outline]:
    """`system` stands in for the `crs` member, which can be a link."""
    kept = {
        key: document[key] for key in ("type", "transform", "objects", "arcs") if key in document
    }
    return gdal_outlines({".json": json.dumps(kept).encode()}, ".json", "TopoJSON:", system)


def esri_outlines(document: Mapping[str, Any], wanted: Wanted = AREAS) -> list[Outline]:
    """What an ArcGIS server answers. Of its coordinate system only the number is taken."""
    if document.get("exceededTransferLimit"):
        raise InputError("zonefile.partial")
    reference = document.get("spatialReference") or {}
    number = reference.get("latestWkid") or reference.get("wkid")
    system = f"{'ESRI' if int(number) > 32767 else 'EPSG'}:{int(number)}" if number else None
    kept = {"geometryType": "esriGeometryPolygon"}
    kept |= {
        key: document[key] for key in ("geometryType", "fields", "features") if key in document
    }
    parts = {".json": json.dumps(kept).encode()}
    return gdal_outlines(parts, ".json", "ESRIJSON:", system, wanted=wanted)


def text_outlines(text: str, attributes: str | None = None) -> list[Outline]:
    """DXF, a table with a column of WKT, or MapInfo MIF with its .mid as `attributes`."""
    suffix = next((s for s, mark in _TEXT_FORMATS.items() if mark.match(text.lstrip()[:9999])), "")
    if suffix == ".csv":
        parts = {suffix: text.encode()}
        return gdal_outlines(
            parts, suffix, "CSV:", None, GEOM_POSSIBLE_NAMES=_WKT_COLUMNS, KEEP_GEOM_COLUMNS="NO"
        )
    if suffix == ".dxf":
        return gdal_outlines({suffix: text.encode()}, suffix, ENCODING="UTF-8")
    if suffix == ".mif":
        neutral = re.sub(r'(?im)^charset\s+".*"', 'Charset "Neutral"', text)
        parts = {suffix: neutral.encode()} | ({".mid": attributes.encode()} if attributes else {})
        return gdal_outlines(parts, suffix)
    raise InputError("zonefile.unknown_format")


def mapinfo_outlines(parts: Mapping[str, bytes]) -> list[Outline]:
    """A native table. Views and seamless tables, which name other files, are refused."""
    if _MAPINFO_LINKS.search(parts[".tab"]):
        raise InputError("zonefile.links")
    return gdal_outlines(parts, ".tab")
