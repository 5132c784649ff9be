"""OSM XML to look at in JOSM. Ids are negative and uploading is barred: it is not map data."""

from itertools import count
from xml.etree.ElementTree import Element

from pipeline.export.job import ExportJob
from pipeline.export.markup import add, to_bytes
from pipeline.export.tables import map_tables
from pipeline.model.plan import Line, Point, Shape

_LONGEST_TAG = 255
_KINDS = {
    "zones": "zone", "beats": "beat", "kerbs": "kerb", "directions": "direction",
    "routes": "route", "piles": "pile",
}  # fmt: skip


class _Objects:
    """Collects nodes, ways and relations apart, since readers expect them in that order."""

    def __init__(self) -> None:
        self.nodes, self.ways, self.relations = Element("osm"), Element("osm"), Element("osm")
        self._ids = map(str, count(-1, -1))
        self._node_at: dict[Point, str] = {}

    def node(self, point: Point) -> Element:
        place = {"lat": f"{point[1]:.7f}", "lon": f"{point[0]:.7f}"}
        return add(self.nodes, "node", id=next(self._ids), **place)

    def way(self, line: Line) -> Element:
        way = add(self.ways, "way", id=next(self._ids))
        for point in line:
            if point not in self._node_at:
                self._node_at[point] = self.node(point).attrib["id"]
            add(way, "nd", ref=self._node_at[point])
        return way

    def area(self, shape: Shape) -> Element:
        relation = add(self.relations, "relation", id=next(self._ids))
        for rings in shape:
            for index, ring in enumerate(rings):
                role = "inner" if index else "outer"
                add(relation, "member", type="way", ref=self.way(ring).attrib["id"], role=role)
        add(relation, "tag", k="type", v="multipolygon")
        return relation


def write(job: ExportJob) -> bytes:
    objects = _Objects()
    for table in map_tables(job):
        for shape, row in zip(table.shapes, table.rows, strict=True):
            if table.geometry == "MultiPolygon":
                element = objects.area(shape)
            elif table.geometry == "Point" or len(set(shape)) == 1:
                element = objects.node(shape if table.geometry == "Point" else shape[0])
            else:
                element = objects.way(shape)
            tags = {"sweepplan": _KINDS[table.name]}
            for column, value in zip(table.columns, row, strict=True):
                if value is not None and column not in ("longitude", "latitude"):
                    tags[f"sweepplan:{column}"] = str(value)[:_LONGEST_TAG]
            if table.name in ("beats", "routes", "piles"):
                tags["name"] = tags["sweepplan:id"]  # JOSM labels the map with it
            for key, text in tags.items():
                add(element, "tag", k=key, v=text)
    root = Element(
        "osm",
        version="0.6",
        generator="Sweepplan",
        upload="never",
        copyright="OpenStreetMap contributors",
    )
    root.extend([*objects.nodes, *objects.ways, *objects.relations])
    return to_bytes(root)
