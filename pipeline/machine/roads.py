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

    def to_starts(self, sources: Sequence[int], states: Sequence[int]) -> tuple[Floats, Floats]:
        """Costs and metres from each vertex to where each state's arc begins."""
        tables = np.full((2, len(sources), len(states)), math.inf)
        self.write_starts(tables, range(len(sources)), sources, states)
        return tables[0], tables[1]

    def write_starts(
        self,
        tables: Floats,
        rows: Sequence[int],
        sources: Sequence[int],
        states: Sequence[int],
        nearest: int | None = None,
    ) -> None:
        """Puts `to_starts` in the last columns of these rows of both tables.

        With `nearest`, each search ends at so many states, and leaves the other entries alone.
        """
        twins = np.array(sources, np.int64) + self._count
        self._write(self._forward, tables, rows, twins, states, self._costs, nearest)

    def to_ends(self, sources: Sequence[int], vertices: Sequence[int]) -> tuple[Floats, Floats]:
        """Costs and metres to a few vertices, which may be far away."""
        origins, targets = np.array(sources, np.int64), np.array(vertices, np.int64)
        tables, unpaid = np.full((2, len(targets), len(origins)), math.inf), np.zeros(self._count)
        self._write(self._backward, tables, range(len(targets)), targets, sources, unpaid)
        costs, metres = tables[0].T, tables[1].T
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

    def _write(
        self,
        moves: csr_array,
        tables: Floats,
        rows: Sequence[int],
        sources: Ints,
        targets: Sequence[int],
        unpaid: Floats,
        nearest: int | None = None,
    ) -> None:
        vertices, order = np.array(targets, np.int64), np.argsort(sources, kind="stable")
        wanted, first = np.zeros(moves.shape[0], bool), np.empty(moves.shape[0], np.int64)
        columns = np.argsort(vertices, kind="stable")
        distinct, starts = np.unique(vertices[columns], return_index=True)
        wanted[distinct], first[distinct] = True, starts
        skipped = tables.shape[2] - len(vertices)
        ends = _Targets(wanted, first, np.r_[vertices[columns], -1], columns + skipped, unpaid)
        memory = _Memory(self.metres, np.zeros(len(wanted), np.int64), np.empty(len(wanted)))
        enough = min(nearest or len(distinct), len(distinct))
        lines = np.array(rows, np.int64)[order]
        _fill(new_search(moves), sources[order], lines, ends, enough, memory, tables)


class _Targets(NamedTuple):
    wanted: Flags
    first: Ints
    """Each wanted vertex's first place in `vertices` and `columns`."""
    vertices: Ints
    """In rising order, and then -1."""
    columns: Ints
    unpaid: Floats
    """For each vertex, what comes off the cost of a path that ends there."""


class _Memory(NamedTuple):
    lengths: Floats
    known: Ints
    """The number of the last search for which a vertex's entry in `so_far` holds."""
    so_far: Floats


@in_place_kernel
def _fill(
    search: Search,
    sources: Ints,
    rows: Ints,
    targets: _Targets,
    enough: int,
    memory: _Memory,
    tables: Floats,
) -> None:
    """The cheapest paths' costs, and the lengths of their vertices but the last."""
    lengths, known, so_far = memory
    found = 0
    for index in range(len(sources)):
        source, row = sources[index], rows[index]
        if not index or source != sources[index - 1]:
            found = settle(search, source, targets.wanted, enough)
        number = search.seen[-1]
        known[source], so_far[source] = number, lengths[source]
        for target in search.settled[:found]:
            metres, vertex = 0.0, target
            while known[vertex] != number:
                metres, vertex = metres + lengths[vertex], search.previous[vertex]
            metres, vertex, place = metres + so_far[vertex], target, targets.first[target]
            while targets.vertices[place] == target:
                column, place = targets.columns[place], place + 1
                tables[0, row, column] = search.metres[target] - targets.unpaid[target]
                tables[1, row, column] = metres - lengths[target]
            while known[vertex] != number:
                known[vertex], so_far[vertex] = number, metres
                metres, vertex = metres - lengths[vertex], search.previous[vertex]
