"""Dijkstra's search, compiled. It stops early, so its cost does not grow with the town."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.in_place import in_place_kernel


class Search(NamedTuple):
    """A graph, and the arrays that one search after another works in."""

    starts: NDArray[np.int32]
    heads: NDArray[np.int32]
    costs: Floats
    metres: Floats
    previous: Ints
    seen: Ints
    """The number of the last search that reached each vertex. The last entry counts searches."""
    settled: Ints
    keys: Floats
    queue: Ints


def new_search(moves: csr_array) -> Search:
    count, pushes = moves.shape[0], len(moves.data) + 2
    return Search(
        starts=np.asarray(moves.indptr, np.int32),
        heads=np.asarray(moves.indices, np.int32),
        costs=np.asarray(moves.data, float),
        metres=np.empty(count),
        previous=np.empty(count, np.int64),
        seen=np.zeros(count + 1, np.int64),
        settled=np.empty(count, np.int64),
        keys=np.empty(pushes),
        queue=np.empty(pushes, np.int64),
    )


@in_place_kernel
def settle(search: Search, source: int, wanted: NDArray[np.bool_], enough: int) -> int:
    """Goes on until `enough` wanted vertices are settled. Returns how many are in `settled`."""
    keys, queue, metres, seen = search.keys, search.queue, search.metres, search.seen
    seen[-1] += 1
    number, size, found = seen[-1], 1, 0
    keys[0], queue[0], metres[source], seen[source] = 0.0, source, 0.0, number
    while size and found < enough:
        key, vertex = keys[0], queue[0]
        size -= 1
        hole, child = 0, 1
        while child < size:
            child += keys[child + 1] < keys[child]
            if keys[child] >= keys[size]:
                break
            keys[hole], queue[hole] = keys[child], queue[child]
            hole, child = child, 2 * child + 1
        keys[hole], queue[hole] = keys[size], queue[size]
        if key > metres[vertex]:
            continue
        if wanted[vertex]:
            search.settled[found] = vertex
            found += 1
        for move in range(search.starts[vertex], search.starts[vertex + 1]):
            head, further = search.heads[move], key + search.costs[move]
            if seen[head] != number or further < metres[head]:
                seen[head], metres[head], search.previous[head] = number, further, vertex
                hole, size = size, size + 1
                while hole and keys[(hole - 1) // 2] > further:
                    parent = (hole - 1) // 2
                    keys[hole], queue[hole], hole = keys[parent], queue[parent], parent
                keys[hole], queue[hole] = further, head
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
