"""Kernels that open, close and shift piles, with the walks and the trucks' tour following."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.piles.flat import Layout, Memory, Replay, Sites, Walks
from pipeline.piles.hauls import reorder
from pipeline.solvers.in_place import draw, in_place_kernel
from pipeline.solvers.vrp.chain import Chain, Roads, exchange, price_exchange

_EFFORT_OF_A_MOVE = 40
"""In stretches replayed, which take about as long."""
_SECOND_SEARCH_ODDS = 0.1


class Rules(NamedTuple):
    """For one step of the annealing. Prices are in units of its temperature."""

    pile_price: float
    driving_price: float
    walking_price: float
    most_walking: float
    """Metres of spurs over all walks. Only closing a site dearer than `stranded` may pass it."""
    stranded: float
    free: float
    """A site that costs no more is never closed."""
    opening_share: float
    closing_share: float
    shift_choices: int
    patience: int


@in_place_kernel
def _toggle(sites: Sites, layout: Layout, site: int) -> None:
    if site < 0:
        return
    layout.is_open[site] = opens = not layout.is_open[site]
    for slot in sites.served[sites.first_served[site] : sites.first_served[site + 1]]:
        layout.piles_at[slot] += 1 if opens else -1
        if layout.piles_at[slot] == opens:
            layout.key[sites.walk_of[slot]] ^= sites.code[slot]


@in_place_kernel
def _spurs_needed(
    walks: Walks,
    layout: Layout,
    run: Replay,
    memory: Memory,
    walk: int,
    patience: int,
    state: NDArray[np.uint64],
) -> float:
    """The least metres found for the walk with the sites now open. Its order goes to the trial."""
    first, size = walks.first[walk], walks.first[walk + 1] - walks.first[walk]
    key = layout.key[walk]
    entry = key % len(memory.key)
    searches = memory.searches[entry] if memory.key[entry] == key else 0
    # A search can miss an order, so it is made again now and then, ever more seldom.
    is_due = draw(state) * abs(searches) < _SECOND_SEARCH_ODDS
    if searches < 0 and not is_due:
        return math.inf
    can_start = searches > 0
    for slot in range(walks.first_slot[walk], 0 if can_start else walks.first_slot[walk + 1]):
        can_start |= walks.is_start[slot] and layout.piles_at[slot] > 0
    if not can_start:
        return math.inf
    for place in range(size):
        run.spare[place] = (
            memory.order[entry, place] if searches > 0 else layout.order[first + place]
        )
    metres = reorder(walks, layout, run, walk, patience if is_due else 0, state)
    if is_due and metres < math.inf:
        memory.key[entry], memory.searches[entry] = key, abs(searches) + 1
        for place in range(size):
            memory.order[entry, place] = layout.trial[first + place]
    elif is_due:
        memory.key[entry], memory.searches[entry] = key, -abs(searches) - 1
    return metres


@in_place_kernel
def _has_lost_a_drop(sites: Sites, layout: Layout, old: int, walk: int) -> bool:
    for index in range(sites.first_served[old], sites.first_served[old + 1]):
        slot = sites.served[index]
        if sites.walk_of[slot] == walk and not layout.piles_at[slot]:
            return True
    return False


@in_place_kernel
def _follow(
    walks: Walks,
    sites: Sites,
    layout: Layout,
    run: Replay,
    memory: Memory,
    change: tuple[int, int],
    most: float,
    patience: int,
    state: NDArray[np.uint64],
) -> float:
    """Closes one site and opens another, if the walks can follow with at most `most` metres more.

    Returns the metres added, which are infinite if nothing was changed.
    """
    old, new = change
    for site in change:
        _toggle(sites, layout, site)
    added = 0.0
    # Walks that lose a drop come first, because they are the likeliest to refuse.
    for site, losers in ((old, True), (old, False), (new, False)):
        for index in range(sites.first_user[site], 0 if site < 0 else sites.first_user[site + 1]):
            walk = sites.users[index]
            if added == math.inf or layout.trial_metres[walk] >= 0:
                continue
            if _has_lost_a_drop(sites, layout, old, walk) if losers else layout.spur_metres[walk]:
                metres = _spurs_needed(walks, layout, run, memory, walk, patience, state)
                layout.trial_metres[walk] = metres
                added += metres - layout.spur_metres[walk]
                if losers and added > max(most, 0.0):
                    added = math.inf
    for site in change:
        for index in range(sites.first_user[site], 0 if site < 0 else sites.first_user[site + 1]):
            walk = sites.users[index]
            if added <= most and layout.trial_metres[walk] >= 0:
                layout.spur_metres[walk] = layout.trial_metres[walk]
                for place in range(walks.first[walk], walks.first[walk + 1]):
                    layout.order[place] = layout.trial[place]
            layout.trial_metres[walk] = -1.0
        if added > most:
            _toggle(sites, layout, site)
    return added if added <= most else math.inf


@in_place_kernel
def anneal_piles(
    walks: Walks,
    sites: Sites,
    roads: Roads,
    layout: Layout,
    chain: Chain,
    run: Replay,
    memory: Memory,
    rules: Rules,
    effort: int,
    state: NDArray[np.uint64],
) -> int:
    """Tries moves until `effort` is spent, and counts them. Sites are numbered as the stops."""
    count, moves, walking = len(sites.cost) - roads.breaks, 0, 0.0
    for walk in range(len(layout.key)):
        layout.trial_metres[walk] = -1.0
        walking += layout.spur_metres[walk]
    effort += run.effort[0]
    while run.effort[0] < effort:
        run.effort[0] += _EFFORT_OF_A_MOVE
        moves += 1
        kind, old, new = draw(state), -1, roads.breaks + int(count * draw(state))
        if kind >= rules.opening_share:
            while not layout.is_open[new]:
                new = roads.breaks + int(count * draw(state))
            old, new = new, -1
            if sites.cost[old] <= rules.free:
                continue
            if kind >= rules.opening_share + rules.closing_share:
                new = roads.near[old, int(rules.shift_choices * draw(state) ** 1.5)]
        allowed, hoped = -math.log(draw(state)), 0.0
        if old >= 0:
            allowed += sites.cost[old] * rules.pile_price
        if new >= 0:
            if new < roads.breaks or layout.is_open[new]:
                continue
            allowed -= sites.cost[new] * rules.pile_price
            for walk in sites.users[sites.first_user[new] : sites.first_user[new + 1]]:
                hoped = max(hoped, layout.spur_metres[walk] * rules.walking_price)
        if old >= 0 and draw(state) < 0.8:
            hoped = 0.0
        if old < 0 and allowed + hoped < 0:
            continue
        driving, after = price_exchange(roads, chain, old, new)
        allowed -= driving * rules.driving_price
        if allowed + hoped < 0:
            continue
        most = allowed / rules.walking_price
        if old < 0 or sites.cost[old] < rules.stranded:
            most = min(most, max(0.0, rules.most_walking - walking) + 1e-6)
        added = _follow(walks, sites, layout, run, memory, (old, new), most, rules.patience, state)
        if added < math.inf:
            walking += added
            exchange(roads, chain, old, new, after)
    return moves
