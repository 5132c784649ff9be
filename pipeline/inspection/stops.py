"""Places where the foreman can stop, and the shortest legal ways between them."""

from itertools import product
from typing import NamedTuple

import numpy as np
import shapely
from shapely.ops import substring

from pipeline.core.arcs import arcs_of, edge_of, is_backward
from pipeline.core.arrays import Floats, Ints
from pipeline.inspection.roads import Roads
from pipeline.model.plan import Line
from pipeline.routing.dijkstra import fill_matrix, new_search, settle
from pipeline.streets.network import Network


class Stops(NamedTuple):
    """A row for each stop, and a column for each lane by which it can be reached and left."""

    points: Ints
    """Which of the points that were asked for it serves."""
    lanes: Ints
    before_end: Floats
    """Metres from the stop to the end of the lane."""


class Kerbside:
    """Finds stops in the part of the roads that passes most of some points, all joined up."""

    def __init__(self, network: Network, roads: Roads, around: Floats) -> None:
        self._network, self._roads = network, roads
        streets = network.edge_tree.query_nearest(shapely.points(around), all_matches=False)[1]
        arcs = [arc for edge in streets.tolist() for arc in arcs_of(edge)]
        passed = roads.circuit_of[[lane for arc in arcs for lane in roads.lanes_of.get(arc, ())]]
        sizes = np.bincount(roads.circuit_of, minlength=1)
        votes = np.bincount(passed, minlength=len(sizes)) * (sizes > 1)
        self._is_joined = roads.circuit_of == np.lexsort((sizes, votes))[-1]
        joined = (roads.arcs[lane] for lane in np.flatnonzero(self._is_joined).tolist())
        edges = {edge_of(arc) for arc in joined if arc is not None}
        # Nobody pulls up on a motorway, unless it is where the sweeper works.
        worked = set(streets.tolist())
        self._edges = np.array(
            sorted(edge for edge in edges if network.safe_on_foot[edge] or edge in worked), np.int64
        )
        self._tree = shapely.STRtree(network.geometries[self._edges])

    def stops_near(self, xy: Floats, within: float) -> Stops:
        """On the nearest street. A car has a stop for each way that it may face there."""
        roads, places = self._roads, shapely.points(xy)
        points, found = self._tree.query_nearest(places, within, all_matches=False)
        edges = self._edges[found]
        shares = shapely.line_locate_point(
            self._network.geometries[edges], places[points], normalized=True
        )
        rows: list[tuple[float, ...]] = []
        for point, edge, share in zip(points, edges.tolist(), np.nan_to_num(shares), strict=True):
            ways = [
                (lane, roads.metres[lane] * (share if is_backward(arc) else 1 - share))
                for arc in arcs_of(edge)
                for lane in roads.lanes_of.get(arc, [])[: 1 if roads.turns_at_stops else None]
                if self._is_joined[lane]
            ]
            if not roads.turns_at_stops:
                rows += [(point, *way) for way in ways]
            elif ways:
                rows.append((point, *ways[0], *ways[-1]))
        table = np.array(rows, float).reshape(-1, 5 if roads.turns_at_stops else 3)
        return Stops(table[:, 0].astype(np.int64), table[:, 1::2].astype(np.int64), table[:, 2::2])


class Ways:
    """Between stops, by their rows. The streets are searched from a lane when it is first left."""

    def __init__(self, roads: Roads, stops: Stops) -> None:
        self._roads, self._search = roads, new_search(roads.moves)
        self._lanes, columns = np.unique(stops.lanes, return_inverse=True)
        self._ports = list(
            zip(columns.reshape(stops.lanes.shape).T, stops.before_end.T, strict=True)
        )
        self._table = np.empty((len(self._lanes),) * 2)
        self._is_searched = np.zeros(len(self._lanes), bool)

    def metres(self, origins: Ints, stops: Ints) -> Floats:
        """The two arrays broadcast."""
        least = None
        for (leaving, ahead), (entering, beyond) in product(self._ports, repeat=2):
            rows, columns = leaving[origins], entering[stops]
            self._search_from(rows)
            gap = ahead[origins] - beyond[stops]
            metres = np.where((rows == columns) & (gap >= 0), 0, self._table[rows, columns]) + gap
            least = metres if least is None else np.minimum(least, metres)
        return np.asarray(least)

    def line(self, origin: int, stop: int) -> Line:
        """The way that `metres` measured, on the plane."""
        options = []
        for (leaving, ahead), (entering, beyond) in product(self._ports, repeat=2):
            row, column, gap = leaving[origin], entering[stop], ahead[origin] - beyond[stop]
            is_direct = row == column and gap >= 0
            metres = gap + (0 if is_direct else self._table[row, column])
            options.append((metres, not is_direct, row, column, ahead[origin], beyond[stop]))
        _, goes_round, row, column, first_metres, last_metres = min(options)
        first, last = int(self._lanes[row]), int(self._lanes[column])
        lanes = self._path(first, last) if goes_round else [first]
        whole = shapely.LineString(
            [self._roads.line(first)[0], *(p for lane in lanes for p in self._roads.line(lane)[1:])]
        )
        begins = max(0, self._roads.metres[first] - first_metres)
        part = substring(whole, begins, max(begins, whole.length - last_metres))
        points = tuple(map(tuple, shapely.get_coordinates(part).tolist()))
        return points if len(points) > 1 else points * 2

    def _wanted(self, lanes: Ints) -> np.typing.NDArray[np.bool_]:
        wanted = np.zeros(self._roads.moves.shape[0], bool)
        wanted[lanes] = True
        return wanted

    def _search_from(self, rows: Ints) -> None:
        if not self._is_searched[rows].all():
            new = np.unique(rows[~self._is_searched[rows]])
            found, sources = np.empty((len(new), len(self._lanes))), self._lanes[new]
            wanted = self._wanted(self._lanes)
            fill_matrix(self._search, sources + len(self._roads.arcs), self._lanes, wanted, found)
            self._table[new], self._is_searched[new] = found, True

    def _path(self, first: int, last: int) -> list[int]:
        source, lanes = first + len(self._roads.arcs), [last]
        settle(self._search, source, self._wanted(np.array([last])), 1)
        while (before := int(self._search.previous[lanes[-1]])) != source:
            lanes.append(before)
        return [first, *reversed(lanes)]
