"""Shortest paths for a machine, with its driver's preferences priced in."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.core.units import travel_metres
from pipeline.machine.manoeuvres import Turns
from pipeline.model.settings import Settings
from pipeline.routing.dijkstra import Search, new_search, settle
from pipeline.routing.service_areas import ServiceArea
from pipeline.solvers.in_place import in_place_kernel


class Roads:
    """A service area's graph. Costs are in metres of ordinary street.

    Each vertex has a twin from which searches set out, so a state can be reached from itself: the
    two kerbs of a one-way street take two passes.
    """

    def __init__(self, yard: ServiceArea, settings: Settings) -> None:
        self.yard, graph, machine = yard, yard.graph, settings.machine
        self.turns = Turns(graph, settings.trucks.driving_side)
        self._count, states = yard.moves.shape[0], len(graph.arcs)
        arcs, moves = np.array(graph.arcs), yard.moves.tocoo()
        turning = np.flatnonzero((moves.row < states) & (moves.col < states))
        crosses, turns_round = self.turns.kinds(arcs[moves.row[turning]], arcs[moves.col[turning]])
        seconds = crosses * machine.cross_turn_seconds + turns_round * machine.u_turn_seconds
        costs = moves.data.copy()
        costs[turning] += travel_metres(seconds / 60, machine.driving_kmh)
        priced = csr_array((costs, (moves.row, moves.col)), moves.shape)
        self._forward, self._backward = vstack([priced, priced], "csr"), priced.T.tocsr()
        self.metres = np.zeros(2 * self._count)
        """Of each vertex's arc."""
        self.metres[:states] = [graph.network.metres(arc) for arc in graph.arcs]
        self._costs = np.zeros(self._count)
        self._costs[:states] = [graph.cost(arc) for arc in graph.arcs]

    def to_starts(
        self, sources: Sequence[int], states: Sequence[int], nearest: int | None = None
    ) -> tuple[Floats, Floats]:
        """Costs and metres from each vertex to where each state's arc begins.

        With `nearest`, each search ends at so many states, and the others are infinitely far.
        """
        twins, targets = np.array(sources, np.int64) + self._count, np.array(states, np.int64)
        costs, metres = self._tables(self._forward, twins, targets, nearest)
        return costs - self._costs[targets], metres - self.metres[targets]

    def to_ends(self, sources: Sequence[int], vertices: Sequence[int]) -> tuple[Floats, Floats]:
        """Costs and metres to a few vertices, which may be far away."""
        origins, targets = np.array(sources, np.int64), np.array(vertices, np.int64)
        costs, metres = self._tables(self._backward, targets, origins)
        costs, metres = costs.T, metres.T - self.metres[origins, None]
        for row in np.flatnonzero(origins >= self.yard.from_depot):
            here = [self.is_at(origins[row], vertex) for vertex in vertices]
            costs[row, here] = metres[row, here] = 0
        return costs, metres

    def is_at(self, source: int, target: int) -> bool:
        """Whether no driving parts the two vertices."""
        yard = self.yard
        sources = {yard.from_depot: yard.depot, yard.from_tip: yard.tip}
        targets = {yard.to_depot: yard.depot, yard.to_tip: yard.tip}
        return source == target or sources.get(source, -1) == targets.get(target)

    def paths(self, ends: Sequence[tuple[int, int]]) -> list[list[int]]:
        """The states driven from each source, at least one, up to and with its target."""
        search, wanted = new_search(self._forward), np.zeros(2 * self._count, bool)
        paths = []
        for source, target in ends:
            wanted[target] = True
            settle(search, int(source) + self._count, wanted, 1)
            wanted[target] = False
            path = [target]
            while path[-1] < self._count:
                path.append(int(search.previous[path[-1]]))
            paths.append([state for state in path[::-1] if state < self.yard.from_depot])
        return paths

    def _tables(
        self, moves: csr_array, sources: Ints, targets: Ints, nearest: int | None = None
    ) -> tuple[Floats, Floats]:
        distinct, rows = np.unique(sources, return_inverse=True)
        wanted = np.zeros(moves.shape[0], bool)
        wanted[targets] = True
        tables = np.empty((2, len(distinct), len(targets)))
        enough = min(nearest or len(targets), len(np.unique(targets)))
        memory = _Memory(self.metres, np.zeros(len(wanted), np.int64), np.empty(len(wanted)))
        _fill(new_search(moves), distinct, targets, wanted, enough, memory, tables)
        return tables[0, rows], tables[1, rows]


class _Memory(NamedTuple):
    lengths: Floats
    known: Ints
    """The number of the last search for which a vertex's entry in `so_far` holds."""
    so_far: Floats


@in_place_kernel
def _fill(
    search: Search,
    sources: Ints,
    targets: Ints,
    wanted: Flags,
    enough: int,
    memory: _Memory,
    tables: Floats,
) -> None:
    """The cheapest paths' costs, and their vertices' lengths summed with both ends."""
    lengths, known, so_far = memory
    for row in range(len(sources)):
        found = settle(search, sources[row], wanted, enough)
        furthest = search.metres[search.settled[found - 1]] if found else 0.0
        number = search.seen[-1]
        known[sources[row]], so_far[sources[row]] = number, lengths[sources[row]]
        for column in range(len(targets)):
            target = vertex = targets[column]
            if search.seen[target] != number or search.metres[target] > furthest:
                tables[0, row, column] = tables[1, row, column] = math.inf
                continue
            metres = 0.0
            while known[vertex] != number:
                metres, vertex = metres + lengths[vertex], search.previous[vertex]
            metres, vertex = metres + so_far[vertex], target
            tables[0, row, column], tables[1, row, column] = search.metres[target], metres
            while known[vertex] != number:
                known[vertex], so_far[vertex] = number, metres
                metres, vertex = metres - lengths[vertex], search.previous[vertex]
