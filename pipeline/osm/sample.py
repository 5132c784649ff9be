"""A made-up boulevard town, small enough to plan in seconds.

Nine streets run north and nine east, 110 m apart. Two each way are boulevards with a median.
Where two of them cross there are traffic lights, or the roundabout.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

from pipeline.model.plan import Point
from pipeline.osm.drawing import Drawing

_ORIGIN = (-63.2, -36.3)
_SPACING = 110
_HALF_MEDIAN = 7
_RING_RADIUS = 22
_BOULEVARDS = (2, 5)
_ROUNDABOUT = (5, 5)
_PARK = (7, 7)
"""The corner that is missing: its four blocks are one park."""

_NORTHWARD = (
    "Los Álamos", "Los Tilos", "Bulevar del Molino", "Las Acacias", "Los Fresnos",
    "Bulevar de la Estación", "Los Ceibos", "Jacarandá", "Ñandubay",
)  # fmt: skip
_EASTWARD = (
    "Calandria", "Hornero", "Avenida del Sol", "Zorzal", "Colibrí",
    "Avenida de la Laguna", "Golondrina", "Cardenal", "Chajá",
)  # fmt: skip
_ONE_WAYS = {"Las Acacias": "yes", "Los Fresnos": "-1", "Zorzal": "yes", "Colibrí": "-1"}
_LAST = len(_NORTHWARD) - 1


def sample_town_osm() -> bytes:
    """The town as OSM XML, the same every time."""
    town = _SampleTown()
    for line in range(_LAST + 1):
        town.add_street(line, _NORTHWARD[line], northward=True)
        town.add_street(line, _EASTWARD[line], northward=False)
    town.add_roundabout()
    town.add_signals()
    town.add_park()
    town.add_dead_end()
    return town.drawing.xml()


def sample_place(column: float, row: float) -> Point:
    """Longitude and latitude of a spot, counted in blocks from the south-west corner."""
    return Drawing(_ORIGIN).place(column * _SPACING, row * _SPACING)


def _lanes(line: int) -> tuple[int, ...]:
    return (-_HALF_MEDIAN, _HALF_MEDIAN) if line in _BOULEVARDS else (0,)


class _SampleTown:
    def __init__(self) -> None:
        self.drawing = Drawing(_ORIGIN)
        self._nodes: dict[Point, int] = {}
        self._ring: list[Point] = []

    def add_street(self, line: int, name: str, *, northward: bool) -> None:
        for lane in _lanes(line):
            tags = {"highway": "residential", "name": name}
            if lane:
                # Traffic keeps right: north on the east side, and east on the south side.
                ahead = (lane > 0) == northward
                tags |= {"highway": "tertiary", "oneway": "yes" if ahead else "-1"}
            elif name in _ONE_WAYS:
                tags["oneway"] = _ONE_WAYS[name]
            for run in self._runs(line, lane, northward=northward):
                if tags.get("oneway") == "-1":
                    self._add_way(run[::-1], tags | {"oneway": "yes"})
                else:
                    self._add_way(run, tags)

    def add_roundabout(self) -> None:
        x, y = (line * _SPACING for line in _ROUNDABOUT)
        rounding = [
            (x + _RING_RADIUS * math.cos(angle), y + _RING_RADIUS * math.sin(angle))
            for angle in (math.radians(degrees) for degrees in range(0, 360, 45))
        ]
        ring = sorted([*self._ring, *rounding], key=lambda p: math.atan2(p[1] - y, p[0] - x))
        tags = {"highway": "tertiary", "junction": "roundabout", "name": "Rotonda del Reloj"}
        self._add_way([*ring, ring[0]], tags)

    def add_signals(self) -> None:
        for column, row in ((2, 2), (2, 5), (5, 2)):
            for east in _lanes(column):
                for north in _lanes(row):
                    node = self._node((column * _SPACING + east, row * _SPACING + north))
                    self.drawing.add_tags("node", node, {"highway": "traffic_signals"})

    def add_park(self) -> None:
        x, y = (line * _SPACING for line in _PARK)
        half = _SPACING - 10
        corners = [(x + a * half, y + b * half) for a, b in pairwise((-1, -1, 1, 1, -1, -1))]
        self._add_way(corners[::-1], {"leisure": "park", "name": "Parque de los Plátanos"})

    def add_dead_end(self) -> None:
        end = (-80, _SPACING)
        self._add_way([(0, _SPACING), end], {"highway": "residential", "name": "Pasaje del Aljibe"})
        self.drawing.add_tags("node", self._node(end), {"highway": "turning_circle"})

    def _runs(self, line: int, lane: int, *, northward: bool) -> list[list[Point]]:
        """One carriageway's corners, broken at the park and the roundabout."""

        def at(along: float) -> Point:
            across = line * _SPACING + lane
            return (across, along) if northward else (along, across)

        runs: list[list[Point]] = [[]]
        for crossing in range(_LAST + 1):
            middle = crossing * _SPACING
            corner = (line, crossing) if northward else (crossing, line)
            if corner == _PARK:
                runs.append([])
            elif corner == _ROUNDABOUT:
                reach = math.sqrt(_RING_RADIUS**2 - lane**2)
                self._ring += [at(middle - reach), at(middle + reach)]
                runs[-1].append(at(middle - reach))
                runs.append([at(middle + reach)])
            else:
                runs[-1] += [at(middle + offset) for offset in _lanes(crossing)]
        return [run for run in runs if len(run) > 1]

    def _add_way(self, points: Sequence[Point], tags: dict[str, str]) -> None:
        self.drawing.add_way([self._node(point) for point in points], tags)

    def _node(self, point: Point) -> int:
        if point not in self._nodes:
            self._nodes[point] = self.drawing.add_node(*point)
        return self._nodes[point]
