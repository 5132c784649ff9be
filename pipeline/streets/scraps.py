"""Finds the scraps of street that nobody can walk to and that are not worth a sweeper."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from pipeline.streets.connectivity import pieces_of
from pipeline.streets.network import Network

_LARGEST_SCRAP_METRES = 300
_LARGEST_HOME_SCRAP_METRES = 50
_LARGEST_WALLED_OFF_METRES = 1000


def find_scraps(network: Network, manual: Sequence[int], always: Collection[str]) -> list[int]:
    """Those of the `manual` arcs that lie in a small piece: a tiny one, if it is `always` swept."""

    def is_scrap(arcs: Sequence[int]) -> bool:
        has_homes = any(network.edge(arc).highway in always for arc in arcs)
        largest = _LARGEST_HOME_SCRAP_METRES if has_homes else _LARGEST_SCRAP_METRES
        return network.length(arcs) < largest

    return [arc for arcs in _pieces_on_foot(network, manual)[:-1] if is_scrap(arcs) for arc in arcs]


def find_walled_off(network: Network, manual: Sequence[int]) -> list[int]:
    """Those of the `manual` arcs in a small piece that only a wall parts from a larger one."""
    if not network.walls:
        return []
    whole_of = pieces_of(network, _walkable(network, manual), through_walls=True)
    pieces = _pieces_on_foot(network, manual)
    largest = {whole_of[network.tail(arcs[0])]: arcs for arcs in pieces}
    return [
        arc
        for arcs in pieces
        if arcs is not largest[whole_of[network.tail(arcs[0])]]
        and network.length(arcs) < _LARGEST_WALLED_OFF_METRES
        for arc in arcs
    ]


def _pieces_on_foot(network: Network, manual: Sequence[int]) -> list[list[int]]:
    """Smallest first."""
    piece_of = pieces_of(network, _walkable(network, manual))
    pieces: dict[int, list[int]] = defaultdict(list)
    for arc, tail in zip(manual, map(network.tails.__getitem__, manual), strict=True):
        pieces[piece_of[tail]].append(arc)
    return sorted(pieces.values(), key=network.length)


def _walkable(network: Network, manual: Sequence[int]) -> list[int]:
    is_swept = np.zeros(2 * len(network.edges), bool)
    is_swept[list(manual)] = True
    is_walked = is_swept[::2] | is_swept[1::2] | network.safe_on_foot
    return list((2 * np.flatnonzero(is_walked)).tolist())
