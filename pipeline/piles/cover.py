"""The cheapest piles for walks in a fixed order: a set cover over all sweepers at once."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pipeline.piles.sites import Site, sites_serving
from pipeline.solvers.mip import add_columns, new_model, solve_integer


@dataclass(frozen=True)
class Round:
    """A closed walk as the cart sees it: it leaves `nodes[k]` and picks up `loads[k]`."""

    nodes: Sequence[int]
    loads: Sequence[float]
    starts: frozenset[int]
    """One of these needs a pile, because the walk must end there with an empty cart."""


def greedy_cover(rounds: Sequence[Round], sites: Mapping[int, Site], cart: float) -> set[int]:
    rows = _rows_by_site(rounds, sites, cart)
    queue = sorted((sites[site].cost / len(own), site) for site, own in rows.items())
    chosen, covered = set[int](), set[int]()
    while queue:
        expected, site = heapq.heappop(queue)
        if new := set(rows[site]) - covered:
            if (price := sites[site].cost / len(new)) > expected:
                heapq.heappush(queue, (price, site))
            else:
                chosen.add(site)
                covered |= new
    return chosen


def cheapest_cover(
    rounds: Sequence[Round],
    sites: Mapping[int, Site],
    cart: float,
    start: Collection[int],
    nodes: int,
) -> set[int]:
    """The MIP, from a `start` that is a cover already, searching up to `nodes` nodes."""
    rows = _rows_by_site(rounds, sites, cart)
    count = 1 + max(row for own in rows.values() for row in own)
    model = new_model(np.ones(count), np.full(count, np.inf))
    add_columns(model, [sites[site].cost for site in rows], list(rows.values()))
    values = solve_integer(model, [site in start for site in rows], nodes)
    return {site for site, value in zip(rows, values, strict=True) if value}


def _rows_by_site(
    rounds: Sequence[Round], sites: Mapping[int, Site], cart: float
) -> dict[int, list[int]]:
    """There is a row for each set of sites of which one must be chosen."""
    serving = sites_serving(sites, sites)
    needs = {
        tuple(sorted({site for node in nodes for site in serving[node]}))
        for walk in rounds
        for nodes in (walk.starts, *_overflowing_stretches(walk, cart))
    }
    rows: dict[int, list[int]] = defaultdict(list)
    for row, need in enumerate(sorted(needs)):
        for site in need:
            rows[site].append(row)
    return rows


def _overflowing_stretches(walk: Round, cart: float) -> Iterator[list[int]]:
    """The inner nodes of each shortest stretch of the walk that holds more than a cartload."""
    count = len(walk.nodes)
    for start in range(count):
        load = 0.0
        for end in range(start, start + count) if walk.loads[start] else ():
            load += walk.loads[end % count]
            if load > cart:
                if load - walk.loads[start] <= cart:
                    yield [walk.nodes[k % count] for k in range(start + 1, end + 1)]
                break
