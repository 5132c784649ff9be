"""Cuts a route into the legs that a driver is told about."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from pipeline.core.arcs import opposite
from pipeline.model.plan import Leg
from pipeline.osm.classes import is_roundabout
from pipeline.streets.network import Network

_TURN_DEGREES = 45


def vertices_of(network: Network, arcs: Sequence[int]) -> list[int]:
    """Where each arc starts in the route's line, and where the last one ends."""
    return [0, *accumulate(len(network.edge(arc).line) - 1 for arc in arcs)]


def make_legs(network: Network, arcs: Sequence[int], swept: Mapping[int, int]) -> tuple[Leg, ...]:
    """`swept` gives the kerb for each position in `arcs` where the machine sweeps."""
    cuts = [
        index
        for index in range(1, len(arcs))
        if (index in swept) != (index - 1 in swept) or _turns(network, arcs[index - 1], arcs[index])
    ]
    vertices = vertices_of(network, arcs)
    return tuple(
        Leg(
            vertex=vertices[start],
            street=network.edge(arcs[start]).street,
            metres=round(network.length(arcs[start:end]), 2),
            roundabout=is_roundabout(network.edge(arcs[start]).tags),
            kerbs=tuple(network.kerb_id(swept[k]) for k in range(start, end) if k in swept),
        )
        for start, end in pairwise([0, *cuts, len(arcs)])
    )


def _turns(network: Network, arrival: int, departure: int) -> bool:
    before, after = network.edge(arrival), network.edge(departure)
    if is_roundabout(before.tags) or is_roundabout(after.tags):
        return is_roundabout(before.tags) != is_roundabout(after.tags)
    if before.street != after.street or departure == opposite(arrival):
        return True
    is_junction = len(network.leaving[network.head(arrival)]) > 2
    return is_junction and abs(network.turn(arrival, departure)) > _TURN_DEGREES
