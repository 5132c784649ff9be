"""Cuts blocks into their sides, so that neighbouring beats can share one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby, product

import numpy as np

from pipeline.beats.problem import PartitionProblem, Segment, Sides
from pipeline.beats.shapes import measure
from pipeline.beats.survey import ACROSS_A_JUNCTION_METRES, Survey
from pipeline.core.arcs import edge_of, opposite
from pipeline.districts.context import DistrictContext
from pipeline.districts.unit import Unit
from pipeline.streets.town import Town


@dataclass(frozen=True)
class SplitProblem:
    """A territory whose units are the sides of blocks, and the bundles that have none."""

    territory: PartitionProblem
    start: list[Segment]
    """The beats that it was made from."""
    bundles: Sequence[tuple[Unit, ...]]
    """By the numbers in `territory.sides.blocks`."""
    pieces: Sequence[tuple[int, tuple[int, ...]]]
    """For each of the territory's units, its bundle and its kerbs."""

    def units_of(self, segment: Segment) -> tuple[Unit, ...]:
        """What a beat holds of a shared block becomes one run."""
        units = list[Unit]()
        for number, own in groupby((self.pieces[k] for k in segment.units), lambda piece: piece[0]):
            kerbs, whole = tuple(kerb for _, side in own for kerb in side), self.bundles[number]
            is_whole = len(kerbs) == sum(len(unit.kerbs) for unit in whole)
            units += whole if is_whole else [Unit(kerbs, False, whole[0].frequency)]
        return tuple(units)


def sides_of(town: Town, unit: Unit) -> list[tuple[int, ...]]:
    """A block's kerbs from corner to corner. Only a block swept all the way round has several."""
    network, kerbs = town.network, unit.kerbs
    pairs = list(zip(kerbs[-1:] + kerbs[:-1], kerbs, strict=True))
    if not unit.closed or any(network.head(a) != network.tail(b) for a, b in pairs):
        return [kerbs]

    def street(kerb: int) -> str | int:
        return network.edge(kerb).street or network.edge(kerb).way

    corners = [k for k, (before, kerb) in enumerate(pairs) if street(before) != street(kerb)] or [0]
    ends = [*corners[1:], corners[0] + len(kerbs)]
    return [(kerbs + kerbs)[start:end] for start, end in zip(corners, ends, strict=True)]


def cut_as_before(town: Town, unit: Unit, owners: Mapping[str, str]) -> list[Unit]:
    """A block in the parts that beats had of it. `owners` gives a beat for each kerb's id."""
    parts: dict[str | None, tuple[int, ...]] = defaultdict(tuple)
    for side in sides_of(town, unit):
        parts[owners.get(town.network.kerb_id(side[0]))] += side
    if len(parts.keys() - {None}) < 2:
        return [unit]
    return [Unit(kerbs, False, unit.frequency) for kerbs in parts.values()]


def split_problem(
    scope: DistrictContext,
    survey: Survey,
    bundled: PartitionProblem,
    bundles: Sequence[Sequence[int]],
    segments: Sequence[Segment],
) -> SplitProblem:
    """The same beats over sides. `bundled` and `bundles` are what `bundle` made of the survey."""
    town, sweepers = scope.town, bundled.sweepers
    used = sorted(number for segment in segments for number in segment.units)
    whole = [tuple(survey.units[unit] for unit in bundles[number]) for number in used]
    pieces = [
        (number, kerbs)
        for number, own in enumerate(whole)
        for kerbs in (
            sides_of(town, own[0]) if len(own) == 1 else [tuple(k for u in own for k in u.kerbs)]
        )
    ]
    blocks = np.array([number for number, _ in pieces])
    parents = np.array(used)[blocks]
    nodes = [Unit(kerbs, False, "daily").nodes(town) for _, kerbs in pieces]
    loads = np.array([sum(map(town.load, kerbs)) for _, kerbs in pieces]) + 1e-9
    shares = loads / np.bincount(blocks, loads)[blocks]
    lone = [town.network.length(k for k in own if opposite(k) not in own) for _, own in pieces]
    number_of = {unit: number for number, b in enumerate(used) for unit in bundles[b]}
    ways = [
        ((number_of[one], start), (number_of[other], end), minutes)
        for (one, other), (start, end, minutes) in survey.walks.items()
        if one in number_of and other in number_of
    ]
    corner = sweepers.walking_minutes(2 * ACROSS_A_JUNCTION_METRES)
    links: list[dict[int, float]] = [{} for _ in pieces]
    for one, other, minutes in _links(whole, pieces, nodes, ways, corner):
        links[one][other] = links[other][one] = min(minutes, links[one].get(other, minutes))
    territory = replace(
        bundled,
        sweeping=bundled.sweeping[parents] * shares,
        walking=bundled.walking[parents] * shares,
        links=links,
        # With its block's outline and only part of its area, a stray side spoils a beat's shape.
        areas=bundled.areas[parents] * shares,
        centres=bundled.centres[parents],
        extremes=bundled.extremes[parents],
        commutes=np.array(
            [[scope.bases.nearest(own, kind.base)[0] for own in nodes] for kind in survey.kinds]
        ),
        sides=Sides(blocks, np.array([sweepers.walking_minutes(metres) for metres in lone])),
    )
    start = [
        measure(territory, np.flatnonzero(np.isin(parents, segment.units)).tolist(), segment.kind)
        for segment in segments
    ]
    return SplitProblem(territory, start, whole, pieces)


def _links(
    whole: Sequence[tuple[Unit, ...]],
    pieces: Sequence[tuple[int, tuple[int, ...]]],
    nodes: Sequence[Sequence[int]],
    ways: Iterable[tuple[tuple[int, int], tuple[int, int], float]],
    corner_minutes: float,
) -> Iterator[tuple[int, int, float]]:
    """Between pieces that touch, and along `ways`, whose ends are each a bundle and a node."""
    at_node: dict[int, list[int]] = defaultdict(list)
    for piece, own in enumerate(nodes):
        for node in own:
            at_node[node].append(piece)
    streets = [{edge_of(kerb) for kerb in kerbs} for _, kerbs in pieces]
    is_block = [all(unit.closed for unit in own) for own in whole]
    for one, other in (pair for own in at_node.values() for pair in combinations(own, 2)):
        a, b = pieces[one][0], pieces[other][0]
        is_corner = (
            a != b and is_block[a] and is_block[b] and streets[one].isdisjoint(streets[other])
        )
        yield one, other, corner_minutes * is_corner
    for start, end, minutes in ways:
        there = ([k for k in at_node[node] if pieces[k][0] == own] for own, node in (start, end))
        yield from ((one, other, minutes) for one, other in product(*there) if one != other)
