"""The pile search's problem and state as flat arrays.

A *stretch* is a piece of a walk between two nodes, numbered both ways like an arc. A *slot* is one
walk's own number for a node. A *haul* is the part of a walk between two drops.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.piles.cover import Round

_ORDERS_KEPT_PER_WALK = 4096
_MOST_STRETCHES_KEPT = 8_000_000


class Walks(NamedTuple):
    first: Ints
    """Each walk's first place in an order, and one past the last walk's."""
    first_slot: Ints
    tail: Ints
    """The slot at which each stretch begins."""
    load: Floats
    """Of each stretch, in cartloads."""
    can_turn: Flags
    is_start: Flags
    first_reach: Ints
    """Where each slot's sites begin in `reach`. They are listed nearest first."""
    reach: Ints
    reach_metres: Floats
    """There and back; 0 where a pile on the site serves the slot."""
    spare_metres: Floats
    """How far each walk's sweeper has time to go out of the way."""


class Sites(NamedTuple):
    cost: Floats
    first_served: Ints
    served: Ints
    """The slots that each site serves."""
    walk_of: Ints
    """For each slot."""
    code: Ints
    """A random number for each slot. A walk's drops are known by the XOR of theirs."""
    first_user: Ints
    users: Ints
    """The walks that could use each site, if need be by a spur."""


class Layout(NamedTuple):
    """What the search changes."""

    is_open: Flags
    piles_at: Ints
    """How many open sites serve each slot."""
    order: Ints
    spur_metres: Floats
    key: Ints
    trial: Ints
    trial_metres: Floats


class Replay(NamedTuple):
    """One walk in the order being tried, from a drop."""

    order: Ints
    spare: Ints
    slot: Ints
    carried: Floats
    haul_of: Ints
    haul_load: Floats
    haul_start: Ints
    overfull: Ints
    spur_at: Ints
    """For each overfull haul, the place from which a spur is shortest."""
    effort: Ints
    """One number: stretches replayed so far."""


class Memory(NamedTuple):
    """The best order found for a walk and its drops, in a table that forgets on collision."""

    key: Ints
    searches: Ints
    """Negative while no order is known."""
    order: NDArray[np.int32]


def flatten(
    rounds: Sequence[Round],
    costs: Sequence[float],
    reach: Mapping[int, Sequence[tuple[float, int]]],
    turning_nodes: Collection[int],
    spare_metres: Sequence[float],
    cart: float,
) -> tuple[Walks, Sites]:
    """`reach` gives each node's sites as metres there and back and an index into `costs`."""
    slots = [(number, n) for number, walk in enumerate(rounds) for n in dict.fromkeys(walk.nodes)]
    slot_of = {pair: slot for slot, pair in enumerate(slots)}
    tails = [[slot_of[number, node] for node in walk.nodes] for number, walk in enumerate(rounds)]
    ends = np.array([pair for own in tails for pair in zip(own, own[1:] + own[:1], strict=True)])
    options = [sorted(o for o in reach[n] if o[0] <= max(0, spare_metres[w])) for w, n in slots]
    served, users = defaultdict[int, list[int]](list), defaultdict[int, set[int]](set)
    for slot, own in enumerate(options):
        for metres, site in own:
            users[site].add(slots[slot][0])
            if not metres:
                served[site].append(slot)
    walk_of = np.array([number for number, _ in slots], np.int64)
    first_reach, sites = _rows([[site for _, site in own] for own in options])
    walks = Walks(
        first=_rows(tails)[0],
        first_slot=np.searchsorted(walk_of, np.arange(len(rounds) + 1)).astype(np.int64),
        tail=ends.ravel().astype(np.int64),
        load=np.repeat([load / cart for walk in rounds for load in walk.loads], 2),
        can_turn=np.array([n in turning_nodes for _, n in slots]) & (np.bincount(ends[:, 0]) > 1),
        is_start=np.array([node in rounds[number].starts for number, node in slots]),
        first_reach=first_reach,
        reach=sites,
        reach_metres=np.array([metres for own in options for metres, _ in own], float),
        spare_metres=np.maximum(np.array(spare_metres, float), 0),
    )
    return walks, Sites(
        np.array(costs, float),
        *_rows([served[site] for site in range(len(costs))]),
        walk_of,
        np.random.default_rng(0).integers(1, 2**62, len(slots)),
        *_rows([sorted(users[site]) for site in range(len(costs))]),
    )


def new_layout(walks: Walks, sites: Sites, chosen: Collection[int]) -> Layout:
    """The walks in their first order, which the `chosen` sites must suit."""
    count = len(walks.spare_metres)
    is_open = np.zeros(len(sites.cost), bool)
    is_open[list(chosen)] = True
    slots = sites.served[np.repeat(is_open, np.diff(sites.first_served))]
    piles_at = np.bincount(slots, minlength=len(sites.code)).astype(np.int64)
    key = np.bitwise_xor.reduceat(np.where(piles_at, sites.code, 0), walks.first_slot[:-1])
    order = np.arange(0, len(walks.tail), 2, dtype=np.int64)
    return Layout(is_open, piles_at, order, np.zeros(count), key, order.copy(), np.zeros(count))


def new_replay(walks: Walks) -> Replay:
    size = int(np.diff(walks.first).max()) + 1
    whole = np.zeros((8, size), np.int64)
    return Replay(
        whole[0], whole[1], whole[2], np.zeros(size), whole[3], np.zeros(size), whole[4],
        whole[5], whole[6], whole[7],
    )  # fmt: skip


def new_memory(walks: Walks) -> Memory:
    longest = int(np.diff(walks.first).max())
    size = min(_ORDERS_KEPT_PER_WALK * len(walks.spare_metres), _MOST_STRETCHES_KEPT // longest)
    key, searches = np.zeros(size, np.int64), np.zeros(size, np.int64)
    return Memory(key, searches, np.zeros((size, longest), np.int32))


def _rows(rows: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Where each row begins, and all rows end to end."""
    firsts = np.cumsum([0, *map(len, rows)], dtype=np.int64)
    return firsts, np.fromiter(chain.from_iterable(rows), np.int64)
