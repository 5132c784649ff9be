"""Collects the nodes, ways and relations that matter, in whatever order a file gives them."""

import re
from array import array
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats
from pipeline.core.errors import InputError
from pipeline.inputs import limits
from pipeline.osm.classes import is_road
from pipeline.osm.driving import affects_driving
from pipeline.osm.model import Tags

Point: TypeAlias = tuple[float, float]
_STEPS_PER_DEGREE = 10_000_000
_HOUSE_NUMBER = re.compile(r"[0-9]{1,9}")


class Member(NamedTuple):
    kind: str
    ref: int
    role: str


@dataclass(frozen=True, slots=True)
class RawWay:
    nodes: tuple[int, ...]
    tags: Tags
    version: int


@dataclass(frozen=True, slots=True)
class Relation:
    members: tuple[Member, ...]
    tags: Tags
    version: int


class Elements:
    """Of an object that comes twice, as in merged extracts, the later version is kept."""

    def __init__(self) -> None:
        self.node_tags: dict[int, Tags] = {}
        self.highways: dict[int, RawWay] = {}
        """Paths and driveways too, which link streets and which restrictions refer to."""
        self.restrictions: dict[int, Relation] = {}
        self.hydrants: set[int] = set()
        self.houses: dict[int, tuple[str, int]] = {}
        """The street of an address and whether it is odd, by its node or its building's first."""
        self.boxes: list[tuple[float, float, float, float]] = []
        """West, south, east and north of each area that the file says it covers."""
        self.roads: dict[int, RawWay] = {}
        """Those of `highways` that are streets, motorways or service roads."""
        # Most nodes belong to buildings, and which ones is known only at the end.
        self._node_columns = array("q")

    def add_point(self, node: int, lon: float, lat: float, version: int = 0) -> None:
        """A position off the globe is left out, so its ways report a gap."""
        if -180 <= lon <= 180 and -90 <= lat <= 90:
            x, y = round(lon * _STEPS_PER_DEGREE), round(lat * _STEPS_PER_DEGREE)
            self._node_columns.extend((node, version, x, y))

    def add_points(
        self, nodes: NDArray[np.int64], versions: NDArray[np.int64], lons: Floats, lats: Floats
    ) -> None:
        """As `add_point`, for many."""
        steps = (np.rint(degrees * _STEPS_PER_DEGREE).astype(np.int64) for degrees in (lons, lats))
        rows = np.column_stack([nodes, versions, *steps])
        self._node_columns.frombytes(rows[(abs(lons) <= 180) & (abs(lats) <= 90)].tobytes())

    def add_unnumbered_point(self, lon: float, lat: float) -> int:
        """Overpass can give geometry without node ids. Equal positions get the same made-up id."""
        x, y = round((lon + 180) * _STEPS_PER_DEGREE), round((lat + 90) * _STEPS_PER_DEGREE)
        node = -(x << 31 | y)
        self.add_point(node, lon, lat)
        return node

    def add_node_tags(self, node: int, tags: Tags) -> None:
        if affects_driving(tags):
            self.node_tags[node] = tags
        if tags.get("emergency") == "fire_hydrant":
            self.hydrants.add(node)
        if "addr:street" in tags:
            self.add_house(node, tags["addr:street"], tags.get("addr:housenumber", ""))

    def add_house(self, node: int, street: str, number: str) -> None:
        if digits := _HOUSE_NUMBER.match(number):
            self.houses[node] = street, int(digits[0])

    def add_way(self, way: int, nodes: Sequence[int], tags: Tags, version: int = 0) -> None:
        if "addr:street" in tags and nodes and "highway" not in tags:
            self.add_house(nodes[0], tags["addr:street"], tags.get("addr:housenumber", ""))
        known = self.highways.get(way)
        if "highway" not in tags or (known and known.version > version):
            return
        self.highways[way] = RawWay(tuple(nodes), tags, version)
        if is_road(tags):
            self.roads[way] = self.highways[way]
        elif known:
            self.roads.pop(way, None)
        if len(self.roads) > limits.MAX_STREETS:
            raise InputError("map.too_many_streets", limit=limits.MAX_STREETS)

    def add_relation(
        self, relation: int, members: Sequence[Member], tags: Tags, version: int = 0
    ) -> None:
        known = self.restrictions.get(relation)
        if tags.get("type", "").startswith("restriction") and not (
            known and known.version > version
        ):
            self.restrictions[relation] = Relation(tuple(members), tags, version)

    def wanted_nodes(self) -> set[int]:
        """The nodes of highways, hydrants, houses, and those that show where a restriction is."""
        members = (member for relation in self.restrictions.values() for member in relation.members)
        nodes = self.hydrants | {member.ref for member in members if member.kind == "node"}
        nodes.update(self.houses, *(way.nodes for way in self.highways.values()))
        return nodes

    def locate(self, nodes: Collection[int]) -> dict[int, Point]:
        """The positions of those of `nodes` that the file holds, by ascending id."""
        rows = np.frombuffer(self._node_columns, dtype=np.int64).reshape(-1, 4)
        wanted = np.sort(np.fromiter(nodes, np.int64, len(nodes)))
        if not len(wanted):
            return {}
        ranks = np.minimum(np.searchsorted(wanted, rows[:, 0]), len(wanted) - 1)
        rows = rows[wanted[ranks] == rows[:, 0]]
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        if (rows[1:, 0] == rows[:-1, 0]).any():
            rows = rows[np.lexsort(rows.T[::-1])]
        lons, lats = (rows[:, 2:].T / _STEPS_PER_DEGREE).tolist()
        return dict(zip(rows[:, 0].tolist(), zip(lons, lats, strict=True), strict=True))
