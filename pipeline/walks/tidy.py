"""Re-orders a closed walk so that it crosses fewer streets, and so finishes blocks in one go.

This is the plain reference for the kernels in `tidying`.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from pipeline.streets.moves import Move, backwards
from pipeline.walks.crossings import Crossings


def tidy(
    moves: Sequence[Move], crossings: Crossings, allowed: Callable[[list[Move]], bool]
) -> list[Move]:
    walk = list(moves)
    while better := next(filter(allowed, _with_fewer_crossings(walk, crossings)), None):
        walk = better
    return walk


def _with_fewer_crossings(walk: list[Move], crossings: Crossings) -> Iterator[list[Move]]:
    visits: dict[int, list[int]] = defaultdict(list)
    for index, move in enumerate(walk):
        visits[move.tail].append(index)
    cost = crossings.between
    swaps = []
    for i, j in (pair for indexes in visits.values() for pair in combinations(indexes, 2)):
        now = cost(walk[i - 1], walk[i]) + cost(walk[j - 1], walk[j])
        turned = cost(walk[i - 1], walk[j - 1].reversed()) + cost(walk[i].reversed(), walk[j])
        if turned < now - 1e-6:
            yield walk[:i] + backwards(walk[i:j]) + walk[j:]
        swaps.append((cost(walk[i - 1], walk[j]) + cost(walk[j - 1], walk[i]) - now, i, j))
    # Two stretches that join the same two corners can change places.
    swaps.sort()
    for rank, (first_change, *first) in enumerate(swaps):
        for second_change, *second in swaps[rank + 1 :]:
            if first_change + second_change > -1e-6:
                break
            (i, j), (p, q) = sorted((first, second))
            if i < p < j < q:
                yield walk[:i] + walk[j:q] + walk[p:j] + walk[i:p] + walk[q:]
