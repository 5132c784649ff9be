"""Applies what the planner knows and the map does not: rules, closures and banned turns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from pipeline.core.arcs import arcs_of, edge_of, opposite
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.inputs.names import fold, nearest
from pipeline.model.plan import Point
from pipeline.model.settings import BannedTurn, Closure, Rule
from pipeline.streets.banned_turns import turn_paths
from pipeline.streets.kerbs import Duty
from pipeline.streets.network import CLICK_METRES, Network


class LocalKnowledge:
    def __init__(self, network: Network) -> None:
        self._network = network

    def apply_rules(
        self, duties: Sequence[Duty], rules: Sequence[Rule]
    ) -> tuple[list[Duty], list[Notice]]:
        """Later rules win. One that matches nothing is named, and the plan goes on."""
        duties, notices = list(duties), []
        for number, rule in enumerate(rules, 1):
            arcs = self._select(rule)
            if rule.street and fold(rule.street) not in self._by_name:
                notices.append(Notice("streets.unknown_street", self._suggestion(rule.street)))
            elif not arcs:
                notices.append(Notice("streets.idle_rule", {"number": number}))
            for arc in arcs:
                duties[arc] = self._ruled(arc, duties[arc], rule)
        return duties, notices

    def closed_edges(self, closures: Sequence[Closure]) -> frozenset[int]:
        """A closure that is not found is an error, or a truck would be sent through it."""
        closed: set[int] = set()
        for closure in closures:
            if closure.street and fold(closure.street) not in self._by_name:
                raise InputError("streets.unknown_closure", **self._suggestion(closure.street))
            named = self._by_name[fold(closure.street)] if closure.street else None
            if closure.at:
                closed |= self._between_corners(self._nearest_edge(closure.at, named))
            else:
                closed.update(named or ())
        return frozenset(closed)

    def banned_paths(self, turns: Sequence[BannedTurn]) -> frozenset[tuple[int, ...]]:
        return frozenset(path for turn in turns for path in turn_paths(self._network, turn))

    def _ruled(self, arc: int, duty: Duty, rule: Rule) -> Duty:
        duty = replace(
            duty, frequency=rule.frequency or duty.frequency, effort=rule.effort or duty.effort
        )
        if rule.service == "none" and duty.service != "none":
            return replace(duty, service="none", reason="planner")
        # A lasso or a name takes in more than was meant, and these are never safe or real kerbs.
        unsweepable = {"motorway", "duplicate"} | (
            set() if rule.kerbs else {"junction", "footpath"}
        )
        if rule.service in ("manual", "machine") and duty.reason not in unsweepable:
            return replace(duty, service=rule.service, reason=None)
        return duty

    def _select(self, rule: Rule) -> list[int]:
        network = self._network
        if rule.kerbs:
            bases = {kerb.partition("~")[0] for kerb in rule.kerbs}
            arcs = sorted(arc for base in bases for arc in self._by_id.get(base, ()))
        elif rule.street:
            arcs = [
                2 * e + side for e in self._by_name.get(fold(rule.street), ()) for side in (0, 1)
            ]
        else:
            arcs = list(range(2 * len(network.edges)))
        if rule.kerbs and rule.street:
            named = set(self._by_name.get(fold(rule.street), ()))
            arcs = [arc for arc in arcs if edge_of(arc) in named]
        if rule.highway:
            arcs = [arc for arc in arcs if network.edge(arc).highway == rule.highway]
        if rule.polygon and arcs:
            area = network.projection.to_area((((*rule.polygon, rule.polygon[0]),),))
            inside = shapely.contains_xy(area, *network.kerb_points[arcs].T)
            arcs = np.array(arcs)[inside].tolist()
        return arcs

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        named: dict[str, list[int]] = defaultdict(list)
        for index, edge in enumerate(self._network.edges):
            if edge.street:
                named[fold(edge.street)].append(index)
        return dict(named)

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        arcs: dict[str, list[int]] = defaultdict(list)
        for arc in range(2 * len(self._network.edges)):
            arcs[self._network.kerb_id(arc).partition("~")[0]].append(arc)
        return arcs

    def _suggestion(self, street: str) -> dict[str, str | int | float]:
        names = sorted({edge.street for edge in self._network.edges if edge.street})
        return {"street": street, "nearest": nearest(street, names) or "—"}

    def _nearest_edge(self, place: Point, among: list[int] | None) -> int:
        network = self._network
        edges = among or list(range(len(network.edges)))
        point = shapely.Point(network.projection.to_metres([place])[0])
        distances = shapely.distance(network.geometries[edges], point)
        if not distances.min() <= CLICK_METRES:
            raise InputError("streets.no_street_here", lon=place[0], lat=place[1])
        return edges[int(distances.argmin())]

    def _between_corners(self, edge: int) -> set[int]:
        network, edges = self._network, {edge}
        street = network.edges[edge].street
        for arc in arcs_of(edge):
            while len(onward := network.leaving[network.head(arc)]) == 2:
                arc = onward[0] if onward[1] == opposite(arc) else onward[1]
                if edge_of(arc) in edges or network.edge(arc).street != street:
                    break
                edges.add(edge_of(arc))
        return edges
