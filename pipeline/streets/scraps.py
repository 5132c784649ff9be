"""Finds the scraps of street that nobody can walk to and that are not worth a sweeper."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from pipeline.core.arcs import edge_of
from pipeline.osm.classes import is_safe_on_foot
from pipeline.streets.connectivity import pieces_of
from pipeline.streets.network import Network

_LARGEST_SCRAP_METRES = 300
_LARGEST_HOME_SCRAP_METRES = 50


def find_scraps(network: Network, manual: Sequence[int], always: Collection[str]) -> list[int]:
    """Those of the `manual` arcs that lie in a small piece: a tiny one, if it is `always` swept."""
    swept = {edge_of(arc) for arc in manual}
    walkable = (
        2 * index
        for index, edge in enumerate(network.edges)
        if index in swept or is_safe_on_foot(edge.tags, edge.metres)
    )
    piece_of = pieces_of(network, walkable)
    pieces: dict[int, list[int]] = defaultdict(list)
    for arc in manual:
        pieces[piece_of[network.tail(arc)]].append(arc)

    def is_scrap(arcs: Sequence[int]) -> bool:
        has_homes = any(network.edge(arc).highway in always for arc in arcs)
        largest = _LARGEST_HOME_SCRAP_METRES if has_homes else _LARGEST_SCRAP_METRES
        return network.length(arcs) < largest

    lesser = sorted(pieces.values(), key=network.length)[:-1]
    return [arc for arcs in lesser if is_scrap(arcs) for arc in arcs]
