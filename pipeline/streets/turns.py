"""The moves a truck must not make, each as a path of arcs."""

from collections.abc import Iterator, Sequence
from itertools import chain, groupby, pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arcs import edge_of, is_backward, opposite
from pipeline.model.settings import Trucks
from pipeline.osm.driving import (
    is_one_way_at_times,
    is_signal,
    is_turning_place,
    signal_serves_junction,
    signed_directions,
)
from pipeline.osm.model import TurnRule
from pipeline.streets.network import CROSSING_METRES, Network, signed_angle
from pipeline.streets.passage import Passage, directions_by_tags, find_passage
from pipeline.streets.vehicles import size_of

Path: TypeAlias = tuple[int, ...]

_CROSS_TURN_DEGREES = 59
_U_TURN_DEGREES = 150
_STOP_LINE_METRES = 30
_STUB_METRES = 5
_BYWAYS = ("service", "pedestrian")


class TrafficRules:
    """`open[arc]` says whether the truck may drive an arc; `banned` holds paths it must not.

    A `passage` takes the place of `closed_edges` and of the size in `trucks`, and can know hours.
    """

    def __init__(
        self,
        network: Network,
        turn_rules: Sequence[TurnRule],
        trucks: Trucks,
        closed_edges: frozenset[int] = frozenset(),
        extra_bans: frozenset[Path] = frozenset(),
        passage: Passage | None = None,
    ) -> None:
        self._network = network
        self._trucks = trucks
        passage = passage or find_passage(network, turn_rules, size_of(trucks), closed_edges)
        self.open = list(map(bool, passage.open))
        self.barriers = passage.barriers
        self._signed = _signed_arcs(network)
        self._prescribed: set[int] = set()
        self.banned: set[Path] = set(extra_bans)
        for rule in turn_rules:
            if rule not in passage.lapsed_rules:
                self.banned.update(self._restriction(rule))
        self._signalled = self._signalled_nodes() if trucks.no_cross_turn_at_signals else set()
        is_open, heads = np.array(self.open, bool), network.ends[:, ::-1].ravel()
        self.banned.update((arc, opposite(arc)) for arc in self._turning_bans(is_open))
        at_junction = is_open & (np.bincount(heads)[heads] > 2)
        # Most arcs lead to no lights, no second carriageway and no stub, and need no search.
        is_divided = np.repeat(np.array(network.flows) != 0, 2)
        for arc in np.flatnonzero(
            at_junction & (is_divided | self._near_signals()[heads])
        ).tolist():
            self._ban_crossings((arc,), 0, 0, had_choice=False)
        stubby = network.ends.ravel()[np.array(network.lengths) < _STUB_METRES]
        for arc in np.flatnonzero(at_junction & np.isin(heads, stubby)).tolist():
            self.banned.update(self._stub_bans(arc))

    def may_sweep_against(self, arc: int) -> bool:
        """Whether the kerb beside this arc may be swept from the other way, as an off side."""
        return not self.open[arc] and not is_one_way_at_times(self._network.edge(arc).tags)

    def exits(self, arc: int) -> list[int]:
        """The open arcs that follow `arc`, before any ban is counted."""
        node = self._network.heads[arc]
        if node in self.barriers:
            return [opposite(arc)] if self.open[opposite(arc)] else []
        return [onward for onward in self._network.leaving[node] if self.open[onward]]

    def _restriction(self, rule: TurnRule) -> Iterator[Path]:
        hops = [self._network.hops.get(hop, ()) for hop in pairwise(rule.path)]
        if not hops[0]:
            return
        # A hop is missing where the rule leads into a way that no truck uses, such as a driveway.
        known = hops.index(()) if () in hops else len(hops)
        arcs = [hops[0][-1], *(arc for hop in hops[1:known] for arc in hop)]
        if known == len(hops):
            del arcs[len(arcs) - len(hops[-1]) + 1 :]
        path = tuple(arc for arc, _ in groupby(arcs))
        if not rule.only:
            if known == len(hops) and len(path) > 1:
                yield path
            return
        if rule.certain and len(rule.path) == 3:
            self._prescribed.add(path[0])
        for length in range(1, len(path) + (known < len(hops))):
            for onward in self._network.leaving[self._network.head(path[length - 1])]:
                if path[length : length + 1] != (onward,):
                    yield (*path[:length], onward)

    def _turning_bans(self, is_open: NDArray[np.bool_]) -> list[int]:
        """The arcs of two-way streets at whose end a truck may not turn round."""
        network = self._network
        arcs = np.flatnonzero(np.repeat(is_open[::2] & is_open[1::2], 2))
        tails, signed = network.ends.ravel(), np.array(self._signed, bool)
        back = opposite(arcs)
        goes_on = np.bincount(tails, signed)[tails[back]] > signed[back]
        goes_on &= ~np.isin(tails[back], list(network.node_tags))
        doubtful = arcs[~goes_on].tolist()
        return [*arcs[goes_on].tolist(), *(a for a in doubtful if not self._may_turn_round(a))]

    def _near_signals(self) -> NDArray[np.bool_]:
        """For each node, whether a move through its junction might pass traffic lights."""
        network = self._network
        is_near = np.zeros(len(network.points), bool)
        reached = dict.fromkeys(self._signalled, 0.0)
        queue = list(reached)
        for node in queue:  # grows as nodes are reached, or reached sooner
            for arc in network.leaving[node]:
                metres, head = reached[node] + network.lengths[arc], network.heads[arc]
                if metres < reached.get(head, CROSSING_METRES + 0.01):
                    reached[head] = metres
                    queue.append(head)
        is_near[queue] = True
        return is_near

    def _stub_bans(self, arc: int) -> Iterator[Path]:
        """Turning round in a stub is turning round in its junction: only for want of a way on."""
        leaving = self._network.leaving[self._network.head(arc)]
        stubs = {onward: self._stub(onward) for onward in leaving if onward != opposite(arc)}
        if any(self._signed[onward] and not stub for onward, stub in stubs.items()):
            yield from ((arc, *stub, opposite(stub[-1])) for stub in stubs.values() if stub)

    def _stub(self, arc: int) -> Path:
        """The arcs from `arc` to a dead end, if it lies so near as to be inside the junction."""
        network, path = self._network, [arc]
        while sum(map(network.metres, path)) < _STUB_METRES:
            node = network.head(path[-1])
            if is_turning_place(network.node_tags.get(node, {})):
                break
            if self._may_turn_round(path[-1]):
                return tuple(path)
            onward = [a for a in network.leaving[node] if a != opposite(path[-1])]
            if len(onward) != 1 or onward[0] in path:
                break
            path += onward
        return ()

    def _may_turn_round(self, arc: int) -> bool:
        """Only at a dead end. A street that goes on past a bollard or a low bridge is not one."""
        network = self._network
        if is_turning_place(network.node_tags.get(network.head(arc), {})):
            return True
        if self._has_choice(arc, opposite(arc)):
            return False
        for beyond in network.walls.get(network.head(arc), ()):
            if any(self._signed[a] for a in network.leaving[beyond] if a != opposite(arc)):
                return False
        onward = [network.edge(a) for a in self.exits(arc) if a != opposite(arc)]
        on_street = network.edge(arc).highway not in _BYWAYS
        return all(on_street and edge.highway in _BYWAYS for edge in onward)

    def _has_choice(self, arc: int, taken: int) -> bool:
        back = opposite(arc)
        for other in self._network.leaving[self._network.heads[arc]]:
            if self._signed[other] and other != back and other != taken:
                return True
        return False

    def _ban_crossings(self, path: Path, metres: float, turned: float, *, had_choice: bool) -> None:
        """Follow a move through the nodes of one junction, adding up how far it turns."""
        network, last = self._network, path[-1]
        if last in self._prescribed:
            return
        back = opposite(last)
        arrival, is_lit = network.headings[back], self._passes_lights(path)
        for onward in self.exits(last):
            if onward == back or opposite(onward) in path or onward in path:
                continue
            angle = turned + signed_angle(network.headings[onward] - arrival - 180)
            further = metres + network.lengths[onward]
            if not is_lit and abs(angle) < _U_TURN_DEGREES and further > CROSSING_METRES:
                continue
            move, choice = (*path, onward), had_choice or self._has_choice(last, onward)
            is_across = is_lit and self._is_cross_turn(move, angle)
            if choice and (is_across or self._is_u_turn(move, angle)):
                self.banned.add(move)
            elif further <= CROSSING_METRES:
                self._ban_crossings(move, further, angle, had_choice=choice)

    def _passes_lights(self, path: Path) -> bool:
        return not self._signalled.isdisjoint(map(self._network.heads.__getitem__, path))

    def _is_cross_turn(self, move: Path, angle: float) -> bool:
        network = self._network
        across = 1 if self._trucks.driving_side == "right" else -1
        if len(move) == 2 and is_signal(network.node_tags.get(network.head(move[0]), {})):
            # Right under the lights, a sharp kink in the drawing counts as a turn too.
            kink = network.first_heading(move[1]) - network.first_heading(opposite(move[0])) - 180
            if across * signed_angle(kink) > _CROSS_TURN_DEGREES:
                return True
        return across * angle > _CROSS_TURN_DEGREES and not self._circles(move)

    def _is_u_turn(self, move: Path, angle: float) -> bool:
        """Going from one carriageway to the opposite one; a hairpin bend in one way is not that."""
        if abs(angle) < _U_TURN_DEGREES or self._circles(move):
            return False
        network = self._network
        divided = network.flows[edge_of(move[0])] and network.flows[edge_of(move[-1])]
        return bool(divided) and len({network.edge(arc).way for arc in move}) > 1

    def _circles(self, move: Path) -> bool:
        return not self._network.roundabout_arcs.isdisjoint(move)

    def _signalled_nodes(self) -> set[int]:
        """Nodes with lights, the junctions behind stop lines, and their twins over a median."""
        network = self._network
        lit = {node for node, tags in network.node_tags.items() if is_signal(tags)}
        approaches = [
            [(arc, 0.0) for arc in network.leaving[node]]
            for node in sorted(lit)
            if network.street_degree(node) < 3 and signal_serves_junction(network.node_tags[node])
        ]
        approaches += [
            [(2 * index, -along), (2 * index + 1, along - edge.metres)]
            for index, edge in enumerate(network.edges)
            for along, tags in edge.signals
            if signal_serves_junction(tags)
        ]
        for ways_on in approaches:
            ahead = [found for start in ways_on if (found := self._junction_ahead(*start))]
            if ahead:
                lit.add(min(ahead)[1])
        for _ in range(2):  # the far corner of two boulevards is two links away
            lit |= {
                network.head(arc)
                for node in lit
                for arc in network.leaving[node]
                if network.metres(arc) <= CROSSING_METRES
                and self._is_on_carriageway(node, arc)
                and self._is_on_carriageway(network.head(arc), opposite(arc))
            }
        return lit

    def _junction_ahead(self, arc: int, metres: float) -> tuple[float, int] | None:
        network = self._network
        while (metres := metres + network.metres(arc)) <= _STOP_LINE_METRES:
            if network.flows[edge_of(arc)] == (1 if is_backward(arc) else -1):
                return None
            node = network.head(arc)
            if network.street_degree(node) > 2:
                return metres, node
            onward = [a for a in network.leaving[node] if a != opposite(arc)]
            if not onward:
                return None
            arc = min(onward, key=lambda a: abs(network.turn(arc, a)))
        return None

    def _is_on_carriageway(self, node: int, link: int) -> bool:
        """Whether a one-way street other than `link` passes through this junction."""
        network = self._network
        flows = [network.flows[edge_of(arc)] for arc in network.leaving[node] if arc != link]
        return network.street_degree(node) > 2 and len(flows) - flows.count(0) >= 2


def _signed_arcs(network: Network) -> list[bool]:
    """Where ways overlap, an arc is signed if any of them is."""
    signed = list(chain.from_iterable(directions_by_tags(network, signed_directions)))
    for index, edge in enumerate(network.edges):
        for tags, aligned in edge.overlaps:
            along, against = signed_directions(tags)[:: 1 if aligned else -1]
            signed[2 * index] |= along
            signed[2 * index + 1] |= against
    return signed
