"""The placemarks of a KML file.

GDAL's KML drivers differ from build to build, and this way no link or entity is ever followed.
"""

from xml.etree.ElementTree import Element, ParseError

import shapely
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from pipeline.core.errors import InputError
from pipeline.inputs.outlines import Outline, in_degrees, name_among
from pipeline.model.plan import Point


def kml_outlines(text: str) -> list[Outline]:
    try:
        root = fromstring(text.lstrip().rstrip("\x1a"))
    except DefusedXmlException as error:
        raise InputError("file.xml_entities") from error
    except ParseError as error:
        if "<kml" not in text:
            raise InputError("zonefile.unknown_format") from error
        raise InputError("zonefile.bad_line", line=error.position[0]) from error
    if root.tag.rpartition("}")[2] not in ("kml", "Document", "Folder"):
        raise InputError("zonefile.unknown_format")
    try:
        outlines = [Outline(_name(p), _geometry(p)) for p in root.iterfind(".//{*}Placemark")]
    except (IndexError, ValueError) as error:
        raise InputError("zonefile.damaged") from error
    return in_degrees(outlines, None)


def _name(placemark: Element) -> str:
    fields = {d.get("name", ""): d.text for d in placemark.iterfind(".//{*}SimpleData")}
    fields |= {d.get("name", ""): d.findtext("{*}value") for d in placemark.iterfind(".//{*}Data")}
    return placemark.findtext("{*}name", "").strip() or name_among(fields)


def _geometry(placemark: Element) -> shapely.Geometry:
    parts = []
    for polygon in placemark.iterfind(".//{*}Polygon"):
        holes = _lines(polygon, "{*}innerBoundaryIs")
        parts += [shapely.Polygon(shell, holes) for shell in _lines(polygon, "{*}outerBoundaryIs")]
    for lone_line in (".//{*}LineString", "{*}LinearRing"):
        parts += [shapely.LineString(line) for line in _lines(placemark, lone_line)]
    return shapely.GeometryCollection(parts)


def _lines(element: Element, path: str) -> list[list[Point]]:
    """The runs of three or more positions under `path`."""
    lines = []
    for coordinates in element.iterfind(f"{path}//{{*}}coordinates"):
        positions = [p.split(",") for p in _joined(coordinates.text or "").split()]
        lines.append([(float(position[0]), float(position[1])) for position in positions])
    return [line for line in lines if len(line) > 2]


def _joined(text: str) -> str:
    """People type a space after each comma, where KML allows none."""
    return ",".join(part.strip() for part in text.split(","))
