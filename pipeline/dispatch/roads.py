"""Where a vehicle can pull up beside a place, and the legal ways from one such halt to the next."""

import math
from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from pipeline.core.arcs import arcs_of, edge_of, is_backward
from pipeline.core.arrays import Floats
from pipeline.model.plan import Leg, Line, Point
from pipeline.osm.classes import MOTORWAY_CLASSES, is_roundabout, is_tunnel
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.enclosures import parted_by

FARTHEST_FROM_ROAD_METRES = 150


class Halt(NamedTuple):
    """A state of the driving graph, and the share of its arc that lies behind the vehicle."""

    state: int
    share: float


class Roads:
    """The streets that vehicles from `bases` can drive to and come back from."""

    def __init__(self, graph: DrivingGraph, bases: Sequence[Point]) -> None:
        self._graph, self._network = graph, graph.network
        self._entries = graph.moves.tocsc()
        self._states = {s for base in bases for s in self._circuit_at(base)}
        edges = {edge_of(graph.arcs[state]) for state in self._states}
        self._edges = [edge for edge in sorted(edges) if self._may_stop_on(edge)]
        self._tree = shapely.STRtree(self._network.geometries[self._edges])

    def halts(self, place: Point, within: float | None = FARTHEST_FROM_ROAD_METRES) -> list[Halt]:
        """One for each way of arriving at the nearest point of the nearest street."""
        point = self._point(place)
        nearest = self._tree.query_nearest(point, max_distance=within)
        if not len(nearest):
            return []
        edge = self._edges[nearest.min()]
        share = float(self._network.geometries[edge].project(point, normalized=True))
        return [
            Halt(state, 1 - share if is_backward(arc) else share)
            for arc in arcs_of(edge)
            for state in self._graph.states_of.get(arc, ())
            if state in self._states
        ]

    def metres(self, halts: Sequence[Halt]) -> Floats:
        """From each halt to each. Yards and turning round count for more, as they are slow."""
        rows = []
        for start in halts:
            reached = dijkstra(self._graph.moves, indices=start.state)
            rows.append([self._arrival(reached, start, end)[0] for end in halts])
        return np.array(rows)

    def way(self, start: Halt, end: Halt) -> tuple[Line, tuple[Leg, ...]]:
        reached, before = dijkstra(self._graph.moves, indices=start.state, return_predecessors=True)
        states, state = [end.state], self._arrival(reached, start, end)[1]
        while state >= 0:
            states.append(state)
            state = int(before[state])
        arcs = [self._graph.arcs[state] for state in reversed(states)]
        spans = [[0.0, 1.0] for _ in arcs]
        spans[0][0], spans[-1][1] = start.share, end.share
        line = [*self._part(arcs[0], start.share, start.share)[:1]]
        legs = []
        for (street, circling), group in groupby(
            zip(arcs, spans, strict=True), key=lambda piece: self._kind(piece[0])
        ):
            vertex, metres = len(line) - 1, 0.0
            for arc, (first, last) in group:
                line += [point for point, _ in groupby([line.pop(), *self._part(arc, first, last)])]
                metres += self._network.metres(arc) * (last - first)
            if len(line) - 1 > vertex:
                legs.append(Leg(vertex, street, round(metres, 1), circling))
        return tuple(line), tuple(legs)

    def _arrival(self, reached: Floats, start: Halt, end: Halt) -> tuple[float, int]:
        """The cost, and the state before `end`'s: -1 where it lies just ahead on the same arc."""
        ahead = [self._graph.cost(self._graph.arcs[h.state]) * (1 - h.share) for h in (start, end)]
        if start.state == end.state and start.share <= end.share:
            return ahead[0] - ahead[1], -1
        entries = slice(*self._entries.indptr[end.state : end.state + 2])
        states = self._entries.indices[entries]
        costs = reached[states] + self._entries.data[entries]
        return float(costs.min() + ahead[0] - ahead[1]), int(states[costs.argmin()])

    def _part(self, arc: int, first: float, last: float) -> Line:
        line, plane = self._network.line(arc), self._network.plane_line(arc)
        along = list(accumulate((math.dist(a, b) for a, b in pairwise(plane)), initial=0.0))
        cuts = (first * along[-1], last * along[-1])
        lons, lats = (np.interp(cuts, along, axis).round(7).tolist() for axis in np.array(line).T)
        inner = [point for point, at in zip(line, along, strict=True) if cuts[0] < at < cuts[1]]
        return ((lons[0], lats[0]), *inner, (lons[1], lats[1]))

    def _circuit_at(self, base: Point) -> list[int]:
        """The largest that passes near, so that a closed yard next door is not mistaken for it."""
        near = self._network.edge_tree.query(
            self._point(base), "dwithin", FARTHEST_FROM_ROAD_METRES
        )
        arcs = [arc for edge in near.tolist() for arc in arcs_of(edge)]
        states = [state for arc in arcs for state in self._graph.states_of.get(arc, ())]
        circuits = self._graph.circuits
        passing = [c for c in circuits if np.isin(states, c).any()] or circuits[:1]
        own_side = (c for c in passing if parted_by(self._graph, c, base) != "streets")
        return [int(state) for state in next(own_side, next(iter(passing), ()))]

    def _point(self, place: Point) -> shapely.Point:
        return shapely.Point(self._network.projection.to_metres([place])[0])

    def _kind(self, arc: int) -> tuple[str | None, bool]:
        edge = self._network.edge(arc)
        return edge.street, is_roundabout(edge.tags)

    def _may_stop_on(self, index: int) -> bool:
        edge = self._network.edges[index]
        return edge.highway not in MOTORWAY_CLASSES and not is_tunnel(edge.tags)
