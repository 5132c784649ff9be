"""Draws a made-up map in metres and writes it as OSM XML."""

from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pyproj import Proj

from pipeline.model.plan import Point


class Drawing:
    """Ids count up from 1 in each kind. `x` runs east of the origin, and `y` north."""

    def __init__(self, origin: Point) -> None:
        self._plane = Proj(proj="aeqd", lon_0=origin[0], lat_0=origin[1], ellps="WGS84")
        self._objects: dict[str, list[Element]] = {"node": [], "way": [], "relation": []}

    def place(self, x: float, y: float) -> Point:
        lon, lat = self._plane(x, y, inverse=True)
        return round(lon, 7), round(lat, 7)

    def add_node(self, x: float, y: float) -> int:
        lon, lat = self.place(x, y)
        self._add("node").attrib.update(lat=f"{lat:.7f}", lon=f"{lon:.7f}")
        return len(self._objects["node"])

    def add_way(self, nodes: Iterable[int], tags: Mapping[str, str]) -> int:
        way = self._add("way")
        way.extend([Element("nd", ref=str(node)) for node in nodes])
        return self.add_tags("way", len(self._objects["way"]), tags)

    def add_relation(self, members: Iterable[tuple[str, int, str]], tags: Mapping[str, str]) -> int:
        relation = self._add("relation")
        for kind, ref, role in members:
            SubElement(relation, "member", type=kind, ref=str(ref), role=role)
        return self.add_tags("relation", len(self._objects["relation"]), tags)

    def add_tags(self, kind: str, number: int, tags: Mapping[str, str]) -> int:
        self._objects[kind][number - 1].extend([Element("tag", k=k, v=v) for k, v in tags.items()])
        return number

    def xml(self) -> bytes:
        root = Element("osm", version="0.6", generator="Sweepplan", upload="never")
        root.extend([element for elements in self._objects.values() for element in elements])
        indent(root)
        return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"

    def _add(self, kind: str) -> Element:
        elements = self._objects[kind]
        elements.append(Element(kind, id=str(len(elements) + 1), version="1"))
        return elements[-1]
