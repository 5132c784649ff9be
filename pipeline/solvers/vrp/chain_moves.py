"""Anneals the order of a chain: a stop moves, two stretches change places, or one is reversed."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Ints
from pipeline.solvers.in_place import draw, in_place_kernel
from pipeline.solvers.vrp.chain import Chain, Roads, choose_ways, link, via

_IDLE_VEHICLE = 1e6
_OVERTIME_WEIGHT = 10.0
_REVERSAL_SHARE, _RELOCATION_SHARE = 0.15, 0.2


class Limits(NamedTuple):
    """On the length of a day, in metres of driving."""

    longest: float
    over_mean: float
    """A day may exceed the mean by this share. Each metre beyond counts twice."""


@in_place_kernel
def rate(roads: Roads, chain: Chain, ways: Ints, limits: Limits) -> tuple[float, float]:
    """The metres driven, and the penalty for long, uneven or empty days. Fills `chain.days`."""
    metres = total = day = penalty = 0.0
    ended, began = 0, 0
    for index in range(1, chain.size[0] + 1):
        stop, hop = roads.stop_of[ways[index]], roads.metres[ways[index - 1], ways[index]]
        metres += hop
        day += hop + roads.work[stop]
        if stop < roads.breaks:
            penalty += _IDLE_VEHICLE * (index == began + 1)
            chain.days[ended] = day
            total, day, ended, began = total + day, 0.0, ended + 1, index
    even = total / ended * (1 + limits.over_mean)
    for day in chain.days:
        penalty += max(0.0, day - even) + _OVERTIME_WEIGHT * max(0.0, day - limits.longest)
    return metres, penalty


@in_place_kernel
def _cut_before_a_neighbour(roads: Roads, chain: Chain, cut: int, state: NDArray[np.uint64]) -> int:
    """Cut `k` lies after index `k`. -1 if the neighbour drawn is not in the chain."""
    near, size = roads.near[roads.stop_of[chain.ways[cut]]], chain.size[0]
    place = chain.place[near[int(len(near) * draw(state) ** 2)]]
    return int(size - 1 if place == 0 else max(place - 1, -1))


@in_place_kernel
def _swap(roads: Roads, chain: Chain, i: int, j: int, k: int, most: float) -> bool:
    """Writes the trial in which two stretches change places, if it may add under `most`."""
    ways, added = chain.ways, 0.0
    for cut, other in ((i, j), (j, k), (k, i)):
        added += link(roads, chain, ways[cut], other + 1)
        added -= roads.metres[ways[cut], ways[cut + 1]]
    if added <= most:
        _write_swapped(roads, chain, i, j, k)
    return added <= most


@in_place_kernel
def _relocate(roads: Roads, chain: Chain, index: int, cut: int, most: float) -> bool:
    """Writes the trial with one stop moved, at its best heading, if that may add under `most`."""
    ways, metres = chain.ways, roads.metres
    added = float(via(roads, ways[cut], roads.stop_of[ways[index]], ways[cut + 1]))
    added += link(roads, chain, ways[index - 1], index + 1)
    for old in (cut, index - 1, index):
        added -= metres[ways[old], ways[old + 1]]
    if added <= most:
        middle = index if cut > index else index - 1
        _write_swapped(roads, chain, min(cut, index - 1), middle, max(cut, index))
    return added <= most


@in_place_kernel
def _write_swapped(roads: Roads, chain: Chain, i: int, j: int, k: int) -> None:
    ways, trial, middle = chain.ways, chain.trial, i + k - j
    for index in range(chain.size[0] + 1):
        shift = 0 if not i < index <= k else j - i if index <= middle else j - k
        trial[index] = ways[index + shift]
    for cut in (i, middle, k):
        choose_ways(roads, chain, trial, cut, cut + 1)


@in_place_kernel
def _reverse(roads: Roads, chain: Chain, i: int, j: int, most: float) -> bool:
    """Writes the trial with a stretch reversed, if its two new ends may add under `most`."""
    ways, trial, added = chain.ways, chain.trial, 0.0
    for cut, start, end in ((i, i, j), (j, i + 1, j + 1)):
        stop, least = roads.stop_of[ways[end]], math.inf
        for way in range(roads.first_way[stop], roads.first_way[stop + 1]):
            least = min(least, roads.metres[ways[start], way])
        added += least - roads.metres[ways[cut], ways[cut + 1]]
    if added > most:
        return False
    for index in range(chain.size[0] + 1):
        trial[index] = ways[i + j + 1 - index if i < index <= j else index]
    choose_ways(roads, chain, trial, i, j + 1)
    return True


@in_place_kernel
def anneal_chain(
    roads: Roads,
    chain: Chain,
    limits: Limits,
    temperature: float,
    moves: int,
    state: NDArray[np.uint64],
) -> tuple[float, float]:
    """Tries `moves` changes at one temperature, in metres. Returns what `rate` does."""
    size = chain.size[0]
    metres, penalty = rate(roads, chain, chain.ways, limits)
    for _ in range(moves):
        i = int(size * draw(state))
        j = _cut_before_a_neighbour(roads, chain, i, state)
        if j < 0 or j == i:
            continue
        kind = draw(state)
        if kind > 1 - _RELOCATION_SHARE:
            j = (j + (draw(state) < 0.5)) % size
            allowed = -temperature * math.log(draw(state))
            made = (
                i > 0 and not i - 1 <= j <= i and _relocate(roads, chain, i, j, allowed + penalty)
            )
        elif kind < _REVERSAL_SHARE:
            j = (j + 1) % size
            allowed = -temperature * math.log(draw(state))
            made = abs(i - j) > 1 and _reverse(roads, chain, min(i, j), max(i, j), allowed)
        else:
            k = _cut_before_a_neighbour(roads, chain, j, state)
            if k < 0 or not (i < j < k or j < k < i or k < i < j):
                continue
            low, high = min(i, j, k), max(i, j, k)
            allowed = -temperature * math.log(draw(state))
            made = _swap(roads, chain, low, i + j + k - low - high, high, allowed + penalty)
        if made:
            new_metres, new_penalty = rate(roads, chain, chain.trial, limits)
            if new_metres + new_penalty <= metres + penalty + allowed:
                metres, penalty = new_metres, new_penalty
                for index in range(size):
                    chain.ways[index] = chain.trial[index]
                    chain.place[roads.stop_of[chain.trial[index]]] = index
    choose_ways(roads, chain, chain.ways, 1, size)
    return rate(roads, chain, chain.ways, limits)
