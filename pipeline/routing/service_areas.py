"""A depot, a tip, and the roads on which a vehicle can come and go between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from pipeline.core.arcs import opposite
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice, Value
from pipeline.model.plan import Point, Terminus
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.enclosures import (
    ON_A_ROAD_METRES,
    areas_kept_out_of,
    nodes_outwards,
    parted_by,
    road_at,
)

_OWN_VEHICLE_METRES = 3000
"""Kerb in an area with no legal route to the rest, for it to get a vehicle of its own."""
_NEAR_THE_MAP_METRES = 30_000


class ServiceArea:
    """Its graph is the circuit's states, then a vertex to leave and one to enter each terminus."""

    def __init__(
        self, graph: DrivingGraph, circuit: NDArray[np.int64], depot: int, tip: int, centre: int
    ) -> None:
        self.graph, self.depot, self.tip = graph, depot, tip
        count = len(graph.arcs)
        self.from_depot, self.to_depot, self.from_tip, self.to_tip = range(count, count + 4)
        inside = np.zeros(count, bool)
        inside[circuit] = True
        moves = graph.moves.tocoo()
        kept = inside[moves.row] & inside[moves.col]
        ends = []
        for node, source, sink in ((depot, count, count + 1), (tip, count + 2, count + 3)):
            for arc in graph.network.leaving[node]:
                ends += [
                    (source, s, graph.cost(arc)) for s in graph.states_of.get(arc, ()) if inside[s]
                ]
                ends += [
                    (s, sink, 1e-3) for s in graph.states_of.get(opposite(arc), ()) if inside[s]
                ]
        rows, columns, costs = map(np.array, zip(*ends, strict=True))
        places = (
            np.r_[moves.row[kept], rows].astype(np.int32),
            np.r_[moves.col[kept], columns].astype(np.int32),
        )
        self.moves = coo_array((np.r_[moves.data[kept], costs], places), (count + 4,) * 2).tocsr()
        self._hub = circuit[graph.heads[circuit] == centre][0]
        self._out = dijkstra(self.moves, indices=self.from_depot)
        self._in = dijkstra(self.moves.T, indices=self.to_tip)
        self.way_home = 0.0
        if tip != depot:
            self.way_home = float(dijkstra(self.moves, indices=self.from_tip)[self.to_depot])

    @cached_property
    def trees_out(self) -> NDArray[np.int32]:
        """Each vertex's predecessor on the way from the depot, from the tip and from the centre."""
        roots = [self.from_depot, self.from_tip, self._hub]
        return np.asarray(dijkstra(self.moves, indices=roots, return_predecessors=True)[1])

    @cached_property
    def trees_in(self) -> NDArray[np.int32]:
        """Each vertex's successor on the way to the tip, to the depot and to the centre."""
        roots = [self.to_tip, self.to_depot, self._hub]
        return np.asarray(dijkstra(self.moves.T, indices=roots, return_predecessors=True)[1])

    def round_trip(self, entry: int, leaving: int) -> float:
        """Metres from the depot to one state, and from another by the tip to the depot."""
        return float(self._out[entry] + self._in[leaving]) + self.way_home


@dataclass(frozen=True)
class Yards:
    yards: list[ServiceArea]
    islands: list[ServiceArea]
    """Those of `yards` whose way to the rest lies outside the map. They have no vehicle."""
    notices: list[Notice]


def find_yards(
    graph: DrivingGraph,
    kerbs: Sequence[int],
    depot: Point | None,
    tip: Point | None,
    piece_of: Sequence[int] = (),
) -> Yards:
    """With no depot given, vehicles start at the corner nearest to the middle of the kerbs.

    A depot serves only what lies on its side of every barrier.
    Islands are looked for only where `piece_of` says which piece of the map each node is in.
    """
    network, yards, islands, notices = (
        graph.network,
        list[ServiceArea](),
        list[ServiceArea](),
        list[Notice](),
    )
    tails = np.array([network.tail(kerb) for kerb in kerbs], int)
    metres = np.array([network.metres(kerb) for kerb in kerbs])
    waiting = np.ones(len(kerbs), bool)
    has_kerb = np.bincount(tails, minlength=len(network.points)) > 0
    served = {
        number: np.isin(tails, graph.heads[circuit])
        for number, circuit in enumerate(graph.circuits)
        if has_kerb[graph.heads[circuit]].any()
    }
    useful = sorted(served, key=lambda number: -metres[served[number]].sum())
    if depot and useful:
        near = (k for k in useful if parted_by(graph, graph.circuits[k], depot) != "streets")
        useful = list(islice(near, 1))
        if not useful:
            return Yards([], [], [Notice("streets.depot_cut_off", {}, depot)])
    notices += areas_kept_out_of(graph, graph.circuits[useful[0]] if useful else [], kerbs)
    for number in useful:
        own, circuit = served[number] & waiting, graph.circuits[number]
        if not own.any():
            continue
        node = graph.heads[circuit[0]]
        is_island = bool(piece_of) and all(piece_of[y.depot] != piece_of[node] for y in yards)
        if yards and not is_island and metres[own].sum() < _OWN_VEHICLE_METRES:
            continue
        waiting &= ~own
        nodes = sorted(set(tails[own].tolist()))
        corners = [node for node in nodes if network.street_degree(node) > 2] or nodes
        middle = np.average(network.xy[tails[own]], axis=0, weights=metres[own])
        centre = corners[int(np.hypot(*(network.xy[corners] - middle).T).argmin())]
        if yards:
            yards.append(ServiceArea(graph, circuit, centre, centre, centre))
            if is_island:
                islands.append(yards[-1])
            else:
                notices.append(Notice("planning.own_vehicle", {}, network.points[centre]))
            continue
        start = _snap(graph, circuit, depot, "depot", notices) if depot else centre
        end = _snap(graph, circuit, tip, "tip", notices) if tip else start
        yards.append(ServiceArea(graph, circuit, start, end, centre))
    return Yards(yards, islands, notices)


def _snap(
    graph: DrivingGraph,
    circuit: NDArray[np.int64],
    place: Point,
    what: Terminus,
    notices: list[Notice],
) -> int:
    network = graph.network
    nodes = set(graph.heads[circuit].tolist())
    nodes = nodes - graph.rules.barriers or nodes
    node, metres = network.nearest_node(place, sorted(nodes))
    if not metres <= _NEAR_THE_MAP_METRES:
        raise InputError(f"planning.{what}_off_map", lon=place[0], lat=place[1])
    where: dict[str, Value] = {"lon": place[0], "lat": place[1]}
    if (parted := parted_by(graph, circuit, place)) == "streets":
        raise InputError("streets.tip_cut_off", **where)
    if parted:
        notices.append(Notice("streets.yard_cut_off", where, place))
        return node
    barriers = sorted({*graph.rules.barriers, *network.walls})
    edge = road_at(network, place, ON_A_ROAD_METRES)
    if edge is not None and barriers and network.nearest_node(place, barriers)[1] <= metres:
        node = next((n for n in nodes_outwards(graph, edge, place) if n in nodes), node)
    if metres > ON_A_ROAD_METRES:
        values = {"metres": round(metres)}
        notices.append(Notice(f"planning.{what}_moved", dict(values), graph.network.points[node]))
    return node
