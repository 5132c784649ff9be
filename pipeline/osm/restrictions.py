"""Resolves turn restrictions into paths of nodes. Wiki: Relation:restriction."""

from collections.abc import Mapping, Sequence
from itertools import groupby, product
from typing import Literal, NamedTuple

from pipeline.core.messages import Notice
from pipeline.osm.conditions import clauses
from pipeline.osm.driving import oneway
from pipeline.osm.elements import Point, RawWay, Relation
from pipeline.osm.model import Tags, TurnRule

_MOST_SPECIFIC_FIRST = (":hgv", "", ":motor_vehicle", ":vehicle", ":motorcar")
_TIME_KEYS = ("day_on", "day_off", "hour_on", "hour_off", "time")
_MOST_MEMBERS = 100


class _BrokenError(Exception):
    def __init__(self, fault: Literal["members", "missing", "apart", "ambiguous", "kind"]) -> None:
        self.code = f"map.restriction_{fault}"


class _Path(NamedTuple):
    nodes: tuple[int, ...]
    inferred: bool
    """The relation is not drawn as the wiki asks, but its meaning is clear."""


def resolve_restrictions(
    relations: Mapping[int, Relation], highways: Mapping[int, RawWay], points: Mapping[int, Point]
) -> tuple[list[TurnRule], list[Notice]]:
    """The rules that bind a truck, and a problem for each relation that cannot be understood."""
    rules: list[TurnRule] = []
    problems = []
    for number, relation in sorted(relations.items()):
        try:
            found = {
                TurnRule(
                    number, path.nodes, kind.startswith("only_"), always and not path.inferred, when
                )
                for kind, always, when in _kinds(relation.tags)
                for path in _paths(relation, kind, highways)
            }
        except _BrokenError as broken:
            location = _location(relation, highways, points)
            problems.append(Notice(broken.code, {}, location, f"relation/{number}"))
        else:
            rules += sorted(found, key=lambda rule: (rule.path, rule.only, rule.certain, rule.when))
    return rules, problems


def _kinds(tags: Tags) -> list[tuple[str, bool, tuple[str, ...]]]:
    """Each restriction on a truck, such as `no_left_turn`, whether it always holds, and when."""
    mode = tags["type"].removeprefix("restriction")
    exempt = {vehicle.strip() for vehicle in tags.get("except", "").split(";")}
    if mode not in _MOST_SPECIFIC_FIRST or exempt & {"hgv", "motor_vehicle"}:
        return []
    keys = [f"restriction{suffix}" for suffix in _MOST_SPECIFIC_FIRST]
    conditions = [c for key in keys for c in clauses(tags.get(f"{key}:conditional", ""))]
    kinds = [(kind, False, when) for kind, when in conditions if kind.startswith(("no_", "only_"))]
    if key := next((key for key in keys if key in tags), None):
        if tags[key].startswith(("no_", "only_")):
            timed = bool(conditions) or any(name in tags for name in _TIME_KEYS)
            names_trucks = key in keys[:2] and mode in ("", ":hgv")
            kinds.append((tags[key], names_trucks and not timed, _old_style_times(tags)))
        elif tags[key] not in ("none", "give_way", "stop"):
            raise _BrokenError("kind")
    elif not any(name.startswith("restriction:") for name in tags):
        raise _BrokenError("kind")
    return [kind for kind in kinds if not kind[0].endswith("_on_red")]


def _old_style_times(tags: Tags) -> tuple[str, ...]:
    """`day_on`, `hour_on` and the like as one condition. A pair that lacks a half says nothing."""
    days = f"{tags['day_on']}-{tags['day_off']}" if {"day_on", "day_off"} <= tags.keys() else ""
    starts, ends = (
        [hour if ":" in hour else f"{hour}:00" for hour in tags[key].split(";")]
        if key in tags
        else []
        for key in ("hour_on", "hour_off")
    )
    spans = map("-".join, zip(starts, ends, strict=True)) if len(starts) == len(ends) else ()
    text = f"{days} {','.join(spans) or tags.get('time', '').replace(';', ',')}".strip()
    return (text,) if text else ()


def _paths(relation: Relation, kind: str, highways: Mapping[int, RawWay]) -> list[_Path]:
    sources, targets, via_ways = (
        _member_ways(relation, role, highways) for role in ("from", "to", "via")
    )
    via_nodes = {m.ref for m in relation.members if (m.kind, m.role) == ("node", "via")}
    only = kind.startswith("only_")
    if (
        not (sources and targets)
        or len(via_nodes) != (0 if via_ways else 1)
        or (only and len(targets) > 1)
        or len(relation.members) > _MOST_MEMBERS
    ):
        raise _BrokenError("members")
    paths = []
    for source, target in product(sources, targets):
        middles = _chains(via_ways, source) if via_ways else [tuple(via_nodes)]
        found = _join(source, middles, target, kind)
        paths += [_Path(path.nodes, path.inferred or len(sources) > 1) for path in found]
    return paths


def _member_ways(relation: Relation, role: str, highways: Mapping[int, RawWay]) -> list[RawWay]:
    ways = []
    for member in relation.members:
        if (member.kind, member.role) == ("way", role):
            way = highways.get(member.ref)
            nodes = tuple(node for node, _ in groupby(way.nodes)) if way else ()
            if way is None or len(nodes) < 2:
                raise _BrokenError("missing")
            ways.append(RawWay(nodes, way.tags, way.version))
    return ways


def _chains(via_ways: Sequence[RawWay], source: RawWay) -> list[tuple[int, ...]]:
    """The via ways laid end to end from the `from` way, in whatever order they are listed."""
    ends = {way.nodes[end] for way in via_ways for end in (0, -1)}
    chains = []
    for start in sorted(ends.intersection(source.nodes)):
        chain, left = [start], [way.nodes for way in via_ways]
        while nodes := next((way for way in left if chain[-1] in (way[0], way[-1])), None):
            left.remove(nodes)
            chain += nodes[1:] if nodes[0] == chain[-1] else nodes[-2::-1]
        if not left:
            chains.append(tuple(chain))
    return chains


def _join(
    source: RawWay, middles: Sequence[tuple[int, ...]], target: RawWay, kind: str
) -> list[_Path]:
    middles = [middle for middle in middles if middle[0] in source.nodes]
    middles = [middle for middle in middles if middle[-1] in target.nodes]
    if not middles:
        raise _BrokenError("apart")
    well_drawn = [m for m in middles if _ends_at(source, m[0]) and _ends_at(target, m[-1])]
    paths = []
    for middle in well_drawn or middles:
        befores = _neighbours(source, middle[0], arriving=True)
        afters = _neighbours(target, middle[-1], arriving=False)
        if kind == "no_u_turn" and source == target and len(middle) == 1:
            pairs = [(node, node) for node in befores]
        elif not well_drawn and not len(befores) == len(afters) == 1:
            raise _BrokenError("ambiguous")
        else:
            pairs = list(product(befores, afters[:1] if kind.startswith("only_") else afters))
        inferred = not well_drawn or len(befores) > 1 or len(afters) > 1
        paths += [_Path((before, *middle, after), inferred) for before, after in pairs]
    return paths


def _ends_at(way: RawWay, node: int) -> bool:
    return node in (way.nodes[0], way.nodes[-1])


def _neighbours(way: RawWay, node: int, *, arriving: bool) -> list[int]:
    """The nodes next to `node` on the way: two on a ring, or where it was not split there."""
    nodes = way.nodes
    if _ends_at(way, node):
        ends = ((nodes[0], nodes[1]), (nodes[-1], nodes[-2]))
        return [neighbour for end, neighbour in ends if end == node]
    index, flow = nodes.index(node), oneway(way.tags)
    if flow:
        return [nodes[index - flow if arriving else index + flow]]
    return [nodes[index - 1], nodes[index + 1]]


def _location(
    relation: Relation, highways: Mapping[int, RawWay], points: Mapping[int, Point]
) -> Point | None:
    """The via node where the map has it, or else the first known node of a member."""
    for kind, ref, _ in sorted(relation.members, key=lambda member: member.role != "via"):
        nodes = highways[ref].nodes if kind == "way" and ref in highways else ()
        for node in (ref,) if kind == "node" else nodes:
            if node in points:
                return points[node]
    return None
