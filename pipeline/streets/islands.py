"""Tells the faces that are part of the road (medians, roundabouts, junctions) from real blocks."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Literal, TypeAlias

from pipeline.core.arcs import edge_of, is_backward
from pipeline.model.settings import Side
from pipeline.osm.classes import tagged_driving_side
from pipeline.streets.faces import Face
from pipeline.streets.network import Network

FaceKind: TypeAlias = Literal["block", "median", "roundabout", "junction"]

# Widths are between centrelines, so they include half of each carriageway.
_ANY_MEDIAN_METRES = 20
_NAMED_MEDIAN_METRES = 40
_KERBLESS_METRES = 20
_JUNCTION_AREA = 500


def face_kind(network: Network, face: Face) -> FaceKind:
    circling = [arc for arc in face.arcs if arc in network.roundabout_arcs]
    if network.length(circling) > 0.8 * face.perimeter:
        return "roundabout"
    if face.area < _JUNCTION_AREA and all(is_crossing(network, arc) for arc in face.arcs):
        return "junction"
    return "median" if _is_median(network, face) else "block"


def is_crossing(network: Network, arc: int) -> bool:
    """A few metres of road between two nodes of one junction."""
    ends = network.tail(arc), network.head(arc)
    return network.metres(arc) < _KERBLESS_METRES and min(map(network.street_degree, ends)) > 2


def is_median_nose(network: Network, face: Face, arc: int) -> bool:
    """Whether `arc` is the gap in a median where a street goes across, and no carriageway."""
    if not is_crossing(network, arc):
        return False
    index = face.arcs.index(arc)
    before, after = face.arcs[index - 1], face.arcs[(index + 1) % len(face.arcs)]
    return network.turn(before, arc) > 30 and network.turn(arc, after) > 30


def infer_driving_side(
    network: Network, faces: Sequence[Face], kinds: Sequence[FaceKind]
) -> Side | None:
    """Traffic that keeps right has medians and roundabout islands on its left."""
    votes: Counter[Side] = Counter()
    for face, kind in zip(faces, kinds, strict=True):
        if kind in ("median", "roundabout"):
            flow = sum(_flow(network, arc) * network.metres(arc) for arc in face.arcs)
            votes["right" if flow > 0 else "left"] += 3 if kind == "roundabout" else 1
    # The tag mostly marks exceptions to the country's rule, so each way is one vote and no more.
    tagged = {edge.way: tagged_driving_side(edge.tags) for edge in network.edges}
    votes.update(side for side in tagged.values() if side)
    for side, count in votes.most_common(1):
        if count >= 3 and count >= 0.75 * votes.total():
            return side
    return None


def _flow(network: Network, arc: int) -> int:
    """1 where traffic can only follow the arc, -1 where it can only oppose it."""
    direction = network.flows[edge_of(arc)]
    return -direction if is_backward(arc) else direction


def _is_median(network: Network, face: Face) -> bool:
    # The width of the rectangle with this area and perimeter, which holds round bends too.
    width = (face.perimeter - math.sqrt(max(0, face.perimeter**2 - 16 * face.area))) / 4
    if width > _NAMED_MEDIAN_METRES:
        return False
    for flow in (1, -1):
        carriageways = [arc for arc in face.arcs if _flow(network, arc) == flow]
        by_name: dict[str | None, list[int]] = defaultdict(list)
        for arc in carriageways:
            by_name[network.edge(arc).street].append(arc)
        # Two streets of different names have houses between them, unless there is no room.
        names = [name for name, arcs in by_name.items() if name and _is_side(network, face, arcs)]
        narrow = width <= (_ANY_MEDIAN_METRES if len(names) < 2 else _ANY_MEDIAN_METRES * 0.75)
        if narrow and _are_opposed(network, face, carriageways):
            return True
        if any(_are_opposed(network, face, by_name[name]) for name in names):
            return True
    return False


def _is_side(network: Network, face: Face, arcs: list[int]) -> bool:
    return network.length(arcs) > 0.25 * face.perimeter


def _are_opposed(network: Network, face: Face, arcs: list[int]) -> bool:
    """Whether the arcs make most of the outline, and go as far one way as the other."""
    length = network.length(arcs)
    if length <= 0.55 * face.perimeter:
        return False
    heads, tails = ([nodes[arc] for arc in arcs] for nodes in (network.heads, network.tails))
    return math.hypot(*(network.xy[heads] - network.xy[tails]).sum(axis=0)) < 0.4 * length
