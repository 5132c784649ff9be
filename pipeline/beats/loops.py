"""Finds lone kerbs that form a loop, such as up one carriageway and down the other.

A kerb whose opposite side is not in the same beat has to be walked back. In a loop it need not.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from pipeline.model.settings import Sweepers
from pipeline.streets.town import Town

_MOST_WALKED_METRES = 200
_MOST_WALKED_SHARE = 0.35
_SWEPT_METRE_COST = 0.02
_LONGEST_SHORTCUT_METRES = 600
_LEAST_SAVING_METRES = 100
_LEAST_SAVING_SHARE = 0.25


def find_loops(
    town: Town, kerbs: Sequence[int], sweepers: Sweepers, longest: float
) -> Iterator[list[int]]:
    """Each loop takes at most `longest` minutes, walking included."""
    network = town.network
    at_node: dict[int, list[int]] = defaultdict(list)
    for kerb in kerbs:
        at_node[network.tail(kerb)].append(kerb)
        at_node[network.head(kerb)].append(kerb)
    waiting = set(kerbs)
    for kerb in sorted(kerbs, key=network.metres, reverse=True):
        if kerb in waiting:
            waiting.remove(kerb)
            if rest := _way_back(town, kerb, at_node, waiting, sweepers, longest):
                waiting.difference_update(rest)
                yield [kerb, *rest]
            else:
                waiting.add(kerb)
    for chain in _chains(town, waiting):
        yield from _bays(town, chain, sweepers, longest)


def _chains(town: Town, kerbs: set[int]) -> Iterator[list[int]]:
    """Kerbs that follow on from each other, with the land on the same side."""
    network, waiting = town.network, set(kerbs)
    heads = {network.head(kerb) for kerb in kerbs}
    for first in sorted(kerbs, key=lambda kerb: (network.tail(kerb) in heads, kerb)):
        chain, onward = [], waiting & {first}
        while onward:
            chain.append(min(onward))
            waiting.remove(chain[-1])
            onward = waiting.intersection(network.leaving[network.head(chain[-1])])
        yield chain


def _bays(town: Town, chain: list[int], sweepers: Sweepers, longest: float) -> Iterator[list[int]]:
    """Stretches of a chain that bend so far that the way back to their start is a shortcut."""
    network, bays = town.network, []
    for start, first in enumerate(chain[:-1]):
        back = town.walking.near(network.tail(first), _LONGEST_SHORTCUT_METRES)
        metres = minutes = 0.0
        for end, kerb in enumerate(chain[start:], start + 1):
            metres += network.metres(kerb)
            minutes += sweepers.sweeping_minutes(town.load(kerb))
            walk = back.get(network.head(kerb), math.inf)
            if minutes > longest:
                break
            worth_it = metres - walk >= max(_LEAST_SAVING_METRES, _LEAST_SAVING_SHARE * metres)
            if worth_it and minutes + sweepers.walking_minutes(walk) <= longest:
                bays.append((round(walk - metres), metres, start, end))
    taken: set[int] = set()
    for *_, start, end in sorted(bays):
        if taken.isdisjoint(chain[start:end]):
            taken.update(chain[start:end])
            yield chain[start:end]


def _way_back(
    town: Town,
    first: int,
    at_node: dict[int, list[int]],
    waiting: set[int],
    sweepers: Sweepers,
    longest: float,
) -> tuple[int, ...]:
    """Kerbs that lead from the end of `first` to its start with little walking, if any do."""
    network, goal = town.network, town.network.tail(first)
    places = town.remember("places", network.xy.tolist)
    sweeping, walking = sweepers.sweeping_minutes(1), sweepers.walking_minutes(1)
    start = sweeping * town.load(first)
    queue: list[tuple[float, int, float, float, tuple[int, ...]]]
    queue, seen = [(0, network.head(first), 0, start, ())], set()
    while queue:
        cost, node, walked, minutes, swept = heapq.heappop(queue)
        if node in seen:
            continue
        left = math.dist(places[node], places[goal]) - _MOST_WALKED_METRES
        if minutes + sweeping * max(0, left) > longest:
            continue
        if node == goal:
            return swept if walked <= _MOST_WALKED_SHARE * network.length((first, *swept)) else ()
        seen.add(node)
        for kerb in waiting.intersection(at_node.get(node, ())):
            other = network.tail(kerb) + network.head(kerb) - node
            if other not in seen:
                later = minutes + sweeping * town.load(kerb)
                dearer = cost + network.metres(kerb) * _SWEPT_METRE_COST
                heapq.heappush(queue, (dearer, other, walked, later, (*swept, kerb)))
        for link in town.walking.links_from(node):
            further, later = walked + link.metres, minutes + walking * link.metres
            if further <= _MOST_WALKED_METRES and link.head not in seen:
                heapq.heappush(queue, (cost + link.metres, link.head, further, later, swept))
    return ()
