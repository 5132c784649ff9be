"""Finds the stretch that a row names by its street and two cross streets."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import networkx as nx
import numpy as np
import shapely

from pipeline.core.messages import Notice
from pipeline.inputs.complaints import shown
from pipeline.inputs.names import fold
from pipeline.schedule.entries import Place, Unplaceable
from pipeline.schedule.street_names import Candidate, StreetIndex, parse_name
from pipeline.streets.network import CROSSING_METRES, Network
from pipeline.streets.stretches import meetings, street_graph, stretch_between

_DEAD_END = re.compile(
    r"(dead ?end|(the |[nsew] |north |south |east |west )?end( of .*)?|cul[- ]de[- ]sac|cds"
    r"|terminus|begin(ning)?|start|(el )?(fin|final|fondo|inicio)( de .*)?|sin salida)"
)
_BOUNDARY = re.compile(r".*\b((town|city|county) (line|limits?|boundary)|limite)\b.*")
_WHOLE = re.compile(r"(entire|whole|full)( .*)?|all|toda( la calle)?|completa")
_LONGER_THAN_SAID = 1.3


class Stretch(NamedTuple):
    edges: tuple[int, ...]
    doubts: tuple[Notice, ...] = ()


class _End(NamedTuple):
    """Where a cross street meets the street."""

    cross: Candidate
    nodes: set[int]


class StretchFinder:
    """Takes all of a table's places, because a row with one end is told by what the others hold."""

    def __init__(self, network: Network, index: StreetIndex, places: Iterable[Place]) -> None:
        self._network, self._index = network, index
        self._graphs: dict[tuple[int, ...], nx.Graph] = {}
        self._closed: dict[tuple[str, tuple[str, ...]], Stretch | None] = {}
        self._numbers: dict[str, set[str]] = defaultdict(set)
        for place in places:
            if place.street and place.numbers:
                self._numbers[fold(place.street)].add(f"{place.side} {place.numbers}")
            if place.street and (key := (place.street, place.ends)) not in self._closed:
                self._closed[key] = self._between(*key)
        self._taken = {edge for own in self._closed.values() if own for edge in own.edges}

    def find(self, place: Place) -> Stretch:
        """Raises Unplaceable, with the street's place if the map has it."""
        name = place.street or ""
        if stretch := self._closed.get((name, place.ends)):
            return self._measured(stretch, place.metres)
        candidates = self._index.candidates(name)
        sure = [street for street in candidates if street.is_sure]
        if all(not end or _WHOLE.fullmatch(fold(end)) or _is_open(end) for end in place.ends):
            return self._whole(place, sure or candidates)
        for street in sure:
            ends = [self._end(street, cross) for cross in place.ends]
            for end, other in zip(ends, place.ends[::-1], strict=True):
                written = place.ends[ends.index(end)]
                # With only one end to go by, an avenue is not taken for a turnpike.
                if not end or not (end.cross.is_sure or _same_type(written, end.cross)):
                    continue
                if edges := self._onward(street, end, other, place.metres):
                    doubts = _slips((written, end.cross))
                    if not _is_open(other):
                        doubts += (Notice("schedule.one_end", {"end": shown(other) or "–"}),)
                    return Stretch(edges, doubts)
        if not sure:
            raise Unplaceable("schedule.no_street", street=shown(name))
        near = self._network.middle(sure[0].edges[len(sure[0].edges) // 2])
        raise Unplaceable("schedule.no_stretch", near, street=sure[0].street)

    def _measured(self, stretch: Stretch, said: float | None) -> Stretch:
        """Doubts a stretch whose length is far from the table's. A divided street counts twice."""
        found = sum(self._network.edges[edge].metres for edge in stretch.edges)
        if not said or said / 2 - CROSSING_METRES < found < 2.5 * said + CROSSING_METRES:
            return stretch
        doubt = Notice("schedule.other_length", {"said": round(said), "found": round(found)})
        return Stretch(stretch.edges, (*stretch.doubts, doubt))

    def _whole(self, place: Place, streets: Sequence[Candidate]) -> Stretch:
        name = place.street or ""
        if not streets:
            raise Unplaceable("schedule.no_street", street=shown(name))
        street, near = streets[0], self._network.middle(streets[0].edges[0])
        if len({s.street for s in streets}) > 1 and parse_name(street.street) != parse_name(name):
            names = ", ".join(dict.fromkeys(other.street for other in streets))
            raise Unplaceable("schedule.which_street", near, streets=shown(names))
        if not street.is_sure and not _same_type(name, street):
            raise Unplaceable("schedule.which_street", near, streets=street.street)
        doubts = _slips((name, street))
        if place.numbers:
            if sum(own.startswith(f"{place.side} ") for own in self._numbers[fold(name)]) > 1:
                raise Unplaceable("schedule.by_numbers", near)
            doubts += (Notice("schedule.whole_street"),)
        return Stretch(street.edges, doubts)

    def _between(self, name: str, crosses: tuple[str, ...]) -> Stretch | None:
        """A misspelt street is believed only here, where both its cross streets bear it out."""
        for street in self._index.candidates(name) if crosses else ():
            first, last = (self._end(street, cross) for cross in crosses)
            if not (first and last):
                continue
            doubts = _slips((name, street), (crosses[0], first.cross), (crosses[1], last.cross))
            ends = first.cross.edges, last.cross.edges
            if edges := stretch_between(self._network, street.edges, *ends):
                return Stretch(tuple(edges), doubts)
            if edges := self._across_gap(street, first.nodes, last.nodes):
                return Stretch(tuple(edges), (*doubts, Notice("schedule.street_has_gap")))
        return None

    def _graph(self, street: Candidate) -> nx.Graph:
        if street.edges not in self._graphs:
            self._graphs[street.edges] = street_graph(self._network, street.edges)
        return self._graphs[street.edges]

    def _end(self, street: Candidate, name: str) -> _End | None:
        for cross in () if _is_open(name) or not name else self._index.candidates(name):
            if cross.street != street.street and (
                nodes := meetings(self._network, self._graph(street), cross.edges)
            ):
                return _End(cross, nodes)
        return None

    def _across_gap(self, street: Candidate, starts: set[int], ends: set[int]) -> list[int]:
        """The street's pieces that lie between two junctions which it does not join."""
        xy, middles = self._network.xy, self._network.middles[list(street.edges)]
        start, end = xy[list(starts)].mean(axis=0), xy[list(ends)].mean(axis=0)
        is_between = np.einsum("ij,ij->i", middles - start, middles - end) < 0
        return [edge for edge, inside in zip(street.edges, is_between, strict=True) if inside]

    def _onward(
        self, street: Candidate, end: _End, other: str, metres: float | None
    ) -> tuple[int, ...]:
        """From the one end that is on the map, the one branch that can lead to the other."""
        network, graph = self._network, self._graph(street)
        far = nx.multi_source_dijkstra_path_length(graph, end.nodes)
        branches = self._branches(street, end.nodes, far)
        if _DEAD_END.fullmatch(fold(other)):
            branches = [own for own in branches if self._has_dead_end(own)] or branches
        elif len(branches) > 1 and (beyond := self._index.exact(other)):
            line = shapely.multilinestrings(network.geometries[list(beyond[0].edges)])
            here = shapely.distance(shapely.points(network.xy[list(end.nodes)]), line).min()
            branches = [
                own
                for own in branches
                if shapely.distance(network.geometries[own], line).min()
                < here - CROSSING_METRES / 2
            ]
        if len(branches) > 1 or not _is_open(other):
            branches = [own for own in branches if own[0] not in self._taken]
        if len(branches) != 1:
            return ()
        reach = (metres or np.inf) * (_LONGER_THAN_SAID if _is_open(other) else 1)
        edges = [
            edge
            for edge in branches[0]
            if edge == branches[0][0] or np.mean([far[n] for n in network.ends[edge]]) <= reach
        ]
        return tuple(e for e in edges if _is_open(other) or e not in self._taken)

    def _branches(
        self, street: Candidate, nodes: set[int], far: dict[int, float]
    ) -> list[list[int]]:
        """The street's edges on each side of a junction, the nearest first."""
        network = self._network
        rest = self._graph(street).subgraph(far.keys() - nodes)
        centre = network.xy[list(nodes)].mean(axis=0)
        branches: list[tuple[np.ndarray, list[int]]] = []
        for piece in nx.connected_components(rest):
            edges = [e for e in street.edges if not piece.isdisjoint(network.ends[e].tolist())]
            heading = network.xy[max(piece, key=far.__getitem__)] - centre
            # The two carriageways of a divided street are one branch.
            alike = next((own for way, own in branches if way @ heading > 0), None)
            if alike is None:
                branches.append((heading, edges))
            else:
                alike += edges
        return [
            sorted(own, key=lambda e: min(far[n] for n in network.ends[e])) for _, own in branches
        ]

    def _has_dead_end(self, edges: Sequence[int]) -> bool:
        nodes = set(self._network.ends[list(edges)].ravel().tolist()) - self._network.cut_ends
        return any(self._network.street_degree(node) == 1 for node in nodes)


def _same_type(name: str, street: Candidate) -> bool:
    return parse_name(name).kind == parse_name(street.street).kind


def _is_open(end: str) -> bool:
    return bool(_DEAD_END.fullmatch(fold(end)) or _BOUNDARY.fullmatch(fold(end)))


def _slips(*names: tuple[str, Candidate]) -> tuple[Notice, ...]:
    return tuple(
        Notice("schedule.name_mended", {"written": shown(name), "meant": found.street})
        for name, found in names
        if not found.is_sure
    )
