"""Dijkstra's search, compiled. It stops early, so its cost does not grow with the town.

Its queue is a ring of buckets, each a sorted list of the few vertices within a short span of
metres (Brown's calendar queue). On roads that is quicker than a heap, and gives the same order.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.in_place import in_place_kernel

_BUCKETS, _BUCKET_METRES = 1024, 1.0
_ENTRY = np.dtype([("metres", "f8"), ("vertex", "u4"), ("next", "u4")])
_END = np.uint32(0)
"""The entry that ends every list. It is infinitely far."""


class Search(NamedTuple):
    """A graph, and the arrays that one search after another works in."""

    starts: NDArray[np.uint32]
    heads: NDArray[np.uint32]
    costs: Floats
    metres: Floats
    previous: Ints
    seen: Ints
    """The number of the last search that reached each vertex. The last entry counts searches."""
    settled: Ints
    buckets: NDArray[np.uint32]
    entries: NDArray[Any]


def new_search(moves: csr_array) -> Search:
    """Every cost must be finite."""
    count, entries = moves.shape[0], np.empty(len(moves.data) + 2, _ENTRY)
    entries["metres"][_END] = math.inf
    return Search(
        starts=np.asarray(moves.indptr, np.int32).view(np.uint32),
        heads=np.asarray(moves.indices, np.int32).view(np.uint32),
        costs=np.asarray(moves.data, float),
        metres=np.empty(count),
        previous=np.empty(count, np.int64),
        seen=np.zeros(count + 1, np.int64),
        settled=np.empty(count, np.int64),
        buckets=np.empty(_BUCKETS, np.uint32),
        entries=entries,
    )


@in_place_kernel
def _bucket_of(metres: float) -> np.uint64:
    return np.uint64(np.int64(metres / _BUCKET_METRES))


@in_place_kernel
def _push(search: Search, entry: np.uint32, vertex: np.uint32, metres: float) -> None:
    entries, bucket = search.entries, _bucket_of(metres) % np.uint64(_BUCKETS)
    before, after = _END, search.buckets[bucket]
    while entries[after]["metres"] < metres:
        before, after = after, entries[after]["next"]
    new = entries[entry]
    new["metres"], new["vertex"], new["next"] = metres, vertex, after
    if before == _END:
        search.buckets[bucket] = entry
    else:
        entries[before]["next"] = entry


@in_place_kernel
def settle(search: Search, source: int, wanted: NDArray[np.bool_], enough: int) -> int:
    """Goes on until `enough` wanted vertices are settled. Returns how many are in `settled`."""
    buckets, metres, seen = search.buckets, search.metres, search.seen
    for index in range(_BUCKETS):
        buckets[index] = _END
    seen[-1] += 1
    number, pushed, popped, found, now = seen[-1], 1, 0, 0, 0
    metres[source], seen[source] = 0.0, number
    _push(search, np.uint32(pushed), np.uint32(source), 0.0)
    while popped < pushed and found < enough:
        bucket = np.uint64(now) % np.uint64(_BUCKETS)
        entry = search.entries[buckets[bucket]]
        key, vertex = entry["metres"], entry["vertex"]
        if key >= (now + 1) * _BUCKET_METRES:
            now += 1
            continue
        buckets[bucket], popped = entry["next"], popped + 1
        if key > metres[vertex]:
            continue
        if wanted[vertex]:
            search.settled[found] = vertex
            found += 1
        for move in range(search.starts[vertex], search.starts[np.uint32(vertex + 1)]):
            head, further = search.heads[move], key + search.costs[move]
            if seen[head] != number or further < metres[head]:
                seen[head], metres[head], search.previous[head] = number, further, vertex
                pushed += 1
                _push(search, np.uint32(pushed), head, further)
    return found


@in_place_kernel
def fill_matrix(
    search: Search, sources: Ints, targets: Ints, wanted: NDArray[np.bool_], matrix: Floats
) -> None:
    """`wanted` marks the targets. One that cannot be reached is infinitely far."""
    enough = 0
    for mark in wanted:
        enough += mark
    for row in range(len(sources)):
        settle(search, sources[row], wanted, enough)
        for column in range(len(targets)):
            is_reached = search.seen[targets[column]] == search.seen[-1]
            matrix[row, column] = search.metres[targets[column]] if is_reached else math.inf
