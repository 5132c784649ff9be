"""Strings the machine's kerbs into passes: stretches that it sweeps without turning off."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pipeline.core.arcs import near_kerb, opposite
from pipeline.routing.service_areas import ServiceArea
from pipeline.streets.driving import DrivingGraph

_LONGEST_GAP_METRES = 45
_STRAIGHT_DEGREES = 40


@dataclass(frozen=True)
class Pass:
    arcs: tuple[int, ...]
    kerbs: dict[int, int]
    """By position in `arcs`; the other arcs are gaps at junctions."""
    ways: list[list[int]]
    """The states along it, from each state that leads into it."""


def sweeping_arc(graph: DrivingGraph, kerb: int, near_side: int) -> int:
    """With the kerb on the near side, or on the off side where that is against the traffic."""
    near = near_kerb(kerb, near_side)
    return opposite(near) if graph.rules.may_sweep_against(near) else near


class PassFinder:
    """`reach` is how far the machine can drive in a shift, and `longest` how far one pass goes."""

    def __init__(self, yard: ServiceArea, near_side: int, reach: float, longest: float) -> None:
        self._yard, self._near_side, self._reach, self._longest = yard, near_side, reach, longest
        self._graph: DrivingGraph = yard.graph
        self._entering = yard.moves.T.tocsr()
        self._straight: dict[int, list[int]] = {}

    def passes(self, kerbs: Sequence[int]) -> list[Pass]:
        """Kerbs that the machine cannot get to and back from are left out."""
        waiting = {kerb: arc for kerb in kerbs if (arc := self._sweeping_arc(kerb)) is not None}
        ahead = (self._ahead(kerb, arc, waiting) for kerb, arc in waiting.items() if self._longest)
        followed = {onward for found in ahead for onward, _ in found}
        passes = []
        for first in sorted(waiting, key=lambda kerb: kerb in followed):
            if first in waiting:
                passes.append(self._grow(first, waiting))
        return passes

    def _sweeping_arc(self, kerb: int) -> int | None:
        arc = sweeping_arc(self._graph, kerb, self._near_side)
        return arc if self._ways([arc]) else None

    def _grow(self, kerb: int, waiting: dict[int, int]) -> Pass:
        arcs, kerbs = [waiting.pop(kerb)], {0: kerb}
        while self._graph.network.length(arcs) < self._longest:
            onward = (o for o in self._ahead(kerb, arcs[-1], waiting) if self._ways(arcs + o[1]))
            if (found := next(onward, None)) is None:
                break
            kerb, arcs = found[0], arcs + found[1]
            kerbs[len(arcs) - 1] = kerb
            del waiting[kerb]
        return Pass(tuple(arcs), kerbs, self._ways(arcs))

    def _ahead(
        self, kerb: int, arc: int, waiting: dict[int, int]
    ) -> Iterator[tuple[int, list[int]]]:
        """Waiting kerbs on the same side that follow without a turn, with the arcs to them."""
        network = self._graph.network
        paths = [[arc]]
        for path in paths:  # grows breadth first
            for onward in self._straight_on(path[-1]):
                beside = onward if kerb == arc else opposite(onward)
                if waiting.get(beside) == onward:
                    yield beside, [*path[1:], onward]
                elif network.length([*path[1:], onward]) <= _LONGEST_GAP_METRES:
                    paths.append([*path, onward])

    def _straight_on(self, arc: int) -> list[int]:
        """The straightest first. The only way on counts however it bends."""
        if arc not in self._straight:
            network = self._graph.network
            exits = [a for a in self._graph.rules.exits(arc) if a != opposite(arc)]
            bends = sorted((abs(network.turn(arc, onward)), onward) for onward in exits)
            most = _STRAIGHT_DEGREES if len(exits) > 1 else 180
            self._straight[arc] = [onward for bend, onward in bends if bend <= most]
        return self._straight[arc]

    def _ways(self, arcs: Sequence[int]) -> list[list[int]]:
        graph, entering = self._graph, self._entering
        before = {
            int(state)
            for first in graph.states_of.get(arcs[0], ())
            for state in entering.indices[entering.indptr[first] : entering.indptr[first + 1]]
            if state < len(graph.arcs)
        }
        followed = (graph.follow(state, arcs) for state in sorted(before))
        return [w for w in followed if w and self._yard.round_trip(w[0], w[-1]) <= self._reach]
