"""Measures units on the map, and finds which are neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from pipeline.beats.problem import Kind, PartitionProblem
from pipeline.beats.shapes import outermost
from pipeline.core.arcs import edge_of
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.calendar import Frequency
from pipeline.model.settings import Sweepers
from pipeline.streets.town import Town
from pipeline.walks.postman import augment
from pipeline.walks.spurs import spur_allowance

_ACROSS_A_JUNCTION_METRES = 15
_ACROSS_THE_ROAD_METRES = 45
_DOWN_THE_ROAD_METRES = 250
_ENOUGH_NEIGHBOURS = 5
_LONGEST_LINK_SHARE = 0.4
"""Of a shift, spent walking to an outlying street and back."""


def survey(
    scope: DistrictContext, units: Sequence[Unit], kinds: Sequence[Kind]
) -> PartitionProblem:
    town, sweepers, bases = scope.town, scope.settings.sweepers, scope.bases
    areas = [unit.area(town) for unit in units]
    corners = [shapely.get_coordinates(area) @ np.array([1, 1j]) for area in areas]
    nodes = [unit.nodes(town) for unit in units]
    sweeping = np.array([sweepers.sweeping_minutes(unit.load(town)) for unit in units])
    closing = np.array([sweepers.walking_minutes(_closing_metres(town, unit)) for unit in units])
    commutes = np.array([[bases.nearest(own, kind.base)[0] for own in nodes] for kind in kinds])
    room = np.maximum(0, sweepers.max_minutes - sweeping - closing - commutes[0] - 0.001)
    links = _Neighbours(town, nodes, sweepers).find([unit.frequency for unit in units])
    _charge_for_corners(units, links, sweepers.walking_minutes(2 * _ACROSS_A_JUNCTION_METRES))
    return PartitionProblem(
        sweepers=sweepers,
        sweeping=sweeping,
        walking=closing + np.minimum(room, [spur_allowance(scope, unit) for unit in units]),
        links=links,
        areas=shapely.area(areas),
        centres=np.array([points.mean() for points in map(outermost, corners)], np.complex64),
        extremes=np.array([outermost(points) for points in corners], np.complex64),
        paces=[kind.pace for kind in kinds],
        commutes=commutes,
    )


def _charge_for_corners(
    units: Sequence[Unit], links: list[dict[int, float]], minutes: float
) -> None:
    """Blocks that meet only at a corner would else join for free, and beats be a chequerboard."""
    streets = [{edge_of(kerb) for kerb in unit.kerbs} for unit in units]
    for one, own in enumerate(links):
        for other, walk in own.items():
            both_blocks = units[one].closed and units[other].closed
            if both_blocks and not walk and streets[one].isdisjoint(streets[other]):
                own[other] = minutes


def _closing_metres(town: Town, unit: Unit) -> float:
    return sum(move.metres for move in augment(town, unit.kerbs) or () if move.kerb is None)


class _Neighbours:
    def __init__(self, town: Town, nodes: Sequence[Sequence[int]], sweepers: Sweepers) -> None:
        self._walking, self._nodes, self._sweepers = town.walking, nodes, sweepers
        self._units_at: dict[int, list[int]] = defaultdict(list)
        for unit, own in enumerate(nodes):
            for node in own:
                self._units_at[node].append(unit)
        self._links: list[dict[int, float]] = [{} for _ in nodes]

    def find(self, frequencies: Sequence[Frequency]) -> list[dict[int, float]]:
        for unit in range(len(self._nodes)):
            for found, (_, other, metres) in enumerate(self._around({unit}, _DOWN_THE_ROAD_METRES)):
                if metres > _ACROSS_THE_ROAD_METRES and found >= _ENOUGH_NEIGHBOURS:
                    break
                self._link(unit, other, metres)
        for frequency in dict.fromkeys(frequencies):
            self._link_outlying_groups([u for u, own in enumerate(frequencies) if own == frequency])
        return self._links

    def _link_outlying_groups(self, units: Sequence[int]) -> None:
        """Lets one sweeper do groups of these units that lie apart."""
        sweepers, groups = self._sweepers, DisjointSet(units)
        limit = sweepers.max_minutes * _LONGEST_LINK_SHARE / sweepers.walking_minutes(2)
        for unit, other in ((u, n) for u in units for n in self._links[u] if n in groups):
            groups.merge(unit, other)
        before = None
        while before != groups.n_subsets:
            before = groups.n_subsets
            for group in sorted(groups.subsets(), key=lambda g: (len(g), min(g)))[:-1]:
                alike = (link for link in self._around(group, limit) if link[1] in groups)
                for unit, other, metres in islice(alike, _ENOUGH_NEIGHBOURS):
                    self._link(unit, other, metres)
                    groups.merge(unit, other)

    def _around(self, group: set[int], limit: float) -> Iterator[tuple[int, int, float]]:
        """A unit of the group, one outside it and the metres between them, nearest first."""
        search = self._walking.search(n for unit in sorted(group) for n in self._nodes[unit])
        seen = set(group)
        for node, metres in search.within(limit):
            for other in self._units_at.get(node, ()):
                if other not in seen:
                    seen.add(other)
                    start = search.path_to(node)[0].tail if metres else node
                    yield min(group.intersection(self._units_at[start])), other, metres

    def _link(self, unit: int, other: int, metres: float) -> None:
        minutes = min(self._sweepers.walking_minutes(2 * metres), self._links[unit].get(other, 1e9))
        self._links[unit][other] = self._links[other][unit] = minutes
