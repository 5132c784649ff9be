"""What the map's restrictions leave open to one vehicle."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from typing import TypeAlias

from pipeline.osm.barriers import barrier_blocks
from pipeline.osm.classes import FOOTPATH_TAGS
from pipeline.osm.conditions import Clause, clause_holds
from pipeline.osm.driving import (
    bears_on_driving,
    has_headroom,
    is_obstacle,
    reopened_directions,
    truck_directions,
)
from pipeline.osm.model import Tags, TruckSize, TurnRule
from pipeline.streets.network import Edge, Network

Directions: TypeAlias = tuple[bool, bool]


@dataclass(frozen=True)
class Passage:
    """Vehicles that differ, but meet the same restrictions, have equal passages."""

    open: bytes
    """For each arc, 1 if it may be driven."""
    barriers: frozenset[int]
    """Nodes that cannot be driven through."""
    lapsed_rules: frozenset[TurnRule]
    """Turn restrictions for other hours or other vehicles."""


def find_passage(
    network: Network,
    turn_rules: Sequence[TurnRule],
    size: TruckSize,
    closed_edges: frozenset[int] = frozenset(),
    reopened_edges: frozenset[int] = frozenset(),
) -> Passage:
    """A closure overrules a reopening, which also lifts the barriers on its edges."""
    usual, reopened = (partial(rule, size=size) for rule in (truck_directions, reopened_directions))
    directions = directions_by_tags(network, usual)
    for index, edge in enumerate(network.edges):
        if edge.overlaps:
            directions[index] = _strictest(edge, usual)
    for index in reopened_edges:
        if network.edges[index].tags != FOOTPATH_TAGS:
            directions[index] = _strictest(network.edges[index], reopened)
    for index in closed_edges:
        directions[index] = False, False
    is_open = chain.from_iterable(directions)
    lifted = {end(2 * edge) for edge in reopened_edges for end in (network.tail, network.head)}
    barriers = frozenset(
        node
        for node, tags in network.node_tags.items()
        if is_obstacle(tags)
        and (not has_headroom(tags, size) if node in lifted else barrier_blocks(tags, size))
    )
    return Passage(bytes(is_open), barriers, frozenset(_lapsed(turn_rules, size)))


def directions_by_tags(network: Network, rule: Callable[[Tags], Directions]) -> list[Directions]:
    """For each edge. A city has 100,000, but a few hundred sets of tags that matter to a driver."""
    by_content = cache(lambda items: rule(dict(items)))
    keys = set(filter(bears_on_driving, network.tag_keys))
    return network.by_tags(
        lambda tags: by_content(tuple([(key, tags[key]) for key in tags if key in keys]))
    )


def _strictest(edge: Edge, rule: Callable[[Tags], Directions]) -> Directions:
    """Where ways overlap and disagree, the strictest holds."""
    forward, backward = rule(edge.tags)
    for tags, aligned in edge.overlaps:
        if tags["highway"] != "pedestrian":
            along, against = rule(tags)[:: 1 if aligned else -1]
            forward, backward = forward and along, backward and against
    return forward, backward


def _lapsed(rules: Sequence[TurnRule], size: TruckSize) -> Iterator[TurnRule]:
    for rule in rules:
        if rule.when and not clause_holds(Clause("", rule.when), size).perhaps.any():
            yield rule
