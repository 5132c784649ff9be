"""The streets as a foreman may travel them. A *lane* is one direction of an edge or a crossing."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pipeline.core.arcs import opposite
from pipeline.core.arrays import Floats, Ints
from pipeline.inspection.model import Mode
from pipeline.model.plan import Line
from pipeline.osm.barriers import barrier_blocks
from pipeline.osm.driving import is_obstacle
from pipeline.osm.light_vehicles import as_for_a_car, bicycle_directions, car_directions
from pipeline.osm.model import Tags, TruckSize
from pipeline.streets.driving import DrivingGraph
from pipeline.streets.network import Network
from pipeline.streets.passage import Directions, find_passage
from pipeline.streets.town import Town
from pipeline.streets.turns import TrafficRules
from pipeline.streets.vehicles import walking_hours

_CAR, _BICYCLE = (1.9, 1.9, 2.0, 4.8), (1.9, 0.7, 0.1, 1.8)
"""Height, width, weight and length."""


@dataclass(frozen=True)
class Roads:
    """An arc has several lanes where a banned turn spans it, and the first has no history."""

    arcs: Sequence[int | None]
    """For each lane, as are `lines` and `metres`. None is a crossing on foot."""
    line: Callable[[int], Line]
    """On the plane."""
    metres: Floats
    follows: csr_array
    """Which lane may be taken after which."""
    turns_at_stops: bool
    """Whether the foreman may leave a meeting either way."""

    @cached_property
    def lanes_of(self) -> dict[int | None, list[int]]:
        """By arc."""
        lanes = defaultdict(list)
        for lane, arc in enumerate(self.arcs):
            lanes[arc].append(lane)
        return dict(lanes)

    @cached_property
    def circuit_of(self) -> Ints:
        """Lanes with the same number can all be reached from each other."""
        return np.asarray(connected_components(self.follows, connection="strong")[1])

    @cached_property
    def moves(self) -> csr_array:
        """Metres from the end of a lane to the end of the next.

        Each lane has a second vertex, after all the first ones, which can only be left. A search
        from there finds the way round the block and back to the same lane.
        """
        starts, heads = self.follows.indptr, np.tile(self.follows.indices, 2)
        rows = np.r_[starts, starts[1:] + starts[-1]]
        return csr_array((self.metres[heads], heads, rows), shape=(2 * len(self.arcs),) * 2)


def roads_for(town: Town, mode: Mode) -> Roads:
    """Kept with the town."""
    build = partial(_on_foot, town) if mode == "foot" else partial(_on_wheels, town, mode)
    return town.remember(("foreman", mode), build)


def _on_foot(town: Town) -> Roads:
    network = town.network
    leaving = [town.walking.links_from(node) for node in range(len(network.points))]
    links = [link for own in leaving for link in own]
    firsts = np.cumsum([0, *map(len, leaving)]).tolist()
    onward = [lane for link in links for lane in range(firsts[link.head], firsts[link.head + 1])]
    rows = np.cumsum([0, *(len(leaving[link.head]) for link in links)])
    follows = csr_array((np.ones(len(onward)), onward, rows), shape=(len(links),) * 2)

    def line(lane: int) -> Line:
        link = links[lane]
        if link.arc is None:
            return tuple(map(tuple, network.xy[[link.tail, link.head]].tolist()))
        return network.plane_line(link.arc)

    metres = np.array([link.metres for link in links])
    return Roads([link.arc for link in links], line, metres, follows, turns_at_stops=True)


def _on_wheels(town: Town, mode: Mode) -> Roads:
    network, rules, is_car = town.network, town.osm.turn_rules, mode == "car"
    hours = walking_hours(town.settings, network.points[0])
    size = TruckSize(*(_CAR if is_car else _BICYCLE), hours=hours)
    rule = partial(car_directions if is_car else bicycle_directions, size=size)
    is_open = np.array(_directions(network, rule), bool)
    as_a_lorry = find_passage(network, rules, size, town.closed_edges, town.reopened_edges)
    reopened = list(town.reopened_edges)
    is_open[reopened] |= np.frombuffer(as_a_lorry.open, bool).reshape(-1, 2)[reopened]
    is_open[list(town.closed_edges)] = False
    lifted = set(network.ends[reopened].ravel().tolist())
    barriers = frozenset(
        node
        for node, tags in network.node_tags.items()
        if is_car and is_obstacle(tags) and barrier_blocks(as_for_a_car(tags), size)
        if node not in lifted or node in as_a_lorry.barriers
    )
    passage = replace(as_a_lorry, open=is_open.tobytes(), barriers=barriers)
    trucks, bans = town.settings.trucks, town.banned_turns
    traffic = TrafficRules(network, rules, trucks, extra_bans=bans, passage=passage)
    # A street may go on for a lorry, and yet be a dead end for the foreman.
    dead_ends = (arc for arc in range(is_open.size) if traffic.exits(arc) == [opposite(arc)])
    traffic.banned -= {(arc, opposite(arc)) for arc in dead_ends}
    graph = DrivingGraph(network, traffic)
    metres = np.array(network.lengths)[graph.arcs]
    return Roads(
        graph.arcs,
        lambda lane: network.plane_line(graph.arcs[lane]),
        metres,
        graph.moves,
        not is_car,
    )


def _directions(network: Network, rule: Callable[[Tags], Directions]) -> list[Directions]:
    """For each edge. Where ways overlap and disagree, the strictest holds."""
    directions = network.by_tags(rule)
    for index, edge in enumerate(network.edges):
        for tags, aligned in edge.overlaps:
            along, against = rule(tags)[:: 1 if aligned else -1]
            directions[index] = directions[index][0] and along, directions[index][1] and against
    return directions
