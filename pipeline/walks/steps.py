"""Turns moves into the steps that a sweeper reads."""

from collections.abc import Mapping, Sequence

from pipeline.core.arcs import opposite
from pipeline.model.plan import Step
from pipeline.streets.moves import Move
from pipeline.streets.network import Network

_BEND_DEGREES = 50


def make_steps(network: Network, moves: Sequence[Move], drops: Mapping[int, str]) -> list[Step]:
    """`drops` gives the pile at the end of each move where the cart is emptied."""
    steps, start = [], 0
    for index, move in enumerate(moves):
        onward = moves[index + 1] if index + 1 < len(moves) else None
        if onward is None or index in drops or not _goes_on(network, move, onward):
            steps.append(_step(network, moves[start : index + 1], drops.get(index)))
            start = index + 1
    return steps


def streets_at(network: Network, node: int) -> list[str]:
    edges = [network.edge(arc) for arc in network.leaving[node]]
    edges.sort(key=lambda edge: edge.highway == "service")
    return list(dict.fromkeys(edge.street for edge in edges if edge.street))


def _goes_on(network: Network, move: Move, onward: Move) -> bool:
    if move.arc is None or onward.arc is None or onward.arc == opposite(move.arc):
        return False
    if (move.kerb is None, move.kerb == move.arc) != (
        onward.kerb is None,
        onward.kerb == onward.arc,
    ):
        return False
    if network.edge(move.arc).street != network.edge(onward.arc).street:
        return False
    is_junction = len(network.leaving[move.head]) > 2
    return not is_junction or abs(network.turn(move.arc, onward.arc)) < _BEND_DEGREES


def _step(network: Network, moves: Sequence[Move], drop: str | None) -> Step:
    first, last = moves[0], moves[-1]
    arcs = [move.arc for move in moves if move.arc is not None]
    street = network.edge(arcs[0]).street if arcs else None

    def crossing_street(node: int) -> str | None:
        return next((name for name in streets_at(network, node) if name != street), None)

    return Step(
        action="walk" if first.kerb is None else "sweep",
        line=network.joined_line(arcs)
        if arcs
        else (network.points[first.tail], network.points[first.head]),
        metres=round(sum(move.metres for move in moves), 2),
        street=street,
        side=None if first.kerb is None else "left" if first.kerb == first.arc else "right",
        drop=drop,
        kerbs=tuple(network.kerb_id(move.kerb) for move in moves if move.kerb is not None),
        from_street=crossing_street(first.tail),
        to_street=crossing_street(last.head),
    )
