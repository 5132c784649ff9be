"""All vehicles' days as one chain of stops in flat arrays, with a heading chosen at each stop.

The first stops are *breaks*, one for each vehicle: a day ends there at the tip, and the next
begins at the depot. Break 0 stays at both ends of the chain.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.in_place import in_place_kernel

FURTHEST = 2**16 - 1
"""Distances take two bytes, since a district has thousands of ways to stop."""
_NO_WAY = 2**40


class Roads(NamedTuple):
    metres: NDArray[np.uint16]
    """From way to way."""
    first_way: Ints
    """For each stop, and one past the last. A stop with no ways is never in a chain."""
    stop_of: Ints
    near: Ints
    """For each stop, some others, nearest first."""
    work: Floats
    """The time spent at each stop, in metres of driving."""
    breaks: int


class Chain(NamedTuple):
    ways: Ints
    """In driving order. Break 0 comes again after the last."""
    size: Ints
    """One number: the stops in the chain, breaks included."""
    place: Ints
    """Each stop's index in `ways`, or -1."""
    trial: Ints
    reached: Ints
    came_from: Ints
    days: Floats


def make_roads(
    metres: NDArray[np.uint16], ways: Sequence[int], near: Ints, work: Floats, breaks: int
) -> Roads:
    """`ways` counts each stop's rows of `metres`."""
    first_way = np.cumsum([0, *ways], dtype=np.int64)
    stop_of = np.repeat(np.arange(len(ways), dtype=np.int64), ways)
    near = np.ascontiguousarray(near, np.int64)
    return Roads(np.ascontiguousarray(metres), first_way, stop_of, near, work, breaks)


def make_chain(roads: Roads, stops: Sequence[int]) -> Chain:
    """The stops, which begin with break 0 and hold every break, with their best headings."""
    count, ways = len(roads.work), len(roads.stop_of)
    chain = Chain(
        ways=np.zeros(count + 2, np.int64),
        size=np.array([len(stops)], np.int64),
        place=np.full(count, -1, np.int64),
        trial=np.zeros(count + 2, np.int64),
        reached=np.zeros(ways, np.int64),
        came_from=np.zeros(ways, np.int64),
        days=np.zeros(roads.breaks),
    )
    chain.ways[: len(stops)] = roads.first_way[list(stops)]
    chain.place[list(stops)] = np.arange(len(stops))
    choose_ways(roads, chain, chain.ways, 1, len(stops))
    return chain


def stops_of(roads: Roads, chain: Chain) -> list[int]:
    return list(roads.stop_of[chain.ways[: chain.size[0]]].tolist())


def length_of(roads: Roads, chain: Chain) -> int:
    size = chain.size[0]
    return int(roads.metres[chain.ways[:size], chain.ways[1 : size + 1]].sum())


@in_place_kernel
def choose_ways(roads: Roads, chain: Chain, ways: Ints, low: int, high: int) -> None:
    """Gives the stops from index `low` to `high` their best headings, by dynamic programming."""
    low, high = max(low, 1), min(high, chain.size[0] - 1)
    first, end = ways[low - 1], ways[low - 1] + 1
    chain.reached[first] = 0
    for index in range(low, high + 2):
        stop = roads.stop_of[ways[index]]
        begins, ends = roads.first_way[stop], roads.first_way[stop + 1]
        if index > high:
            begins, ends = ways[index], ways[index] + 1
        for way in range(begins, ends):
            least = _NO_WAY
            for before in range(first, end):
                metres = chain.reached[before] + roads.metres[before, way]
                if metres < least:
                    least, chain.came_from[way] = metres, before
            chain.reached[way] = least
        first, end = begins, ends
    for index in range(high, low - 1, -1):
        ways[index] = chain.came_from[ways[index + 1]]


@in_place_kernel
def via(roads: Roads, before: int, stop: int, after: int) -> int:
    """The least metres from one way to another through a stop."""
    least = _NO_WAY
    for way in range(roads.first_way[stop], roads.first_way[stop + 1]):
        metres = np.int64(roads.metres[before, way]) + np.int64(roads.metres[way, after])
        least = min(least, int(metres))
    return least


@in_place_kernel
def link(roads: Roads, chain: Chain, before: int, index: int) -> int:
    """The metres from a way to the stop at `index`, which may take another heading for it."""
    way, after = chain.ways[index], chain.ways[index + 1]
    return via(roads, before, roads.stop_of[way], after) - int(np.int64(roads.metres[way, after]))


@in_place_kernel
def price_exchange(roads: Roads, chain: Chain, old: int, new: int) -> tuple[int, int]:
    """About the metres added by leaving `old` for `new`, and the way after which `new` goes.

    Either may be -1 for none. Only the gaps beside a few of the nearest stops are tried.
    """
    ways, metres = chain.ways, roads.metres
    gone = chain.place[old] if old >= 0 else -1
    saved, least, best = 0, _NO_WAY, 0
    if gone > 0:
        saved = via(roads, ways[gone - 1], old, ways[gone + 1])
        closed = link(roads, chain, ways[gone - 1], gone + 1)
        saved -= closed
        if new >= 0:
            least, best = via(roads, ways[gone - 1], new, ways[gone + 1]) - closed, ways[gone - 1]
    if new < 0 or roads.first_way[new] == roads.first_way[new + 1]:
        return -saved, -1
    tried = 0
    for other in roads.near[new]:
        place = chain.place[other]
        if place < 0 or other == old:
            continue
        for index in (place - 1 if place else chain.size[0] - 1, place):
            if gone < 0 or not gone - 1 <= index <= gone:
                detour = via(roads, ways[index], new, ways[index + 1])
                detour -= int(np.int64(metres[ways[index], ways[index + 1]]))
                if detour < least:
                    least, best = detour, ways[index]
        tried += 1
        if tried == 3:
            break
    if least == _NO_WAY:
        least = via(roads, ways[0], new, ways[1]) - int(np.int64(metres[ways[0], ways[1]]))
    return least - saved, best


@in_place_kernel
def exchange(roads: Roads, chain: Chain, old: int, new: int, after: int) -> None:
    """Makes the change that `price_exchange` priced."""
    ways, place = chain.ways, chain.place
    before = roads.stop_of[after]
    if old >= 0 and place[old] > 0:
        gone, place[old] = place[old], -1
        chain.size[0] -= 1
        for index in range(gone, chain.size[0]):
            ways[index] = ways[index + 1]
            place[roads.stop_of[ways[index]]] = index
        ways[chain.size[0]] = ways[0]
        choose_ways(roads, chain, ways, gone - 1, gone)
    if after >= 0:
        gap = place[before] + 1
        for index in range(chain.size[0], gap, -1):
            ways[index] = ways[index - 1]
            place[roads.stop_of[ways[index]]] = index
        chain.size[0] += 1
        ways[gap], ways[chain.size[0]], place[new] = roads.first_way[new], ways[0], gap
        choose_ways(roads, chain, ways, gap - 1, gap + 1)
