"""Finds the kerbs that a rule names."""

from collections import defaultdict
from collections.abc import Container, Sequence
from functools import cached_property

import numpy as np
import shapely

from pipeline.core.arcs import arcs_of, edge_of, opposite
from pipeline.core.messages import Notice, Value
from pipeline.inputs.names import fold, nearest
from pipeline.model.settings import OddSide, Rule
from pipeline.streets.network import Network
from pipeline.streets.sides import compass_kerbs, odd_kerbs


def edges_by_name(network: Network) -> dict[str, list[int]]:
    """Keyed by the folded name."""
    named: dict[str, list[int]] = defaultdict(list)
    for index, edge in enumerate(network.edges):
        if edge.street:
            named[edge.street].append(index)
    folded: dict[str, list[int]] = defaultdict(list)
    for street, edges in named.items():
        folded[fold(street)] += edges
    return {key: sorted(edges) for key, edges in folded.items()}


def suggestion(network: Network, street: str) -> dict[str, Value]:
    names = sorted({edge.street for edge in network.edges if edge.street})
    return {"street": street, "nearest": nearest(street, names) or "—"}


class KerbSelector:
    """`islands` are the kerbs of medians and roundabouts, which are on no side of their street."""

    def __init__(
        self, network: Network, odd_sides: Sequence[OddSide] = (), islands: Container[int] = ()
    ) -> None:
        self._network, self._odd_sides, self._islands = network, odd_sides, islands
        self._odd: dict[str, dict[int, int]] = {}

    def select(self, rule: Rule, number: int) -> tuple[list[int], list[Notice]]:
        """The arcs whose kerbs match all of the rule's selectors, and what could not be told."""
        network = self._network
        for street in filter(None, (rule.street, rule.from_street, rule.to_street)):
            if fold(street) not in self._by_name:
                return [], [Notice("streets.unknown_street", suggestion(network, street))]
        edges = self._by_name[fold(rule.street)] if rule.street else None
        if edges and rule.street and rule.from_street and rule.to_street:
            ends = self._by_name[fold(rule.from_street)], self._by_name[fold(rule.to_street)]
            from pipeline.streets.stretches import stretch_between  # NetworkX is slow to load.

            if not (edges := stretch_between(network, edges, *ends)):
                names = rule.model_dump(include={"street", "from_street", "to_street"})
                return [], [Notice("calendar.no_stretch", {"number": number, **names})]
        arcs = self._narrowed(rule, edges)
        doubts: list[Notice] = []
        if rule.side:
            arcs, doubts = self._on_side(arcs, rule.side, number)
        if not (arcs or doubts):
            doubts = [Notice("streets.idle_rule", {"number": number})]
        return arcs, doubts

    def side_kerbs(self, street: str, side: str) -> dict[int, int]:
        """For each edge of a street where it can be told, the arc whose kerb is on that side."""
        key = fold(street)
        edges = self._by_name.get(key, [])
        if side not in ("odd", "even"):
            return compass_kerbs(self._network, edges, side)
        if key not in self._odd:
            clicks = [each.at for each in self._odd_sides if fold(each.street) == key]
            self._odd[key] = odd_kerbs(self._network, edges, clicks)
        odd = self._odd[key]
        return odd if side == "odd" else {edge: opposite(arc) for edge, arc in odd.items()}

    def _narrowed(self, rule: Rule, edges: list[int] | None) -> list[int]:
        network = self._network
        if rule.kerbs:
            bases = {kerb.partition("~")[0] for kerb in rule.kerbs}
            arcs = sorted(arc for base in bases for arc in self._by_id.get(base, ()))
            if edges is not None:
                named = set(edges)
                arcs = [arc for arc in arcs if edge_of(arc) in named]
        else:
            every = range(len(network.edges)) if edges is None else edges
            arcs = [arc for edge in every for arc in arcs_of(edge)]
        if rule.highway:
            arcs = [arc for arc in arcs if network.edge(arc).highway == rule.highway]
        if rule.polygon and arcs:
            area = network.projection.to_area((((*rule.polygon, rule.polygon[0]),),))
            inside = shapely.contains_xy(area, *network.kerb_points[arcs].T)
            arcs = np.array(arcs)[inside].tolist()
        return arcs

    def _on_side(self, arcs: list[int], side: str, number: int) -> tuple[list[int], list[Notice]]:
        network = self._network
        by_street: dict[str, list[int]] = defaultdict(list)
        for arc in arcs:
            if arc not in self._islands:
                by_street[network.edge(arc).street or ""].append(arc)
        chosen, doubts = [], []
        for street, own in by_street.items():
            edges = sorted(set(map(edge_of, own)))
            is_compass = side not in ("odd", "even")
            sides = (
                compass_kerbs(network, edges, side) if is_compass else self.side_kerbs(street, side)
            )
            chosen += [arc for arc in own if sides.get(edge_of(arc)) == arc]
            if unknown := [edge for edge in edges if edge not in sides]:
                values: dict[str, Value] = {"street": street or "–"}
                if is_compass:
                    metres = round(sum(network.edges[edge].metres for edge in unknown))
                    values |= {"number": number, "side": side, "metres": metres}
                code = "calendar.no_such_side" if is_compass else "calendar.no_house_numbers"
                place = network.middle(
                    unknown[0] if is_compass else self._middle_edge(street, edges)
                )
                doubts.append(Notice(code, values, place))
        return sorted(chosen), doubts

    def _middle_edge(self, street: str, otherwise: list[int]) -> int:
        edges = self._by_name.get(fold(street), otherwise)
        return edges[len(edges) // 2]

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return edges_by_name(self._network)

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        arcs: dict[str, list[int]] = defaultdict(list)
        for arc in range(2 * len(self._network.edges)):
            arcs[self._network.kerb_id(arc).partition("~")[0]].append(arc)
        return arcs
