"""Measures units on the map, and finds which are neighbours."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet

from pipeline.beats.problem import Kind, PartitionProblem
from pipeline.beats.shapes import outermost
from pipeline.beats.turns import Turns, unit_turns
from pipeline.core.arcs import edge_of
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.model.settings import Sweepers
from pipeline.streets.town import Town
from pipeline.walks.postman import augment
from pipeline.walks.spurs import spur_allowance

ACROSS_A_JUNCTION_METRES = 15
_ACROSS_THE_ROAD_METRES = 45
_DOWN_THE_ROAD_METRES = 250
_ENOUGH_NEIGHBOURS = 5
_FROM_A_RUN_METRES = 750
_ENOUGH_FOR_A_RUN = 12
"""Among dead ends few units touch, so a beat fills up only by walking past another's."""
_LONGEST_LINK_SHARE = 0.4
"""Of a shift, spent walking to an outlying street and back."""


@dataclass(frozen=True)
class Survey:
    """A territory, and what it leaves out that is needed to cut its blocks into sides."""

    territory: PartitionProblem
    units: Sequence[Unit]
    kinds: Sequence[Kind]
    turns: Sequence[Turns]
    walks: Mapping[tuple[int, int], tuple[int, int, float]]
    """For linked units that do not touch: the node of each, and the minutes there and back."""


def survey(
    scope: DistrictContext, units: Sequence[Unit], kinds: Sequence[Kind]
) -> PartitionProblem:
    """The units as numbers, in the order given."""
    return take_survey(scope, units, kinds).territory


def take_survey(scope: DistrictContext, units: Sequence[Unit], kinds: Sequence[Kind]) -> Survey:
    town, sweepers, bases = scope.town, scope.settings.sweepers, scope.bases
    areas = [scope.area_of(unit) for unit in units]
    corners = [shapely.get_coordinates(area) @ np.array([1, 1j]) for area in areas]
    nodes = [unit.nodes(town) for unit in units]
    sweeping = np.array([sweepers.sweeping_minutes(unit.load(town)) for unit in units])
    closing = np.array([sweepers.walking_minutes(_closing_metres(town, unit)) for unit in units])
    commutes = np.array([[bases.nearest(own, kind.base)[0] for own in nodes] for kind in kinds])
    room = np.maximum(0, sweepers.max_minutes - sweeping - closing - commutes[0] - 0.001)
    turns = [unit_turns(town, unit, scope.settings) for unit in units]
    neighbours = _Neighbours(town, nodes, sweepers)
    links = neighbours.find(turns, [unit.closed for unit in units])
    _charge_for_corners(units, links, sweepers.walking_minutes(2 * ACROSS_A_JUNCTION_METRES))
    extremes = list(map(outermost, corners))
    territory = PartitionProblem(
        sweepers=sweepers,
        sweeping=sweeping,
        walking=closing + np.minimum(room, [spur_allowance(scope, unit) for unit in units]),
        links=links,
        areas=shapely.area(areas),
        centres=np.array([points.mean() for points in extremes], np.complex64),
        extremes=np.array(extremes, np.complex64),
        paces=[kind.pace for kind in kinds],
        commutes=commutes,
    )
    return Survey(territory, units, kinds, turns, neighbours.walks)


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


class _Way(NamedTuple):
    unit: int
    other: int
    start: int
    end: int
    metres: float


class _Neighbours:
    def __init__(self, town: Town, nodes: Sequence[Sequence[int]], sweepers: Sweepers) -> None:
        self._walking, self._nodes, self._sweepers = town.walking, nodes, sweepers
        self._units_at: dict[int, list[int]] = defaultdict(list)
        for unit, own in enumerate(nodes):
            for node in own:
                self._units_at[node].append(unit)
        self._links: list[dict[int, float]] = [{} for _ in nodes]
        self.walks: dict[tuple[int, int], tuple[int, int, float]] = {}

    def find(self, frequencies: Sequence[Turns], closed: Sequence[bool]) -> list[dict[int, float]]:
        for unit, is_block in enumerate(closed):
            limit = _DOWN_THE_ROAD_METRES if is_block else _FROM_A_RUN_METRES
            enough = _ENOUGH_NEIGHBOURS if is_block else _ENOUGH_FOR_A_RUN
            for found, way in enumerate(self._around({unit}, limit)):
                if way.metres > _ACROSS_THE_ROAD_METRES and found >= enough:
                    break
                self._link(way)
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
                alike = (way for way in self._around(group, limit) if way.other in groups)
                for way in islice(alike, _ENOUGH_NEIGHBOURS):
                    self._link(way)
                    groups.merge(way.unit, way.other)

    def _around(self, group: set[int], limit: float) -> Iterator[_Way]:
        """From a unit of the group to each one outside it, nearest first."""
        search = self._walking.search(n for unit in sorted(group) for n in self._nodes[unit])
        seen = set(group)
        for node, metres in search.within(limit):
            for other in self._units_at.get(node, ()):
                if other not in seen:
                    seen.add(other)
                    start = search.path_to(node)[0].tail if metres else node
                    unit = min(group.intersection(self._units_at[start]))
                    yield _Way(unit, other, start, node, metres)

    def _link(self, way: _Way) -> None:
        unit, other, minutes = way.unit, way.other, self._sweepers.walking_minutes(2 * way.metres)
        if minutes < self._links[unit].get(other, np.inf):
            self._links[unit][other] = self._links[other][unit] = minutes
            if way.start != way.end:
                self.walks[unit, other] = way.start, way.end, minutes
