"""The turn-aware driving graph, on which every path is legal.

A *state* is "just drove this arc". Where a ban spans several arcs, the arcs inside it have further
states that remember how they were entered, as in Aho and Corasick's string matcher.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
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
        arcs = np.flatnonzero(rules.open)
        state_of = np.cumsum(rules.open) - 1
        sources, onward = self._first_moves(arcs)
        targets = state_of[onward]
        # Only the few moves that begin a longer ban lead to states with a history.
        rows = np.flatnonzero(self._are_among(sources, onward, self._beginnings))
        histories: list[Path] = list(
            zip(sources[rows].tolist(), onward[rows].tolist(), strict=True)
        )
        targets[rows] = len(arcs) + np.arange(len(rows))
        later = np.array(list(self._later_moves(histories, state_of)), np.int64).reshape(-1, 2)
        every_arc = np.r_[arcs, np.array([history[-1] for history in histories], np.int64)]
        self.arcs: list[int] = every_arc.tolist()
        states, targets = np.r_[state_of[sources], later[:, 0]], np.r_[targets, later[:, 1]]
        starts = np.searchsorted(states, np.arange(len(every_arc) + 1))
        costs = self._costs(every_arc[states], every_arc[targets])
        self.moves = csr_array(
            (costs, targets.astype(np.int32), starts.astype(np.int32)), shape=(len(every_arc),) * 2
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
        return self.network.ends[:, ::-1].ravel()[np.array(self.arcs, np.int64)]

    @cached_property
    def circuits(self) -> list[NDArray[np.int64]]:
        """The sets of states among which a truck can come and go freely, largest first."""
        if not self.arcs:
            return []
        _, labels = connected_components(self.moves, connection="strong")
        states = np.flatnonzero(np.bincount(labels)[labels] > 1)
        order = states[np.argsort(labels[states], kind="stable")]
        groups = np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
        return sorted((g for g in groups if len(g)), key=lambda g: (-len(g), g[0]))

    def _first_moves(self, arcs: NDArray[np.int64]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each open arc with each of its exits, in order, less the pairs that are banned."""
        tails = self.network.ends.ravel()
        by_tail, heads = arcs[np.argsort(tails[arcs], kind="stable")], tails[opposite(arcs)]
        firsts = np.searchsorted(tails[by_tail], heads)
        counts = np.searchsorted(tails[by_tail], heads, side="right") - firsts
        sources = np.repeat(arcs, counts)
        onward = by_tail[
            np.arange(len(sources)) + np.repeat(firsts + counts - counts.cumsum(), counts)
        ]
        is_stopped = np.isin(tails[onward], list(self.rules.barriers)) & (
            onward != opposite(sources)
        )
        is_legal = ~is_stopped & ~self._are_among(sources, onward, self.rules.banned)
        return sources[is_legal], onward[is_legal]

    def _are_among(
        self, sources: NDArray[np.int64], onward: NDArray[np.int64], paths: Iterable[Path]
    ) -> NDArray[np.bool_]:
        count = len(self.rules.open)
        pairs = [path[0] * count + path[1] for path in paths if len(path) == 2]
        return np.isin(sources * count + onward, pairs)

    def _later_moves(
        self, histories: list[Path], state_of: NDArray[np.int64]
    ) -> Iterator[tuple[int, int]]:
        """From each state that has a history. `histories` grows as longer ones are met."""
        first = sum(self.rules.open)
        number = {history: state for state, history in enumerate(histories, first)}
        for state, history in enumerate(histories, first):
            for onward in self.rules.exits(history[-1]):
                if (after := self._after(history, onward)) is None:
                    continue
                if len(after) > 1 and after not in number:
                    number[after] = first + len(histories)
                    histories.append(after)
                yield state, number[after] if len(after) > 1 else state_of[onward]

    def _costs(self, last: NDArray[np.int64], onward: NDArray[np.int64]) -> NDArray[np.float64]:
        network = self.network
        factors = [_SERVICE_ROAD_FACTOR if kind == "service" else 1 for kind in network.highways]
        cuts = [n for n in network.cut_ends if not is_turning_place(network.node_tags.get(n, {}))]
        at_cut = np.isin(network.ends.ravel()[onward], cuts)
        turning = np.where(at_cut, _TURNING_AT_A_CUT_COST, _TURNING_ROUND_COST)
        driving = np.array(network.lengths) * np.repeat(factors, 2)
        return np.asarray(driving[onward] + turning * (onward == opposite(last)), float)

    def _after(self, history: Path, onward: int) -> Path | None:
        path = (*history, onward)
        endings = [path[k:] for k in range(len(history))]
        if not self.rules.banned.isdisjoint(endings):
            return None
        return next((ending for ending in endings if ending in self._beginnings), (onward,))
