"""The front door for any map file, and a centreline file written out as OSM XML."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from scipy.cluster.hierarchy import DisjointSet

from pipeline.centrelines.files import is_centrelines, read_layer
from pipeline.centrelines.joining import SNAP_METRES, Joined, join
from pipeline.centrelines.segments import Segment, read_segments
from pipeline.core.errors import InputError
from pipeline.core.memory import not_collecting
from pipeline.core.messages import Notice
from pipeline.inputs.columns import Choices
from pipeline.model.plan import Point
from pipeline.osm.classes import STREET_CLASSES
from pipeline.osm.model import OsmMap, Tags
from pipeline.osm.reader import read_map

_MOST_PLACES = 100


@dataclass(frozen=True)
class Centrelines:
    """Nodes and ways are numbered from 1, in this order."""

    points: Sequence[Point]
    ways: Sequence[tuple[Sequence[int], Tags]]
    notices: tuple[Notice, ...]
    """How the file was read, then what to check in it. Only the latter have a location."""

    def to_map(self) -> OsmMap:
        """Read back from `to_xml`, so that the two cannot differ. Its problems are the notices."""
        with TemporaryDirectory(prefix="sweepplan-") as folder:
            copy = Path(folder, "streets.osm")
            copy.write_bytes(self.to_xml())
            return replace(read_map(copy), problems=self.notices)

    def to_xml(self) -> bytes:
        """The ids are made up, so uploading is barred."""
        root = Element("osm", version="0.6", generator="Sweepplan", upload="never")
        for number, (lon, lat) in enumerate(self.points, 1):
            SubElement(
                root, "node", id=str(number), version="1", lat=f"{lat:.7f}", lon=f"{lon:.7f}"
            )
        for number, (nodes, tags) in enumerate(self.ways, 1):
            way = SubElement(root, "way", id=str(number), version="1")
            way.extend([Element("nd", ref=str(node)) for node in nodes])
            way.extend([Element("tag", k=key, v=value) for key, value in tags.items()])
        indent(root, " ")
        return bytes(tostring(root, encoding="UTF-8", xml_declaration=True)) + b"\n"


def read_any_map(path: Path) -> OsmMap:
    """The roads of an OpenStreetMap file or of a centreline file, told apart by content."""
    return read_centrelines(path).to_map() if is_centrelines(path) else read_map(path)


def read_centrelines(path: Path, choices: Choices | None = None) -> Centrelines:
    """`choices` correct the guessed fields. Raises InputError where there is no street to read."""
    with not_collecting():
        layer = read_layer(path, choices)
        table = read_segments(layer)
        # Sorted, so that kerbs keep their ids when the city's GIS exports in another order.
        segments = sorted(
            table.accepted(), key=lambda s: (s.points.tolist(), sorted(s.tags.items()))
        )
        if not any(segment.tags["highway"] in STREET_CLASSES for segment in segments):
            raise InputError("centrelines.no_streets")
        joined = join(segments)
    others = (name for name in layer.names if name != layer.name)
    notices = (
        Notice("centrelines.read", table.account.summary.values),
        *(
            Notice("centrelines.other_layer", {"layer": name, "read": layer.name})
            for name in others
        ),
        *table.account.remarks,
        *_mends(joined),
        *_loose_pieces(segments, joined),
    )
    ways = [
        ([node + 1 for node in nodes], segment.tags)
        for nodes, segment in zip(joined.ways, segments, strict=True)
        if nodes
    ]
    return Centrelines(joined.points, ways, notices)


def _mends(joined: Joined) -> Iterator[Notice]:
    if joined.snapped:
        yield Notice("centrelines.snapped", {"count": joined.snapped, "metres": SNAP_METRES})
    if joined.crossings:
        yield Notice("centrelines.crossings", {"count": len(joined.crossings)})
    # Where a file seldom lacks a node, each crossing may be a bridge.
    if len(joined.crossings) <= _MOST_PLACES:
        yield from (Notice("centrelines.crossing", {}, place) for place in joined.crossings)


def _loose_pieces(segments: Sequence[Segment], joined: Joined) -> Iterator[Notice]:
    """Streets that no line links to the largest network, the longest first."""
    linked = DisjointSet(range(len(joined.points)))
    for nodes in joined.ways:
        for node in nodes[1:]:
            linked.merge(nodes[0], node)
    pieces = defaultdict(list)
    for index, nodes in enumerate(joined.ways):
        if nodes and segments[index].tags["highway"] in STREET_CLASSES:
            pieces[linked[nodes[0]]].append(index)
    sized = [(round(sum(joined.metres[n] for n in piece)), piece) for piece in pieces.values()]
    loose = sorted(sized, reverse=True)[1:]
    if loose:
        total = sum(metres for metres, _ in loose)
        yield Notice("centrelines.pieces", {"count": len(loose), "metres": total})
    for metres, piece in loose[:_MOST_PLACES]:
        longest = max(piece, key=joined.metres.__getitem__)
        nodes, street = joined.ways[longest], segments[longest].tags.get("name", "–")
        place = joined.points[nodes[len(nodes) // 2]]
        yield Notice("centrelines.piece", {"street": street, "metres": metres}, place)
