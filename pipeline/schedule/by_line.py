"""Finds the street under a row's line. The city and the map never draw it quite alike."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from pipeline.core.arcs import arcs_of, edge_of, opposite
from pipeline.core.arrays import Floats
from pipeline.core.messages import Notice
from pipeline.schedule.carriageways import Carriageways
from pipeline.schedule.entries import Place, Unplaceable
from pipeline.schedule.street_names import StreetIndex
from pipeline.streets.network import Network

_STEP_METRES = 5
_MOST_SAMPLES = 2000
_REACH_METRES = 15
_NAMED_REACH_METRES = 40
"""A street of the row's own name may lie further off, as the carriageways of a boulevard do."""
_SERVICE_ROAD_METRES = 6
_PARALLEL = math.cos(math.radians(35))
_COVERED = 0.5
_MOSTLY = 0.7
_OFF_CENTRE_METRES = 2


@dataclass(frozen=True)
class Traced:
    """The arcs that run the way of a row's line, so that their kerbs are on its left."""

    arcs: tuple[int, ...]
    offset: float
    """Metres by which the line lies to the left of them."""
    doubts: tuple[Notice, ...]


class LineTracer:
    """Takes all of a table's places, because they show how it draws kerbs and divided streets."""

    def __init__(
        self, network: Network, index: StreetIndex, divided: Carriageways, places: Iterable[Place]
    ) -> None:
        self._network, self._index, self._divided = network, index, divided
        self._places = {(place.geometry, place.street): place for place in places}
        self._samples = {line: self._sampled(line) for line, _ in self._places}
        self._traced: dict[tuple[shapely.Geometry, str | None], Traced | None] = {}

    def trace(self, place: Place) -> Traced:
        """Raises Unplaceable where no street runs along the line."""
        if traced := self._trace(place):
            return traced
        points, _, _ = self._samples[place.geometry]
        near = self._network.projection.to_degrees(points[len(points) // 2])[0]
        raise Unplaceable("schedule.no_street_there", near)

    def kerbs(self, place: Place, *, left: bool) -> list[int]:
        """On one side of the line. One line for a divided street means its two outer kerbs."""
        kerbs = []
        for arc in self.trace(place).arcs:
            kerb = arc if left else opposite(arc)
            twins = [e for e in self._divided.twins(kerb) if not self._has_own_line(e, place)]
            kerbs += self._outer_kerbs(place, twins[0]) if twins else [kerb]
        return list(dict.fromkeys(kerbs))

    def is_kerb_line(self, place: Place) -> bool:
        """Whether the table draws a line on each side of this street, and none in the middle."""
        traced = self.trace(place)
        kerb = traced.arcs[0] if traced.offset > 0 else opposite(traced.arcs[0])
        return abs(traced.offset) > _OFF_CENTRE_METRES and opposite(kerb) in self._drawn_kerbs

    def _trace(self, place: Place) -> Traced | None:
        key = place.geometry, place.street
        if key not in self._traced:
            self._traced[key] = self._follow(place)
        return self._traced[key]

    def _follow(self, place: Place, among: Iterable[int] | None = None) -> Traced | None:
        network, (points, headings, step) = self._network, self._samples[place.geometry]
        spots = shapely.points(points)
        sample, edge = network.edge_tree.query(spots, "dwithin", _NAMED_REACH_METRES + 30)
        if not len(edge):
            return None
        lines = network.geometries[edge]
        along = shapely.line_locate_point(lines, spots[sample])
        feet, tangents = _along(lines, along)
        apart, cosine = points[sample] - feet, (tangents * headings[sample]).sum(axis=1)
        metres = np.hypot(*apart.T)
        named = np.isin(edge, [e for s in self._index.exact(place.street or "") for e in s.edges])
        is_service = np.array([network.edges[e].highway == "service" for e in edge])
        near = metres <= np.where(named, _NAMED_REACH_METRES, _REACH_METRES)
        near = near if among is None else np.isin(edge, list(among))
        is_abreast = np.abs((apart * tangents).sum(axis=1)) < _STEP_METRES
        fits = np.flatnonzero(near & is_abreast & (np.abs(cosine) > _PARALLEL))
        cost = metres + _REACH_METRES * ~named + _SERVICE_ROAD_METRES * is_service
        ranked = fits[np.lexsort((cost[fits], sample[fits]))]
        best = ranked[np.unique(sample[ranked], return_index=True)[1]]
        if len(best) < (1 - _MOSTLY) * len(points):
            return None
        votes = Counter(arcs_of(int(edge[k]))[int(cosine[k] < 0)] for k in best)
        arcs = [arc for arc, n in votes.items() if n * step >= _COVERED * network.metres(arc)]
        doubts = []
        if not arcs:
            arcs = [votes.most_common(1)[0][0]]
            doubts.append(Notice("schedule.part_of_block"))
        elif len(best) < _MOSTLY * len(points):
            doubts.append(Notice("schedule.partly_off_map"))
        street = network.edge(max(arcs, key=votes.__getitem__)).street
        if place.street and street and not named[best].any():
            if doubts:
                return None
            doubts.append(Notice("schedule.other_name", {"street": street}))
        ahead, aside = headings[sample[best]], apart[best]
        offset = np.median(ahead[:, 0] * aside[:, 1] - ahead[:, 1] * aside[:, 0])
        return Traced(tuple(arcs), float(offset), tuple(doubts))

    def _outer_kerbs(self, place: Place, twin: int) -> list[int]:
        """Of the carriageway that this edge is part of, beside the row's line."""
        network, edges = self._network, {twin}
        for _ in range(3):
            nodes = network.ends[list(edges)].ravel()
            edges |= {
                edge_of(arc)
                for node in nodes
                for arc in network.leaving[node]
                if network.edge(arc).street == network.edges[twin].street
            }
        traced = self._follow(place, edges - set(map(edge_of, self.trace(place).arcs)))
        kerbs = (kerb for arc in (traced.arcs if traced else ()) for kerb in (arc, opposite(arc)))
        return [kerb for kerb in kerbs if not self._divided.is_inner(kerb)]

    def _has_own_line(self, edge: int, place: Place) -> bool:
        """Whether another of the table's lines runs along this edge, nearer than the row's."""
        line, (points, _, _) = self._network.geometries[edge], self._samples[place.geometry]
        here = points[len(points) // 2]
        feet, tangents = _along(np.array([line]), np.array([line.project(shapely.Point(here))]))
        own = np.hypot(*(points - feet[0]).T).min()
        tree, headings = self._all_samples
        nearer = tree.query_ball_point(feet[0], max(0, own - _OFF_CENTRE_METRES))
        return bool((np.abs(headings[nearer] @ tangents[0]) > _PARALLEL).any())

    def _sampled(self, line: shapely.Geometry) -> tuple[Floats, Floats, float]:
        """Evenly spaced points in metres, the line's heading at each, and their spacing."""
        flat = shapely.transform(line, self._network.projection.to_metres)
        length = flat.length if math.isfinite(flat.length) else 0
        count = min(_MOST_SAMPLES, max(3, round(length / _STEP_METRES)))
        along = (np.arange(count) + 0.5) * length / count
        return *_along(np.full(count, flat), along), length / count

    @cached_property
    def _all_samples(self) -> tuple[KDTree, Floats]:
        points, headings, _ = zip(*self._samples.values(), strict=True)
        return KDTree(np.concatenate(points)), np.concatenate(headings)

    @cached_property
    def _drawn_kerbs(self) -> set[int]:
        return {
            arc if traced.offset > 0 else opposite(arc)
            for traced in map(self._trace, self._places.values())
            if traced and abs(traced.offset) > _OFF_CENTRE_METRES
            for arc in traced.arcs
        }


def _along(lines: np.ndarray, metres: Floats) -> tuple[Floats, Floats]:
    """The point so far along each line, and the line's direction there."""
    behind, here, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, np.maximum(metres + by, 0)))
        for by in (-1, 0, 1)
    )
    tangents = ahead - behind
    return here, tangents / np.maximum(np.hypot(*tangents.T), 1e-9)[:, None]
