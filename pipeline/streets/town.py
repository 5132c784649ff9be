"""A map as the planner sees it."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

from pipeline.core.arcs import is_backward
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.model.needs import Need
from pipeline.model.plan import Kerb
from pipeline.model.settings import Settings, Side, Trucks
from pipeline.osm.model import OsmMap
from pipeline.streets.connectivity import pieces_of
from pipeline.streets.cutting import LONGEST_EDGE_METRES, build_network, merge_coincident_nodes
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.faces import Face, flatten, trace_faces
from pipeline.streets.islands import FaceKind, face_kind, infer_driving_side
from pipeline.streets.kerbs import Duty, assign_duties, bounds_blocks, find_duplicates
from pipeline.streets.local_knowledge import LocalKnowledge
from pipeline.streets.network import Network
from pipeline.streets.turns import Path, TrafficRules
from pipeline.streets.walking import WalkingGraph

Value = TypeVar("Value")

_DRIVING_SETTINGS = (
    "driving_side", "no_cross_turn_at_signals", "height_metres", "width_metres", "weight_tonnes",
)  # fmt: skip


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

    def remember(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Keeps what is costly to derive from the town for as long as the town is kept."""
        if key not in self._memory:
            self._memory[key] = make()
        return cast(Value, self._memory[key])

    def under(self, settings: Settings) -> "Town":
        """The same map as other settings see it."""
        if settings == self.settings:
            return self
        return self.remember(settings.model_dump_json(), lambda: build_town(self.osm, settings))

    def driving(self, trucks: Trucks) -> DrivingGraph:
        """Zones whose trucks are alike share one graph."""

        def build() -> DrivingGraph:
            rules = TrafficRules(
                self.network, self.osm.turn_rules, trucks, self.closed_edges, self.banned_turns
            )
            return DrivingGraph(self.network, rules)

        return self.remember(tuple(getattr(trucks, name) for name in _DRIVING_SETTINGS), build)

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
        return pieces_of(self.network, range(0, len(self.duties), 2))

    @cached_property
    def walking(self) -> WalkingGraph:
        return WalkingGraph(self.network, self.duties, self.faces_of("median"))

    @cached_property
    def driving_side(self) -> Side | None:
        return infer_driving_side(self.network, self.faces, self.face_kinds)


def build_town(osm: OsmMap, settings: Settings) -> Town:
    osm = merge_coincident_nodes(osm)
    if not osm.ways:
        raise InputError("streets.none")
    network = build_network(osm, _longest_edge(settings))
    duplicates = find_duplicates(network)
    outlines = [
        index
        for index, edge in enumerate(network.edges)
        if index not in duplicates and bounds_blocks(edge, settings.streets)
    ]
    flat, level_crossings = flatten(network, outlines)
    faces = trace_faces(network, flat)
    kinds = [face_kind(network, face) for face in faces]
    knowledge = LocalKnowledge(network)
    islands = {
        arc for face, k in zip(faces, kinds, strict=True) if k != "block" for arc in face.arcs
    }
    duties, notices = knowledge.apply_settings(
        assign_duties(network, faces, kinds, duplicates, settings.streets), settings, islands
    )
    return Town(
        osm=osm,
        settings=settings,
        network=network,
        faces=faces,
        face_kinds=kinds,
        duties=duties,
        closed_edges=knowledge.closed_edges(settings.closures) | duplicates,
        banned_turns=knowledge.banned_paths(settings.banned_turns),
        level_crossings=level_crossings,
        notices=tuple(notices),
    )


def _longest_edge(settings: Settings) -> float:
    """Short enough that one side fits a cart, and both sides a good way inside a shift."""
    effort = max([1.0, *(rule.effort or 1 for rule in settings.rules)])
    limits = [float(LONGEST_EDGE_METRES)]
    for sweepers in (settings.sweepers, *(settings.for_zone(z).sweepers for z in settings.zones)):
        there_and_back = 2 * max(sweepers.sweeping_minutes(effort), sweepers.walking_minutes(1))
        limits += [sweepers.cart_metres / effort, sweepers.max_minutes / 3 / there_and_back]
    return min(limits)
