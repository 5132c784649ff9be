"""Makes a network of loose lines: closes near misses, and gives lines that meet a common node."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeAlias

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from scipy.spatial import KDTree

from pipeline.centrelines.segments import Segment
from pipeline.model.plan import Point

SNAP_METRES = 3
"""A loose end this near another line was meant to meet it."""

_SAME_METRES = 0.3
_METRES_PER_DEGREE = 111_195
_STEPS_PER_DEGREE = 10_000_000

Spot: TypeAlias = tuple[int, int]
"""Longitude and latitude in steps of 10⁻⁷ degrees, as OSM stores them."""
Deck: TypeAlias = tuple[int, bool]
"""A level, and whether it is a motorway's, which other streets pass over or under."""


@dataclass(frozen=True)
class Joined:
    """`ways` has each segment's nodes, as indices into `points`; none if it shrank to a point."""

    points: list[Point]
    ways: list[list[int]]
    metres: list[float]
    snapped: int
    crossings: list[Point]
    """Where lines crossed without a common vertex, and were given one."""


def join(segments: Sequence[Segment]) -> Joined:
    """Lines on different levels are joined only where one of them ends."""
    lines = _Lines(segments)
    snapped = lines.snap_to_ends() + lines.snap_to_lines()
    crossings = lines.node_crossings()
    spots, ways = lines.numbered()
    metres = shapely.length(lines.shapes()).tolist()
    return Joined([*map(_degrees, spots)], ways, metres, snapped, [*map(_degrees, crossings)])


def _degrees(spot: Spot) -> Point:
    lon, lat = spot[0] / _STEPS_PER_DEGREE, spot[1] / _STEPS_PER_DEGREE
    return (round(lon - 360, 7) if lon > 180 else lon), lat


class _Lines:
    """The segments' vertices while they are mended. An end is a line's index with 0 or -1."""

    def __init__(self, segments: Sequence[Segment]) -> None:
        self._segments = segments
        self._lines: list[list[Spot]] = [
            [(x, y) for x, y in np.rint(segment.points * _STEPS_PER_DEGREE).astype(int).tolist()]
            for segment in segments
        ]
        # A plain stretch of the axes keeps straight lines straight, and is true enough to snap by.
        latitude = math.radians(np.median([segment.points[0, 1] for segment in segments]))
        self._scale = np.array([math.cos(latitude), 1]) * _METRES_PER_DEGREE / _STEPS_PER_DEGREE
        self._ends = [(line, end) for line in range(len(segments)) for end in (0, -1)]

    def shapes(self) -> np.ndarray:
        owners = np.repeat(np.arange(len(self._lines)), [len(line) for line in self._lines])
        spots = np.array([spot for line in self._lines for spot in line])
        return np.asarray(shapely.linestrings(spots * self._scale, indices=owners))

    def snap_to_ends(self) -> int:
        """Nearest first. Two places that are both junctions already merge only if they touch."""
        owners: dict[Spot, set[int]] = defaultdict(set)
        for line, end in self._ends:
            owners[self._lines[line][end]].add(line)
        spots, uses = sorted(owners), self._uses()
        xy = np.array(spots) * self._scale
        pairs = KDTree(xy).query_pairs(SNAP_METRES, output_type="ndarray")
        gaps = np.linalg.norm(xy[pairs[:, 0]] - xy[pairs[:, 1]], axis=1)
        lengths = shapely.length(self.shapes())
        groups = DisjointSet(spots)
        for gap, (first, second) in sorted(zip(gaps.tolist(), pairs.tolist(), strict=True)):
            one, other = spots[first], spots[second]
            is_short = any(lengths[n] < 4 * SNAP_METRES for n in owners[one] & owners[other])
            is_loose = 1 in (uses[one], uses[other])
            if not is_short and (gap <= _SAME_METRES or is_loose):
                groups.merge(one, other)
        moved: dict[Spot, Spot] = {}
        for group in groups.subsets():
            anchor = max(group, key=lambda spot: (uses[spot], spot))
            moved |= dict.fromkeys(group - {anchor}, anchor)
        self._move(moved)
        return len(moved)

    def snap_to_lines(self) -> int:
        """Ends that stop just short of the middle of a line, on it, or just beyond it."""
        shapes, uses = self.shapes(), self._uses()
        spots = [self._lines[line][end] for line, end in self._ends]
        points = shapely.points(np.array(spots) * self._scale)
        reach = [SNAP_METRES if uses[spot] == 1 else _SAME_METRES for spot in spots]
        near, targets = shapely.STRtree(shapes).query(points, "dwithin", reach)
        gaps = shapely.distance(points[near], shapes[targets])
        moved: dict[Spot, Spot] = {}
        for _, index, target in sorted(zip(gaps, near.tolist(), targets.tolist(), strict=True)):
            (line, end), spot = self._ends[index], spots[index]
            theirs = self._lines[target]
            if spot in moved or spot in theirs or self._level(target) != self._deck(line, end)[0]:
                continue
            is_stub = shapes[line].length < 2 * SNAP_METRES and self._lines[line][~end] in theirs
            if not is_stub and (not self._is_motorway(target) or self._is_fast(line)):
                moved[spot] = self._insert(target, spot)
        self._move(moved)
        return len(moved)

    def node_crossings(self) -> list[Spot]:
        shapes = self.shapes()
        first, second = shapely.STRtree(shapes).query(shapes, "intersects")
        levels = [None if self._is_fast(n) else self._level(n) for n in range(len(shapes))]
        pairs = [
            (one, other)
            for one, other in zip(first.tolist(), second.tolist(), strict=True)
            if one < other and levels[one] is not None and levels[one] == levels[other]
        ]
        ones, others = np.array(pairs, int).reshape(-1, 2).T
        meetings = shapely.intersection(shapes[ones], shapes[others])
        parts, owners = shapely.get_parts(meetings, return_index=True)
        is_point = (shapely.get_type_id(parts) == 0) & ~shapely.is_empty(parts)
        places = np.rint(shapely.get_coordinates(parts[is_point]) / self._scale).astype(int)
        made = []
        for (x, y), owner in zip(places.tolist(), owners[is_point].tolist(), strict=True):
            one, other = pairs[owner]
            shared = set(self._lines[one]).intersection(self._lines[other])
            if all(self._gap((x, y), spot) > SNAP_METRES for spot in shared):
                made.append(self._insert(one, (x, y)))
                self._insert(other, made[-1], exactly=True)
        return made

    def numbered(self) -> tuple[list[Spot], list[list[int]]]:
        """A place has a node for each deck that passes through it. Other decks join the nearest."""
        arms: dict[Spot, Counter[Deck]] = defaultdict(Counter)
        decked = []
        for index, line in enumerate(self._lines):
            spots = [spot for spot, _ in groupby(line)]
            middle = max(self._segments[index].levels, key=abs), self._is_motorway(index)
            decks = [self._deck(index, 0), *[middle] * (len(spots) - 2), self._deck(index, -1)]
            decked.append(list(zip(spots, decks, strict=True)) if len(spots) > 1 else [])
            for place, (spot, deck) in enumerate(decked[-1]):
                arms[spot][deck] += 2 if 0 < place < len(spots) - 1 else 1
        nodes: dict[tuple[Spot, Deck | None], int] = {}

        def node(spot: Spot, deck: Deck) -> int:
            through = [other for other, count in arms[spot].items() if count > 1]
            own = min(through, key=lambda d: (abs(d[0] - deck[0]), d != deck, d), default=None)
            return nodes.setdefault((spot, own), len(nodes))

        ways = [[node(*vertex) for vertex in line] for line in decked]
        return [spot for spot, _ in nodes], ways

    def _uses(self) -> Counter[Spot]:
        return Counter(spot for line in self._lines for spot, _ in groupby(line))

    def _gap(self, one: Spot, other: Spot) -> float:
        return math.hypot(*(np.subtract(one, other) * self._scale))

    def _is_motorway(self, line: int) -> bool:
        return self._segments[line].tags["highway"] == "motorway"

    def _is_fast(self, line: int) -> bool:
        return self._segments[line].tags["highway"].startswith("motorway")

    def _deck(self, line: int, end: int) -> Deck:
        return self._segments[line].levels[end], self._is_motorway(line)

    def _level(self, line: int) -> int | None:
        """None for a slope, whose level midway is not known."""
        start, end = self._segments[line].levels
        return start if start == end else None

    def _move(self, moved: dict[Spot, Spot]) -> None:
        if moved:
            self._lines = [[moved.get(spot, spot) for spot in line] for line in self._lines]

    def _insert(self, line: int, spot: Spot, *, exactly: bool = False) -> Spot:
        """The line's vertex nearest the spot, which is added unless there is one at hand."""
        spots = self._lines[line]
        xy = (np.array(spots) - spot) * self._scale
        hops = np.diff(xy, axis=0)
        shares = np.clip(-(xy[:-1] * hops).sum(1) / np.maximum((hops**2).sum(1), 1e-12), 0, 1)
        feet = xy[:-1] + shares[:, None] * hops
        hop = int(np.linalg.norm(feet, axis=1).argmin())
        x, y = spot if exactly else np.rint(feet[hop] / self._scale + spot).astype(int).tolist()
        vertex = min(spots[hop : hop + 2], key=lambda other: self._gap(other, (x, y)))
        if self._gap(vertex, (x, y)) <= (0 if exactly else _SAME_METRES):
            return vertex
        spots.insert(hop + 1, (x, y))
        return x, y
