"""The turn-aware driving graph, on which every path is legal.

A *state* is "just drove this arc". Where a ban spans several arcs, the arcs inside it have further
states that remember how they were entered, as in Aho and Corasick's string matcher.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from pipeline.core.arcs import opposite
from pipeline.osm.driving import is_turning_place
from pipeline.streets.network import Network
from pipeline.streets.turns import Path, TrafficRules

# In metres of ordinary street: yards and alleys are slow, and so is turning a truck round.
_SERVICE_ROAD_FACTOR = 1.5
_TURNING_ROUND_COST = 20
_TURNING_AT_A_CUT_COST = 3000
"""The street goes on beyond the map's edge, so a truck turns there only for want of a loop."""


class DrivingGraph:
    def __init__(self, network: Network, rules: TrafficRules) -> None:
        self.network = network
        self.rules = rules
        self._beginnings = {path[:k] for path in rules.banned for k in range(2, len(path))}
        histories: list[Path] = [(arc,) for arc, is_open in enumerate(rules.open) if is_open]
        number = {history: state for state, history in enumerate(histories)}
        starts, targets, costs = [0], [], []
        for history in histories:  # grows as longer histories are met
            for onward in rules.exits(history[-1]):
                if (after := self._after(history, onward)) is None:
                    continue
                if after not in number:
                    number[after] = len(histories)
                    histories.append(after)
                targets.append(number[after])
                is_turning = opposite(onward) == history[-1]
                costs.append(self.cost(onward) + (self._turning_cost(onward) if is_turning else 0))
            starts.append(len(targets))
        self.arcs: list[int] = [history[-1] for history in histories]
        self.moves = csr_array(
            (np.array(costs, float), np.array(targets, np.int32), np.array(starts, np.int32)),
            shape=(len(histories), len(histories)),
        )

    def cost(self, arc: int) -> float:
        edge = self.network.edge(arc)
        return edge.metres * (_SERVICE_ROAD_FACTOR if edge.highway == "service" else 1)

    def successors(self, state: int) -> list[int]:
        start, end = self.moves.indptr[state : state + 2]
        return list(self.moves.indices[start:end].tolist())

    def follow(self, state: int, arcs: Iterable[int]) -> list[int] | None:
        """The states from `state` along `arcs`, or None where that is not legal."""
        states = [state]
        for arc in arcs:
            onward = [s for s in self.successors(states[-1]) if self.arcs[s] == arc]
            if not onward:
                return None
            states += onward
        return states

    @cached_property
    def states_of(self) -> dict[int, list[int]]:
        states: dict[int, list[int]] = defaultdict(list)
        for state, arc in enumerate(self.arcs):
            states[arc].append(state)
        return dict(states)

    @cached_property
    def heads(self) -> NDArray[np.int64]:
        return np.array([self.network.head(arc) for arc in self.arcs], dtype=np.int64)

    @cached_property
    def circuits(self) -> list[NDArray[np.int64]]:
        """The sets of states among which a truck can come and go freely, largest first."""
        if not self.arcs:
            return []
        _, labels = connected_components(self.moves, connection="strong")
        order = np.argsort(labels, kind="stable")
        groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
        return sorted((g for g in groups if len(g) > 1), key=lambda g: (-len(g), g[0]))

    def _turning_cost(self, onward: int) -> float:
        network, node = self.network, self.network.tail(onward)
        is_cut = node in network.cut_ends and not is_turning_place(network.node_tags.get(node, {}))
        return _TURNING_AT_A_CUT_COST if is_cut else _TURNING_ROUND_COST

    def _after(self, history: Path, onward: int) -> Path | None:
        path = (*history, onward)
        endings = [path[k:] for k in range(len(history))]
        if not self.rules.banned.isdisjoint(endings):
            return None
        return next((ending for ending in endings if ending in self._beginnings), (onward,))
