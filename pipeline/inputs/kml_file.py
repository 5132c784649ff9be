"""The placemarks of a KML file.

GDAL's KML drivers differ from build to build, and this way no link or entity is ever followed.
"""

from xml.etree.ElementTree import Element
from xml.parsers.expat import ExpatError

import shapely

from pipeline.core.errors import InputError
from pipeline.inputs.markup import parse_markup
from pipeline.inputs.outlines import Outline, in_degrees, outline_of
from pipeline.model.plan import Point

KML_ROOTS = ("kml", "Document", "Folder", "Placemark")


def zone_markup(text: str) -> Element:
    """The root of a KML or GML file."""
    try:
        return parse_markup(text)
    except ExpatError as error:
        if "<kml" not in text and "gml" not in text:
            raise InputError("zonefile.unknown_format") from error
        raise InputError("zonefile.bad_line", line=error.lineno) from error


def kml_outlines(text: str) -> list[Outline]:
    """The placemarks in this text."""
    return placemarks(zone_markup(text))


def placemarks(root: Element) -> list[Outline]:
    """Each placemark's own name is its field `name`."""
    if root.tag not in KML_ROOTS:
        raise InputError("zonefile.unknown_format")
    try:
        outlines = [outline_of(_fields(p), _geometry(p)) for p in root.iter("Placemark")]
    except (IndexError, ValueError) as error:
        raise InputError("zonefile.damaged") from error
    return in_degrees(outlines, None)


def _fields(placemark: Element) -> dict[str, str | None]:
    fields = {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}
    fields |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    return fields | {"name": placemark.findtext("name", "").strip() or fields.get("name")}


def _geometry(placemark: Element) -> shapely.Geometry:
    parts = []
    for polygon in placemark.iterfind(".//Polygon"):
        holes = _lines(polygon, "innerBoundaryIs")
        parts += [shapely.Polygon(shell, holes) for shell in _lines(polygon, "outerBoundaryIs")]
    for lone_line in (".//LineString", "LinearRing"):
        parts += [shapely.LineString(line) for line in _lines(placemark, lone_line)]
    return shapely.GeometryCollection(parts)


def _lines(element: Element, path: str) -> list[list[Point]]:
    """The runs of three or more positions under `path`."""
    lines = []
    for coordinates in element.iterfind(f"{path}//coordinates"):
        positions = [p.split(",") for p in _joined(coordinates.text or "").split()]
        lines.append([(float(position[0]), float(position[1])) for position in positions])
    return [line for line in lines if len(line) > 2]


def _joined(text: str) -> str:
    """People type a space after each comma, where KML allows none."""
    return ",".join(part.strip() for part in text.split(","))
