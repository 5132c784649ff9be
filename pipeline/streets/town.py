"""A map as the planner sees it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

import shapely

from pipeline.core.arcs import edge_of, is_backward
from pipeline.core.errors import InputError
from pipeline.core.memory import not_collecting
from pipeline.core.messages import Notice
from pipeline.model.needs import Need
from pipeline.model.plan import Kerb, Point
from pipeline.model.settings import Opening, Settings, Side, Trucks
from pipeline.model.shifts import in_shift, shift_names
from pipeline.osm.barriers import stops_walkers
from pipeline.osm.model import OsmMap
from pipeline.osm.own_tags import SEGMENT_TAG
from pipeline.streets.connectivity import pieces_of
from pipeline.streets.cutting import LONGEST_EDGE_METRES, build_network, merge_coincident_nodes
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.faces import Face, flatten, trace_faces
from pipeline.streets.islands import FaceKind, face_kind, infer_driving_side
from pipeline.streets.kerbs import Duty, assign_duties, bounds_blocks, find_duplicates
from pipeline.streets.local_knowledge import LocalKnowledge
from pipeline.streets.network import Network
from pipeline.streets.overlaps import find_overlaps, with_tags_of_copies
from pipeline.streets.passage import find_passage
from pipeline.streets.sides import island_kerbs
from pipeline.streets.signs import unreadable_signs
from pipeline.streets.turns import Path, TrafficRules
from pipeline.streets.vehicles import driving_hours, size_of, walking_hours
from pipeline.streets.walking import WalkingGraph

Value = TypeVar("Value")

_OPENING_CODES = {
    "streets.unknown_closure": "streets.unknown_opening",
    "streets.no_street_here": "streets.no_street_to_open",
}


@dataclass(frozen=True)
class Town:
    osm: OsmMap
    settings: Settings
    network: Network
    faces: Sequence[Face]
    face_kinds: Sequence[FaceKind]
    duties: Sequence[Duty]
    """For the kerb on the left of each arc."""
    closed_edges: frozenset[int]
    banned_turns: frozenset[Path]
    level_crossings: Sequence[tuple[int, int]]
    """Edges that cross with no node, bridge or tunnel."""
    notices: tuple[Notice, ...]
    _memory: dict[Hashable, Any] = field(default_factory=dict, compare=False, repr=False)
    reopened_edges: frozenset[int] = frozenset()
    passable_duplicates: frozenset[int] = frozenset()
    """Edges with no kerb of their own, which are still the way to some street."""

    def remember(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Keeps what is costly to derive from the town for as long as the town is kept."""
        if key not in self._memory:
            self._memory.setdefault(key, make())  # Threads that both made it get the same one.
        return cast(Value, self._memory[key])

    def under(self, settings: Settings) -> "Town":
        """The same map as other settings see it."""
        if settings == self.settings:
            return self
        return self.remember(settings.model_dump_json(), lambda: build_town(self.osm, settings))

    def driving(self, trucks: Trucks) -> DrivingGraph:
        """For a vehicle of this size and these hours. Those that meet the same bans share one."""
        network, turn_rules = self.network, self.osm.turn_rules
        size = size_of(trucks, driving_hours(trucks, self.settings, network.points[0]))
        passage = self.remember(
            size,
            lambda: find_passage(network, turn_rules, size, self.closed_edges, self.reopened_edges),
        )

        @not_collecting()
        def build() -> DrivingGraph:
            bans = self.banned_turns
            rules = TrafficRules(network, turn_rules, trucks, extra_bans=bans, passage=passage)
            return DrivingGraph(network, rules)

        return self.remember((passage, trucks.driving_side, trucks.no_cross_turn_at_signals), build)

    def this_side_of_walls(self, place: Point, nodes: Sequence[int]) -> Sequence[int]:
        """`nodes`, less those that walls part from the street nearest to `place`."""
        network = self.network
        streets = [k for k, edge in enumerate(network.edges) if edge.highway != "service"]
        if not network.walls or not streets:
            return nodes
        point = shapely.Point(network.projection.to_metres([place])[0])
        nearest = streets[shapely.distance(network.geometries[streets], point).argmin()]
        own, side_of = network.edges[nearest].tail, pieces_of(network, range(len(self.duties)))
        piece_of = self.piece_of
        return [n for n in nodes if side_of[n] == side_of[own] or piece_of[n] != piece_of[own]]

    def faces_of(self, kind: FaceKind) -> list[Face]:
        return [face for face, k in zip(self.faces, self.face_kinds, strict=True) if k == kind]

    def kerb(self, arc: int) -> Kerb:
        edge, duty = self.network.edge(arc), self.duties[arc]
        swept = duty.service != "none"
        return Kerb(
            id=self.network.kerb_id(arc),
            line=edge.line,
            metres=round(edge.metres, 2),
            side="right" if is_backward(arc) else "left",
            street=edge.street,
            highway=edge.highway,
            service=duty.service,
            reason=duty.reason,
            frequency=(duty.frequency or self.settings.frequencies.default) if swept else None,
            effort=duty.effort,
            segment=edge.tags.get(SEGMENT_TAG),
            visits=(duty.timing.visits or ()) if swept else (),
        )

    def need(self, arc: int, settings: Settings) -> Need:
        """When the kerb must be swept. `settings` are its zone's."""
        duty = self.duties[arc]
        return duty.timing.need(duty.frequency or settings.frequencies.default, settings)

    def load(self, arc: int) -> float:
        """The kerb's metres, scaled by its effort factor."""
        return self.network.metres(arc) * self.duties[arc].effort

    @cached_property
    def arc_of_kerb(self) -> dict[str, int]:
        return {self.network.kerb_id(arc): arc for arc in range(len(self.duties))}

    @cached_property
    def face_of(self) -> dict[int, int]:
        return {arc: index for index, face in enumerate(self.faces) for arc in face.arcs}

    @cached_property
    def piece_of(self) -> list[int]:
        """For each node, the piece of the map that it is in. No way at all joins two pieces."""
        return pieces_of(self.network, range(0, len(self.duties), 2), through_walls=True)

    @cached_property
    @not_collecting()
    def walking(self) -> WalkingGraph:
        medians = self.faces_of("median")
        return WalkingGraph(self.network, self.duties, medians, self.passable_duplicates)

    @cached_property
    def driving_side(self) -> Side | None:
        return infer_driving_side(self.network, self.faces, self.face_kinds)


@not_collecting()
def build_town(osm: OsmMap, settings: Settings) -> Town:
    osm = merge_coincident_nodes(osm)
    if not osm.ways:
        raise InputError("streets.none")
    network = _network_for(osm, settings)
    overlaps = find_overlaps(network, find_duplicates(network))
    network = with_tags_of_copies(network, overlaps.copies)
    outlines = [
        index
        for index, edge in enumerate(network.edges)
        if overlaps.has_kerb(index) and bounds_blocks(edge, settings.streets)
    ]
    flat, level_crossings = flatten(network, outlines)
    faces = trace_faces(network, flat)
    kinds = [face_kind(network, face) for face in faces]
    knowledge = LocalKnowledge(network)
    by_class = assign_duties(network, faces, kinds, set(), settings.streets, overlaps.kerbless)
    duties, notices = knowledge.apply_settings(by_class, settings, island_kerbs(faces, kinds))
    return Town(
        osm=osm,
        settings=settings,
        network=network,
        faces=faces,
        face_kinds=kinds,
        duties=duties,
        closed_edges=knowledge.closed_edges(settings.closures) | overlaps.copies,
        banned_turns=knowledge.banned_paths(settings.banned_turns),
        level_crossings=level_crossings,
        notices=(*notices, *unreadable_signs(osm), *_walled_off(network, duties)),
        reopened_edges=reopened_edges(knowledge, settings.openings),
        passable_duplicates=frozenset(map(edge_of, overlaps.kerbless)) - overlaps.copies,
    )


def reopened_edges(knowledge: LocalKnowledge, openings: Sequence[Opening]) -> frozenset[int]:
    """Raises InputError for an opening that is not on the map."""
    try:
        return knowledge.closed_edges(openings)
    except InputError as error:
        code = _OPENING_CODES.get(error.notice.code, error.notice.code)
        raise InputError(code, **error.notice.values) from error


def _network_for(osm: OsmMap, settings: Settings) -> Network:
    """Cut at walls and locked gates, except on the streets that the planner has reopened."""
    hours = walking_hours(settings, osm.points[osm.ways[0].nodes[0]])
    walls = {node for node, tags in osm.node_tags.items() if stops_walkers(tags, hours)}
    if walls and settings.openings:
        whole = build_network(osm, _longest_edge(settings))
        edges = reopened_edges(LocalKnowledge(whole), settings.openings)
        places = {whole.points[node] for edge in edges for node in whole.ends[edge]}
        walls = {node for node in walls if osm.points.get(node) not in places}
    return build_network(osm, _longest_edge(settings), walls)


def _walled_off(network: Network, duties: Sequence[Duty]) -> list[Notice]:
    arcs = [arc for arc, duty in enumerate(duties) if duty.reason == "locked"]
    if not arcs:
        return []
    gates = {network.walls[n][0] for n in map(network.tail, arcs) if n in network.walls}
    values = {"metres": round(network.length(arcs)), "count": max(1, len(gates))}
    place = network.points[min(gates, default=network.tail(arcs[0]))]
    return [Notice("streets.walled_off", dict(values), place)]


def _longest_edge(settings: Settings) -> float:
    """Short enough that one side fits a cart, and both sides a good way inside a shift."""
    effort = max([1.0, *(rule.effort or 1 for rule in settings.rules)])
    limits = [float(LONGEST_EDGE_METRES)]
    zones = settings, *map(settings.for_zone, settings.zones)
    for sweepers in (in_shift(z, name).sweepers for z in zones for name in shift_names(settings)):
        there_and_back = 2 * max(sweepers.sweeping_minutes(effort), sweepers.walking_minutes(1))
        limits += [sweepers.cart_metres / effort, sweepers.max_minutes / 3 / there_and_back]
    return min(limits)
