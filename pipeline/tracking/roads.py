"""The streets that traces are matched to: the plan's own lines, and the map's where it is given."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree

from pipeline.core.arcs import edge_of, is_backward, opposite
from pipeline.core.arrays import Floats, Ints
from pipeline.model.plan import Line, Plan, Point, Route
from pipeline.solvers.matching.graph import Graph
from pipeline.streets.projection import Projection
from pipeline.streets.town import Town

SITE_METRES = 6.0

# Negative log likelihoods. The plan's turns are a mild hint, which a few fixes outweigh.
_PLANNED_TURN, _STRAIGHT_ON, _TURN, _DEAD_END, _U_TURN = 0.2, 1.0, 1.8, 1.0, 5.0
_WRONG_WAY = 5.0


class Roads:
    """Edges and arcs, numbered as in `core.arcs`. Make it once for a plan, and match many traces.

    `kerbs_of` has, for each arc, the numbers in `plan.kerbs` of those that are swept by driving
    along it: two on a one-way street. `itineraries` has each distinct machine trip, as its arcs
    with the kerb that is swept on each, or -1.
    """

    def __init__(self, plan: Plan, town: Town | None = None) -> None:
        self.plan = plan
        self.lines: list[Line] = []
        self._starting: dict[tuple[Point, Point], int] = {}
        self._segments: set[tuple[Point, Point]] = set()
        self.kerb_arcs = [self._arc_for(kerb.line) for kerb in plan.kerbs]
        """The arc that runs as each kerb is drawn."""
        self._wrong_ways = self._add_map(town) if town else set()
        lines = dict.fromkeys(route.line for route in plan.routes)
        self._followed = {line: list(self._follow(line)) for line in lines}
        self.itineraries = self._itineraries(plan.routes)
        self.kerbs_of = self._directions()
        self.projection = Projection([line[0] for line in self.lines])
        turns = {(a, b) for arcs in self._followed.values() for (_, a), (_, b) in pairwise(arcs)}
        self.graph = self._graph(turns)
        self.sites = KDTree(self.graph.site_xy, balanced_tree=False)

    def line(self, arc: int) -> Line:
        return self.lines[edge_of(arc)][:: -1 if is_backward(arc) else 1]

    def _arc_for(self, line: Line) -> int:
        arc = self._starting.get((line[0], line[1]))
        if arc is not None and self.line(arc) == line:
            return arc
        arc = 2 * len(self.lines)
        self.lines.append(line)
        self._starting.setdefault((line[0], line[1]), arc)
        self._starting.setdefault((line[-1], line[-2]), opposite(arc))
        self._segments.update(pairwise(line))
        return arc

    def _add_map(self, town: Town) -> set[int]:
        """Returns the arcs that run against a one-way street."""
        is_open, wrong = town.driving(town.settings.trucks).rules.open, set()
        for index, edge in enumerate(town.network.edges):
            forward, backward = is_open[2 * index], is_open[2 * index + 1]
            known = self._starting.get((edge.line[0], edge.line[1]))
            if known is None or self.line(known) != edge.line:
                both = (*pairwise(edge.line), *pairwise(edge.line[::-1]))
                if edge.highway in ("footway", "path", "steps") or self._segments & set(both):
                    continue
            arc = self._arc_for(edge.line)
            if forward != backward:
                wrong.add(opposite(arc) if forward else arc)
        return wrong

    def _follow(self, line: Line) -> Iterator[tuple[int, int]]:
        """Each arc along a route's line, after the vertex at which it starts."""
        vertex = 0
        while vertex < len(line) - 1:
            ahead = line[vertex], line[vertex + 1]
            if ahead[0] == ahead[1]:
                vertex += 1
                continue
            arc = self._starting.get(ahead)
            if arc is None or line[vertex : vertex + len(self.line(arc))] != self.line(arc):
                arc = self._arc_for(ahead)
            yield vertex, arc
            vertex += len(self.lines[edge_of(arc)]) - 1

    def _itineraries(self, routes: Sequence[Route]) -> list[list[tuple[int, int]]]:
        number = {kerb.id: index for index, kerb in enumerate(self.plan.kerbs)}
        distinct = {}
        for route in routes:
            if route.vehicle != "machine" or not route.legs:
                continue
            starts = [leg.vertex for leg in route.legs]
            swept = [
                {edge_of(self.kerb_arcs[number[k]]): number[k] for k in leg.kerbs if k in number}
                for leg in route.legs
            ]
            followed = self._followed[route.line]
            legs = np.searchsorted(starts, [vertex for vertex, _ in followed], "right") - 1
            trip = [
                (arc, swept[leg].get(edge_of(arc), -1))
                for (_, arc), leg in zip(followed, legs, strict=True)
            ]
            distinct[tuple(trip)] = trip
        return list(distinct.values())

    def _directions(self) -> dict[int, list[int]]:
        """With the kerb on the near side, unless the street is one-way."""
        near = self.plan.settings.trucks.driving_side
        arcs = [
            arc if kerb.side == near else opposite(arc)
            for kerb, arc in zip(self.plan.kerbs, self.kerb_arcs, strict=True)
        ]
        driven = {arc for trip in self.itineraries for arc, _ in trip}
        for trip in self.itineraries:
            self._wrong_ways |= {arcs[k] for arc, k in trip if k >= 0 and arc != arcs[k]}
        kerbs_of = defaultdict(list)
        for kerb, arc in enumerate(arcs):
            is_off_side = arc in self._wrong_ways and opposite(arc) not in self._wrong_ways
            kerbs_of[opposite(arc) if is_off_side else arc].append(kerb)
        self._wrong_ways -= driven
        return dict(kerbs_of)

    def _graph(self, planned: set[tuple[int, int]]) -> Graph:
        counts = np.array([len(line) for line in self.lines])
        xy = self.projection.to_metres([point for line in self.lines for point in line])
        shapes = shapely.linestrings(xy, indices=np.repeat(np.arange(len(counts)), counts))
        lengths = np.maximum(shapely.length(shapes), 0.01)
        last = np.cumsum(counts) - 1
        first = last - counts + 1
        # Where each arc starts, and the way that it first points.
        starts = np.column_stack([first, last]).ravel()
        leaving = _unit(xy[np.column_stack([first + 1, last - 1]).ravel()] - xy[starts])
        tails = np.unique(xy[starts] @ [1, 1j], return_inverse=True)[1]
        arcs = np.arange(len(tails))
        degrees, by_tail = np.bincount(tails), np.argsort(tails, kind="stable")
        heads = tails[opposite(arcs)]
        source, rank = _spread_out(degrees[heads])
        target = by_tail[(np.cumsum(degrees) - degrees)[heads[source]] + rank]
        is_straight = (leaving[opposite(source)] * leaving[target]).sum(axis=1) < -0.8
        degree, is_back = degrees[heads[source]], target == opposite(source)
        codes = [a * len(arcs) + b for a, b in planned]
        costs = np.select(
            [
                (degree == 2) & ~is_back,
                np.isin(source * len(arcs) + target, codes),
                is_back & (degree == 1),
                is_back,
                is_straight,
            ],
            [0, _PLANNED_TURN, _DEAD_END, _U_TURN, _STRAIGHT_ON],
            _TURN,
        )
        arc_costs = np.zeros(len(arcs))
        arc_costs[list(self._wrong_ways)] = _WRONG_WAY
        turn_starts = np.concatenate([[0], np.cumsum(degrees[heads])])
        sites = _sites(xy, first, last, lengths)
        return Graph(np.repeat(lengths, 2), arc_costs, turn_starts, target, costs, *sites)


def _sites(
    xy: Floats, first: Ints, last: Ints, lengths: Floats
) -> tuple[Ints, Floats, Floats, Floats]:
    cells = np.maximum(1, np.round(lengths / SITE_METRES)).astype(np.int64)
    edges, rank = _spread_out(cells)
    offsets = (rank + 0.5) * (lengths / cells)[edges]
    steps = np.diff(xy, axis=0)
    gaps = np.hypot(*steps.T)
    gaps[last[:-1]] = 1  # From one edge's last vertex to the next one's first.
    run = np.concatenate([[0], np.cumsum(gaps)])
    at = run[first][edges] + offsets
    segments = np.clip(np.searchsorted(run, at, "right") - 1, first[edges], last[edges] - 1)
    directions = _unit(steps[segments])
    return edges, offsets, xy[segments] + directions * (at - run[segments])[:, None], directions


def _spread_out(counts: Ints) -> tuple[Ints, Ints]:
    """Each index as often as its count says, and beside it 0, 1, 2 and so on."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def _unit(vectors: Floats) -> Floats:
    return np.asarray(vectors / np.maximum(np.hypot(*vectors.T), 1e-9)[:, None])
