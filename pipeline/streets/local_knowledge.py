"""Applies what the planner knows and the map does not: rules, closures and banned turns."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace
from functools import cached_property

import shapely

from pipeline.core.arcs import arcs_of, edge_of, opposite
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice, Value
from pipeline.inputs.names import fold
from pipeline.model.cycle import visits_of
from pipeline.model.plan import Point
from pipeline.model.settings import BannedTurn, Closure, Rule, Settings
from pipeline.streets.banned_turns import turn_paths
from pipeline.streets.kerbs import Duty
from pipeline.streets.network import CLICK_METRES, Network
from pipeline.streets.selecting import KerbSelector, edges_by_name, suggestion
from pipeline.streets.timing import is_never_due, refitting_notices, retimed, unworked_notice


class LocalKnowledge:
    def __init__(self, network: Network) -> None:
        self._network = network

    def apply_rules(
        self, duties: Sequence[Duty], rules: Sequence[Rule]
    ) -> tuple[list[Duty], list[Notice]]:
        """As `apply_settings`, with every other setting at its default."""
        return self.apply_settings(duties, Settings(rules=tuple(rules)))

    def apply_settings(
        self, duties: Sequence[Duty], settings: Settings, islands: Container[int] = ()
    ) -> tuple[list[Duty], list[Notice]]:
        """Later rules win. One that matches nothing is named, and the plan goes on.

        `islands` are the kerbs of medians and roundabouts, which are on no side of their street.
        """
        duties, listed = list(duties), set()
        selector = KerbSelector(self._network, settings.odd_sides, islands)
        notices = refitting_notices(settings)
        unworked: dict[str, set[int]] = defaultdict(set)
        for number, rule in enumerate(settings.rules, 1):
            arcs, doubts = selector.select(rule, number)
            notices += [doubt for doubt in doubts if doubt not in notices]
            if rule.service or rule.frequency or rule.effort or rule.when or rule.shifts:
                listed.update(arcs)
            for arc in arcs:
                duties[arc] = _ruled(duties[arc], rule, settings)
            if rule.when and visits_of(rule.when, settings.cycle)[1]:
                unworked[rule.when].update(arcs)
        for when, own in unworked.items():
            if metres := self._network.length(a for a in own if duties[a].service != "none"):
                notices.append(unworked_notice(when, metres, settings.cycle))
        for arc in listed:
            if duties[arc].service != "none" and is_never_due(duties[arc], settings):
                duties[arc] = replace(duties[arc], service="none", reason="no_working_day")
        if settings.streets.only_listed:
            duties = [
                duty
                if arc in listed or duty.service == "none"
                else replace(duty, service="none", reason="not_listed")
                for arc, duty in enumerate(duties)
            ]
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

    @cached_property
    def _by_name(self) -> dict[str, list[int]]:
        return edges_by_name(self._network)

    def _suggestion(self, street: str) -> dict[str, Value]:
        return suggestion(self._network, street)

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


def _ruled(duty: Duty, rule: Rule, settings: Settings) -> Duty:
    duty = retimed(replace(duty, effort=rule.effort or duty.effort), rule, settings)
    if rule.narrow is not None:
        duty = replace(duty, narrow=rule.narrow)
    if rule.service == "none" and duty.service != "none" and not rule.season:
        return replace(duty, service="none", reason="planner")
    # A lasso or a name takes in more than was meant, and these are never safe or real kerbs.
    unsweepable = {"motorway", "duplicate", "area"} | (
        set() if rule.kerbs else {"junction", "footpath"}
    )
    if rule.service in ("manual", "machine") and duty.reason not in unsweepable:
        return replace(duty, service=rule.service, reason=None)
    return duty
