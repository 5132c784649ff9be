"""A map's kerbs as a planner's rules would leave them, without building the town again."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress
from threading import Lock

import numpy as np
import shapely
from cachetools import LRUCache, cachedmethod

from app.views.layer import Box, Layer, features, lines_of, simplified
from pipeline.core.arcs import arcs_of, is_backward
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.core.units import to_km
from pipeline.export.geojson import Json
from pipeline.model.calendar import Frequency
from pipeline.model.plan import Zone
from pipeline.model.settings import Settings
from pipeline.streets.kerbs import Duty
from pipeline.streets.local_knowledge import LocalKnowledge
from pipeline.streets.sides import island_kerbs
from pipeline.streets.town import Town, reopened_edges


class Kerbs:
    def __init__(self, town: Town) -> None:
        """`town` was built with no rules."""
        self._town, self._network = town, town.network
        self._knowledge = LocalKnowledge(town.network)
        self._edges = Layer(lines_of([edge.line for edge in town.network.edges]), ())
        self._ruled: LRUCache[object, tuple[list[Duty], list[Notice]]] = LRUCache(maxsize=4)
        self._zoned: LRUCache[object, tuple[list[bool], list[bool]]] = LRUCache(maxsize=4)
        self._lock = Lock()

    @cachedmethod(
        lambda self: self._ruled,
        key=lambda _, s: (s.rules, s.calendar, s.odd_sides, s.streets, s.cycle),
        lock=lambda self: self._lock,
    )
    def _under(self, settings: Settings) -> tuple[list[Duty], list[Notice]]:
        islands = island_kerbs(self._town.faces, self._town.face_kinds)
        return self._knowledge.apply_settings(self._town.duties, settings, islands)

    @cached_property
    def _blocks(self) -> list[tuple[tuple[int, ...], shapely.Point]]:
        faces = self._town.faces_of("block")
        return [(face.arcs, face.polygon().point_on_surface()) for face in faces]

    @cachedmethod(lambda self: self._zoned, lock=lambda self: self._lock)
    def _in_zones(self, zones: tuple[Zone, ...]) -> tuple[list[bool], list[bool]]:
        """Whether each kerb lies in a zone, and whether each block does. No zones: all do."""
        areas = [self._network.projection.to_area(zone.shape) for zone in zones]

        def held(points: Sequence[shapely.Point]) -> list[bool]:
            inside = np.full(len(points), not areas)
            for area in areas:
                shapely.prepare(area)
                inside |= shapely.intersects(area, np.asarray(points, dtype=object))
            return list(inside.tolist())

        return held(shapely.points(self._network.kerb_points)), held([p for _, p in self._blocks])

    def figures(self, settings: Settings, zones: tuple[Zone, ...]) -> tuple[dict[str, float], int]:
        """Kilometres by service, and blocks swept by hand. A block's kerbs go with the block."""
        duties, (kerbs, blocks) = self._under(settings)[0], self._in_zones(zones)
        counted, by_hand = list(kerbs), 0
        for (arcs, _), is_inside in zip(self._blocks, blocks, strict=True):
            manual = [arc for arc in arcs if duties[arc].service == "manual"]
            by_hand += is_inside and bool(manual)
            for arc in manual:
                counted[arc] = is_inside
        metres = {"manual": 0.0, "machine": 0.0, "none": 0.0}
        for arc in compress(range(len(duties)), counted):
            metres[duties[arc].service] += self._network.metres(arc)
        return {service: round(to_km(total), 2) for service, total in metres.items()}, by_hand

    def kilometres(self, settings: Settings) -> dict[str, float]:
        """Over the whole map, by service."""
        return self.figures(settings, ())[0]

    def closed_streets(self, settings: Settings) -> tuple[list[Json], list[Notice]]:
        """The lines shut to vehicles, and what is amiss with the rules, closures and turns."""
        notices, closed = list(self._under(settings)[1]), set[int]()
        for closure in settings.closures:
            try:
                closed |= self._knowledge.closed_edges([closure])
            except InputError as error:
                notices.append(error.notice)
        try:
            self._knowledge.banned_paths(settings.banned_turns)
            reopened_edges(self._knowledge, settings.openings)
        except InputError as error:
            notices.append(error.notice)
        return [shapely.geometry.mapping(self._edges.geometries[e]) for e in closed], notices

    def count(self, box: Box | None) -> int:
        return 2 * len(self._edges.within(box))

    def view(
        self, settings: Settings, zones: tuple[Zone, ...], box: Box | None, zoom: int
    ) -> list[Json]:
        edges = self._edges.within(box)
        arcs = [arc for edge in edges.tolist() for arc in arcs_of(edge)]
        lines = simplified(self._edges.geometries[edges], zoom)
        duties = self._under(settings)[0]
        usual = self._usual_frequencies(settings, zones, arcs)
        return features(
            (line for line in lines for _side in (0, 1)),
            (self._properties(arc, duties[arc], usual[i]) for i, arc in enumerate(arcs)),
        )

    def _usual_frequencies(
        self, settings: Settings, zones: tuple[Zone, ...], arcs: list[int]
    ) -> list[Frequency]:
        usual = [settings.frequencies.default] * len(arcs)
        for zone in zones:
            if "frequencies" in settings.zones.get(zone.name, {}):
                frequency = settings.for_zone(zone.name).frequencies.default
                area = self._network.projection.to_area(zone.shape)
                inside = shapely.contains_xy(area, *self._network.kerb_points[arcs].T)
                for index in np.flatnonzero(inside):
                    usual[index] = frequency
        return usual

    def _properties(self, arc: int, duty: Duty, usual: Frequency) -> Json:
        edge = self._network.edge(arc)
        return {
            "id": self._network.kerb_id(arc),
            "side": "right" if is_backward(arc) else "left",
            "street": edge.street,
            "metres": round(edge.metres),
            "service": duty.service,
            "reason": duty.reason,
            "frequency": None if duty.service == "none" else duty.frequency or usual,
            "effort": duty.effort,
        }
