"""Which kerb of each edge is on a street's north side, say, or on its odd side."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import shapely

from pipeline.core.arcs import arcs_of, edge_of, opposite
from pipeline.core.arrays import Floats
from pipeline.model.plan import Point
from pipeline.streets.faces import Face
from pipeline.streets.house_numbers import numbered_odd_kerbs
from pipeline.streets.islands import FaceKind
from pipeline.streets.network import Network

_BEARINGS = {
    "north": 0, "northeast": 45, "east": 90, "southeast": 135,
    "south": 180, "southwest": 225, "west": 270, "northwest": 315,
}  # fmt: skip
_CLEAR = math.cos(math.radians(70))
"""A kerb faces a way if it looks no further than this from it."""


def island_kerbs(faces: Sequence[Face], kinds: Sequence[FaceKind]) -> set[int]:
    """Those of medians and roundabouts, which are on no side of their street."""
    islands = (face for face, kind in zip(faces, kinds, strict=True) if kind != "block")
    return {arc for face in islands for arc in face.arcs}


def compass_kerbs(network: Network, edges: Sequence[int], side: str) -> dict[int, int]:
    """For each edge, the arc whose kerb faces that way. Through a bend, a side keeps its name.

    Edges are left out where their whole piece of street runs that way.
    """
    bearing = math.radians(_BEARINGS[side])
    facing = _left_normals(network, edges) @ (math.sin(bearing), math.cos(bearing))
    clear = {
        edge: arcs_of(edge)[int(share < 0)]
        for edge, share in zip(edges, facing, strict=True)
        if abs(share) > _CLEAR
    }
    return _carried_along(network, edges, clear)


def odd_kerbs(network: Network, street: Sequence[int], clicks: Sequence[Point]) -> dict[int, int]:
    """For each edge of a street, the arc on its odd side; empty where nothing tells.

    The planner's clicks come before the map's house numbers.
    """
    if not street:
        return {}
    known = dict(_clicked(network, street, clicks)) or numbered_odd_kerbs(network, street)
    known = _carried_along(network, street, known)
    # Across a gap, or to the other carriageway, the odd side faces the way that it did.
    while known and (rest := [edge for edge in street if edge not in known]):
        done = list(known)
        apart = np.linalg.norm(network.middles[rest][:, None] - network.middles[done], axis=2)
        row, column = np.unravel_index(apart.argmin(), apart.shape)
        edge, like = rest[row], done[column]
        own, theirs = _left_normals(network, [edge, like])
        agrees = (own @ theirs > 0) == (known[like] == arcs_of(like)[0])
        known = _carried_along(network, street, known | {edge: arcs_of(edge)[int(not agrees)]})
    return known


def _clicked(
    network: Network, street: Sequence[int], clicks: Sequence[Point]
) -> Iterable[tuple[int, int]]:
    lines = network.geometries[list(street)]
    for xy in network.projection.to_metres(clicks) if clicks else ():
        edge = street[int(shapely.distance(lines, shapely.Point(xy)).argmin())]
        yield edge, kerb_beside(network, edge, xy)


def kerb_beside(network: Network, edge: int, xy: Floats) -> int:
    """The arc whose kerb is on the same side of the edge as a point, given in metres."""
    line = network.geometries[edge]
    along = line.project(shapely.Point(xy))
    behind, ahead = shapely.get_coordinates(line.interpolate([max(0, along - 1), along + 1]))
    (dx, dy), (px, py) = ahead - behind, xy - behind
    return arcs_of(edge)[int(dx * py - dy * px < 0)]


def _left_normals(network: Network, edges: Sequence[int]) -> Floats:
    ends = np.array([(network.edges[e].xy[0], network.edges[e].xy[-1]) for e in edges])
    chords = (ends[:, 1] - ends[:, 0]) if len(edges) else np.zeros((0, 2))
    return np.asarray(chords[:, ::-1] * (-1, 1) / np.maximum(np.hypot(*chords.T), 1e-9)[:, None])


def _carried_along(
    network: Network, edges: Sequence[int], known: Mapping[int, int]
) -> dict[int, int]:
    """Gives each further edge the side of its neighbour, where the street does not fork."""
    leaving: dict[int, list[int]] = defaultdict(list)
    for edge in edges:
        for arc in arcs_of(edge):
            leaving[network.tail(arc)].append(arc)
    sides = dict(known)
    queue = list(known.values())
    for arc in queue:
        for heading, is_ahead in ((arc, True), (opposite(arc), False)):
            onward = [a for a in leaving[network.head(heading)] if a != opposite(heading)]
            if len(onward) == 1 and edge_of(onward[0]) not in sides:
                sides[edge_of(onward[0])] = onward[0] if is_ahead else opposite(onward[0])
                queue.append(sides[edge_of(onward[0])])
    return sides
