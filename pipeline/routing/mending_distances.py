"""Distances for mending a long route, which needs few of them exactly."""

from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.core.arrays import Floats, Ints
from pipeline.routing.dijkstra import Search, new_search, settle
from pipeline.routing.hubs import fill_gaps
from pipeline.routing.service_areas import ServiceArea

_NEAREST = 50
_TERMINI = 2


def mending_matrix(
    yard: ServiceArea,
    leaving: Sequence[int],
    entering: Sequence[int],
    following: Mapping[int, Sequence[int]],
    hubs: int = 1,
) -> Floats:
    """Metres among the depot, the tip and places, each entered in one state and left in another.

    It is exact to and from the depot and the tip, to a place's nearest others, and to the places
    `following` it. The rest are those of a real drive through one of so many `hubs`,
    so none is too short.
    """
    sources = np.array([yard.from_depot, yard.from_tip, *leaving], np.int64)
    targets = np.array([yard.to_depot, yard.to_tip, *entering], np.int64)
    ahead, back = new_search(yard.moves), new_search(yard.moves.T.tocsr())
    wanted = np.zeros(len(ahead.metres), bool)

    def measure(search: Search, start: int, ends: Ints, enough: int | None = None) -> Floats:
        wanted[ends] = True
        found = settle(search, int(start), wanted, enough or len(np.unique(ends)))
        wanted[ends] = False
        reached = search.settled[:found]
        wanted[reached] = True
        metres = np.where(wanted[ends], search.metres[ends], np.inf)
        wanted[reached] = False
        return metres

    matrix = np.full((len(sources), len(targets)), np.inf)
    centres = entering[:: -(-len(entering) // hubs)]
    inward = np.array([measure(back, hub, sources) for hub in centres])
    fill_gaps(matrix[None], inward, np.array([measure(ahead, hub, targets) for hub in centres]))
    for terminus in range(_TERMINI):
        matrix[terminus] = measure(ahead, sources[terminus], targets)
        matrix[:, terminus] = measure(back, targets[terminus], sources)
    for place, source in enumerate(leaving):
        row = matrix[_TERMINI + place, _TERMINI:]
        np.minimum(row, measure(ahead, source, targets[_TERMINI:], _NEAREST), out=row)
        if after := list(following.get(place, ())):
            row[after] = measure(ahead, source, targets[_TERMINI:][after])
    return matrix
