"""Reads any OSM file that a planner brings. The format is told by content, never by name."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.core.errors import InputError
from pipeline.core.memory import not_collecting
from pipeline.core.messages import Notice
from pipeline.inputs import limits
from pipeline.osm.classes import STREET_CLASSES
from pipeline.osm.elements import Elements, Point, RawWay
from pipeline.osm.extent import find_cut_ends
from pipeline.osm.footpaths import linking_footpaths
from pipeline.osm.json_file import read_json
from pipeline.osm.lanes import linking_lanes
from pipeline.osm.model import Addresses, OsmMap, TurnRule, Way
from pipeline.osm.pbf_file import read_pbf
from pipeline.osm.restrictions import resolve_restrictions
from pipeline.osm.unpack import unpack
from pipeline.osm.xml_file import read_xml

_READERS = {"xml": read_xml, "json": read_json, "pbf": read_pbf}


def read_map(path: Path) -> OsmMap:
    """The roads of an OSM file. Raises InputError, with the cause, where there are none to read."""
    limits.check_file(path, limits.MAX_UPLOAD_BYTES)
    with not_collecting(), TemporaryDirectory(prefix="sweepplan-") as scratch:
        plain, found = unpack(path, Path(scratch))
        return _assemble(_READERS[found](plain))


def _assemble(elements: Elements) -> OsmMap:
    try:
        located = elements.locate(elements.wanted_nodes())
    except OverflowError as error:
        raise InputError("map.damaged") from error
    ways: list[Way] = []
    gaps: list[Notice] = []
    for number, road in sorted(elements.roads.items()):
        parts, problems = _split_at_gaps(number, road, located)
        ways += parts
        gaps += problems
    if not any(way.tags["highway"] in STREET_CLASSES for way in ways):
        raise InputError("map.no_nodes" if gaps and not located else "map.no_streets")
    ways += [
        part
        for number, path in linking_lanes(ways, elements.highways)
        for part in _split_at_gaps(number, path, located)[0]
    ]
    ways += linking_footpaths(ways, elements, located)
    ways.sort(key=lambda way: (way.id, way.offset))
    used = sorted(set().union(*(way.nodes for way in ways)))
    points = dict(zip(used, map(located.__getitem__, used), strict=True))
    rules, broken = resolve_restrictions(elements.restrictions, elements.highways, located)
    return OsmMap(
        points=points,
        node_tags={
            node: tags for node, tags in sorted(elements.node_tags.items()) if node in points
        },
        ways=tuple(ways),
        turn_rules=tuple(rule for rule in rules if _can_apply(rule, points)),
        problems=(*gaps, *broken),
        cut_ends=find_cut_ends(ways, elements, points),
        hydrants=tuple(located[node] for node in sorted(elements.hydrants & located.keys())),
        addresses=_addresses(elements, located),
    )


def _addresses(elements: Elements, located: Mapping[int, Point]) -> Addresses:
    by_street = defaultdict(list)
    for node in sorted(elements.houses.keys() & located.keys()):
        street, number = elements.houses[node]
        by_street[street].append((*located[node], number))
    return {street: tuple(houses) for street, houses in by_street.items()}


def _split_at_gaps(
    number: int, road: RawWay, located: Mapping[int, Point]
) -> tuple[list[Way], list[Notice]]:
    """The stretches whose nodes the file holds, and a problem for each run of missing ones."""
    distinct = set(road.nodes)
    if len(distinct) == len(road.nodes) > 1 and distinct <= located.keys():
        return [Way(number, road.nodes, road.tags)], []
    parts, gaps, offset = [], [], 0
    for present, group in groupby(road.nodes, key=located.__contains__):
        run = list(group)
        if present:
            nodes = tuple(node for node, _ in groupby(run))
            if len(nodes) > 1:
                parts.append(Way(number, nodes, road.tags, offset))
        else:
            beside = road.nodes[offset - 1 : offset] or road.nodes[len(run) : len(run) + 1]
            location = located[beside[0]] if beside else None
            gaps.append(Notice("map.gap", {"count": len(run)}, location, f"way/{number}"))
        offset += len(run)
    return parts, gaps


def _can_apply(rule: TurnRule, points: Mapping[int, Point]) -> bool:
    """An `only_` rule that leads off the roads, say into a driveway, still bans the other turns."""
    return all(node in points for node in (rule.path[:2] if rule.only else rule.path))
