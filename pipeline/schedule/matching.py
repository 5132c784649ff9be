"""Finds a place's kerbs: by its geometry where it has one, else by its names or its district."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import numpy as np
import shapely

from pipeline.core.arcs import arcs_of, edge_of, opposite
from pipeline.core.messages import Notice
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold
from pipeline.model.plan import Zone
from pipeline.model.settings import StreetSide
from pipeline.schedule.by_line import LineTracer
from pipeline.schedule.by_name import StretchFinder
from pipeline.schedule.carriageways import Carriageways
from pipeline.schedule.entries import Match, Place, Unplaceable
from pipeline.schedule.street_names import StreetIndex
from pipeline.streets.sides import compass_kerbs, kerb_beside
from pipeline.streets.town import Town

_COMPASS = set(get_args(StreetSide)) - {"odd", "even"}
_SIGN_METRES = 25
_POINT, _LINE, _AREA = range(3)


def is_area(place: Place) -> bool:
    """Whether the place is all the streets of a district or a polygon."""
    return _dimension(place) == _AREA or not (place.geometry or place.street or place.way)


class Matcher:
    """For the places of one table, on one map. `zones` are the districts that it may name."""

    def __init__(self, town: Town, places: Sequence[Place], zones: Sequence[Zone] = ()) -> None:
        self._network = network = town.network
        self._zones = {_district_key(zone.name): zone for zone in zones}
        self._divided, index = Carriageways(town), StreetIndex(network)
        lines = [place for place in places if _dimension(place) == _LINE]
        self._tracer = LineTracer(network, index, self._divided, lines)
        self._finder = StretchFinder(network, index, [p for p in places if not p.geometry])
        self._ways: dict[int, list[int]] = {}
        for number, edge in enumerate(network.edges):
            self._ways.setdefault(edge.way, []).append(number)

    def match(self, place: Place) -> Match:
        """Raises Unplaceable where the kerbs cannot be told."""
        if place.way is not None:
            sides = {"left": (0,), "right": (1,)}.get(place.side or "", (0, 1))
            return Match(tuple(arcs_of(e)[n] for e in self._ways[place.way] for n in sides))
        if is_area(place):
            return self._on_side(self._inside(place), place.side, is_street=False)
        if _dimension(place) == _LINE:
            return self._along(place)
        if _dimension(place) == _POINT:
            return self._beside(place)
        edges, doubts = self._finder.find(place)
        match = self._on_side([arc for edge in edges for arc in arcs_of(edge)], place.side)
        return replace(match, doubts=doubts + match.doubts)

    def _along(self, place: Place) -> Match:
        traced, side = self._tracer.trace(place), place.line_side or place.side
        if side is None and self._tracer.is_kerb_line(place):
            side = "left" if traced.offset > 0 else "right"
        left, right = (self._tracer.kerbs(place, left=is_left) for is_left in (True, False))
        if side == "median":
            own = [kerb for arc in traced.arcs for kerb in (arc, opposite(arc))]
            twins = [kerb for arc in left + right for kerb in (arc, opposite(arc))]
            match = self._on_side(list(dict.fromkeys(own + twins)), side)
        elif side not in ("left", "right"):
            match = self._on_side(left + right, side, is_street=False)
        elif not (kerbs := left if side == "left" else right):
            raise Unplaceable("schedule.no_such_side", self._near(traced.arcs))
        else:
            match = Match(tuple(kerbs))
            facing = self._facing(kerbs, place.side or "") if place.side in _COMPASS else {}
            if facing and all(facing.get(edge_of(kerb)) == opposite(kerb) for kerb in kerbs):
                match = replace(match, doubts=(Notice("schedule.sides_disagree"),))
        return replace(match, doubts=traced.doubts + match.doubts)

    def _beside(self, place: Place) -> Match:
        """A point is a sign, which stands for its side of its block."""
        network = self._network
        where = shapely.get_coordinates(place.geometry)[0]
        xy = network.projection.to_metres(where)[0]
        edges = network.edge_tree.query_nearest(shapely.Point(xy), max_distance=_SIGN_METRES)
        if not len(edges):
            raise Unplaceable("schedule.no_street_there", (float(where[0]), float(where[1])))
        arcs = list(arcs_of(int(edges[0])))
        if place.side in (None, "left", "right"):
            return Match((kerb_beside(network, int(edges[0]), xy),))
        return self._on_side(arcs, place.side, is_street=False)

    def _inside(self, place: Place) -> list[int]:
        projection = self._network.projection
        if place.geometry:
            area = shapely.make_valid(shapely.transform(place.geometry, projection.to_metres))
        elif not place.district:
            raise Unplaceable("schedule.no_place")
        elif zone := self._zones.get(_district_key(place.district)):
            area = projection.to_area(zone.shape)
        else:
            raise Unplaceable("schedule.no_district", district=shown(place.district))
        inside = np.flatnonzero(shapely.contains_xy(area, *self._network.kerb_points.T))
        if not len(inside):
            raise Unplaceable("schedule.no_street_there")
        return [int(arc) for arc in inside]

    def _on_side(self, arcs: Sequence[int], side: str | None, *, is_street: bool = True) -> Match:
        """With `is_street`, the arcs are both kerbs of every carriageway, a median's included."""
        near = self._near(arcs)
        if side == "median":
            kerbs = [arc for arc in arcs if self._divided.is_inner(arc)]
        else:
            is_whole = not is_street and side in (None, "both")
            kerbs = [a for a in arcs if is_whole or not self._divided.is_inner(a)] or list(arcs)
        if side in _COMPASS:
            facing = self._facing(kerbs, side or "")
            kerbs = [arc for arc in kerbs if facing.get(edge_of(arc)) == arc]
        elif side not in (None, "both", "median", "odd", "even"):
            raise Unplaceable("schedule.unknown_side", near, side=shown(side))
        if not kerbs:
            raise Unplaceable("schedule.no_such_side", near)
        return Match(tuple(kerbs), "odd" if side == "odd" else "even" if side == "even" else None)

    def _facing(self, arcs: Sequence[int], side: str) -> dict[int, int]:
        return compass_kerbs(self._network, sorted(set(map(edge_of, arcs))), side)

    def _near(self, arcs: Sequence[int]) -> tuple[float, float]:
        return self._network.middle(edge_of(arcs[len(arcs) // 2]))


def _dimension(place: Place) -> int | None:
    return int(shapely.get_dimensions(place.geometry)) if place.geometry else None


def _district_key(name: str) -> str:
    """ "District 07" and "7" are one."""
    generic = ("district", "zone", "area", "sector", "ward", "distrito", "zona")
    words = [word.lstrip("0") for word in fold(name).split() if word not in generic]
    return " ".join(words) or fold(name)
