"""What a town's streets force on any plan: places cut off from the rest, and walking back."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from pipeline.beats.bound import fewest_possible
from pipeline.core.arcs import edge_of
from pipeline.core.arrays import Floats, Ints
from pipeline.model.plan import Beat, Block, Plan
from pipeline.streets.town import Town
from pipeline.walks.swept import swept_arcs

_FURTHEST_METRES = 1000
_ROUNDING_MINUTES = 0.005


class Footways(NamedTuple):
    tails: Ints
    heads: Ints
    metres: Floats
    graph: csr_array
    pieces: Ints
    """For each node. No sweeper can walk from one piece to another."""


def fewest_beats_for(town: Town, plan: Plan) -> int:
    """No plan sweeps the same blocks as often with fewer beats. `plan` holds one zone."""
    sweepers, total = plan.settings.sweepers, 0
    blocks: dict[str, list[Block]] = defaultdict(list)
    for block in plan.blocks:
        blocks[block.beat].append(block)
    layers: dict[tuple[str, str | None], list[Beat]] = defaultdict(list)
    for beat in plan.beats:
        layers[beat.frequency, beat.shift].append(beat)
    for beats in layers.values():
        walking = least_walking(town, np.flatnonzero(np.bincount(swept_arcs(town, beats))))
        whole: dict[int, list[float]] = defaultdict(list)
        divisible: dict[int, list[float]] = defaultdict(list)
        for beat in beats:
            piece = piece_on_foot(town, beat)
            for block in blocks[beat.id]:
                kept = whole if block.closed and not sweepers.split_blocks else divisible
                kept[piece].append(block.minutes - _ROUNDING_MINUTES)
        for piece in whole.keys() | divisible.keys():
            rest = [*divisible[piece], sweepers.walking_minutes(walking[piece])]
            total += max(1, fewest_possible(whole[piece], rest, sweepers.max_minutes))
    return total


def least_walking(town: Town, kerbs: Collection[int]) -> Floats:
    """Metres in each piece of the map, however these kerbs are shared among closed walks.

    Where an odd number of kerbs meet, somebody walks on to another such corner. Each of these
    corners is charged half the way to the nearest.
    """
    ways = footways(town)
    ends = town.network.ends[edge_of(np.fromiter(kerbs, np.int64, len(kerbs)))].ravel()
    odd = np.flatnonzero(np.bincount(ends) % 2)
    nearest = np.full(len(ways.pieces), 2.0 * _FURTHEST_METRES)
    if len(odd):
        away, _, corners = dijkstra(
            ways.graph, indices=odd, min_only=True, return_predecessors=True, limit=_FURTHEST_METRES
        )
        one, other = corners[ways.tails], corners[ways.heads]
        between = (one != other) & (one >= 0) & (other >= 0)
        across = away[ways.tails] + ways.metres + away[ways.heads]
        np.minimum.at(nearest, one[between], across[between])
    return np.bincount(ways.pieces[odd], nearest[odd] / 2, ways.pieces.max() + 1).astype(float)


def piece_on_foot(town: Town, beat: Beat) -> int:
    """A number that two beats share if a sweeper can walk from one to the other."""
    kerb = next(kerb for step in beat.steps for kerb in step.kerbs)
    return int(footways(town).pieces[town.network.tail(town.arc_of_kerb[kerb])])


def footways(town: Town) -> Footways:
    """Kept with the town."""

    def build() -> Footways:
        count, shortest = len(town.network.points), dict[tuple[int, int], float]()
        for link in (link for node in range(count) for link in town.walking.links_from(node)):
            ends = link.tail, link.head
            shortest[ends] = min(link.metres, shortest.get(ends, np.inf))
        tails, heads = np.array(list(shortest), np.int32).reshape(-1, 2).T
        metres = np.array(list(shortest.values()))
        graph = csr_array((metres, (tails, heads)), shape=(count, count))
        return Footways(tails, heads, metres, graph, connected_components(graph)[1])

    return town.remember("footways", build)
