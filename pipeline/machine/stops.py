"""Where a machine empties its hopper and fills its tank."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from pipeline.core.arrays import Floats
from pipeline.core.messages import Notice
from pipeline.model.plan import Terminus
from pipeline.model.settings import Machine
from pipeline.routing.service_areas import ServiceArea
from pipeline.solvers.bisection import bisect
from pipeline.streets.town import Town

_HOSE_METRES = 60
_NEAR_A_ROAD_METRES = 200
_WATER_POINTS_TRIED = 10


@dataclass(frozen=True)
class Halt:
    """The end of a trip, entered at one vertex of the service area and left from another."""

    place: Terminus
    entry: int
    exit: int
    empties: bool = False
    refills: bool = False

    def minutes(self, machine: Machine) -> float:
        return self.empties * machine.minutes_at_tip + self.refills * machine.minutes_at_water


@dataclass(frozen=True)
class Stop:
    """One halt between two jobs, or the tip and then a water point."""

    halts: tuple[Halt, ...]

    @property
    def clears(self) -> int:
        """As the search numbers it: the hopper is the first load."""
        return sum(halt.empties + 2 * halt.refills for halt in self.halts)


class Facilities:
    """At a water point by the road, the machine drives on in the direction in which it came."""

    def __init__(self, town: Town, yard: ServiceArea, machine: Machine) -> None:
        self._yard, self._xy = yard, town.network.xy
        self.notices: list[Notice] = []
        self.home = Halt("depot", yard.to_depot, yard.from_depot)
        self.tip: Halt | None = None
        if machine.tip or machine.hopper_limit_m3:
            place: Terminus = "tip" if machine.tip else "depot"
            self.tip = Halt(place, yard.to_tip, yard.from_tip, empties=True)
        self._states = np.flatnonzero(np.diff(yard.moves.indptr)[: yard.from_depot])
        self._water = sorted(set(self._water_nodes(town, machine))) if machine.water_litres else []

    def near(self, points: Floats) -> list[Stop]:
        """The stops that are worth trying for work at these points."""
        stops = [Stop((self.tip,))] if self.tip else []
        nodes = self._water
        if len(nodes) > _WATER_POINTS_TRIED:
            parts = bisect(points, np.ones(len(points)), _WATER_POINTS_TRIED)
            nodes = sorted({self._nearest_water(points[part].mean(axis=0)) for part in parts})
        stops += [Stop((halt,)) for node in nodes for halt in self._water_halts(node)]
        if self.tip and nodes:
            node = self._nearest_water(self._xy[self._yard.tip])
            if node == self._yard.tip:
                return [*stops, Stop((replace(self.tip, refills=True),))]
            stops += [Stop((self.tip, halt)) for halt in self._water_halts(node)]
        return stops

    def _nearest_water(self, point: Floats) -> int:
        return self._water[int(np.hypot(*(self._xy[self._water] - point).T).argmin())]

    def _water_halts(self, node: int) -> list[Halt]:
        yard = self._yard
        ends = {
            yard.tip: [(yard.to_tip, yard.from_tip)],
            yard.depot: [(yard.to_depot, yard.from_depot)],
        }
        passing = self._states[yard.graph.heads[self._states] == node].tolist()
        pairs = ends.get(node) or zip(passing, passing, strict=True)
        return [Halt("water", entry, onward, refills=True) for entry, onward in pairs]

    def _water_nodes(self, town: Town, machine: Machine) -> Iterator[int]:
        nodes = np.unique(self._yard.graph.heads[self._states])
        tree, to_metres = KDTree(self._xy[nodes]), town.network.projection.to_metres
        if not machine.water_points:
            yield self._yard.depot
        else:
            places = np.nan_to_num(to_metres(machine.water_points), posinf=1e9, neginf=-1e9)
            metres, nearest = tree.query(places)
            reach = max(_NEAR_A_ROAD_METRES, metres.min())
            yield from nodes[nearest[metres <= reach]].tolist()
            if len(far := np.flatnonzero(metres > _NEAR_A_ROAD_METRES)):
                code = "machine.water_" + ("moved" if len(far) == len(metres) else "unused")
                values = {"count": len(far), "metres": math.floor(metres[far].min())}
                self.notices.append(Notice(code, dict(values), machine.water_points[far[0]]))
        if machine.hydrants and town.osm.hydrants:
            metres, nearest = tree.query(to_metres(town.osm.hydrants))
            yield from nodes[nearest[metres <= _HOSE_METRES]].tolist()
        elif machine.hydrants:
            self.notices.append(Notice("machine.no_hydrants"))
