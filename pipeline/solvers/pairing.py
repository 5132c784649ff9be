"""Pairs off an even number of points so that the sum of their distances is least."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TypeAlias

Pair: TypeAlias = tuple[int, int]

_MOST_TRIED_IN_FULL = 12
"""Up to here, dynamic programming is quicker than the blossom algorithm."""


def cheapest_pairs(points: Sequence[int], costs: Mapping[Pair, int]) -> list[Pair]:
    """`points` are in rising order, as is each pair. `costs` has every pair."""
    if len(points) > _MOST_TRIED_IN_FULL:
        import networkx as nx  # It is slow to load, and most plans never get here.

        graph = nx.Graph()
        graph.add_weighted_edges_from((*pair, cost) for pair, cost in costs.items())
        return sorted((min(pair), max(pair)) for pair in nx.min_weight_matching(graph))

    @cache
    def best(left: tuple[int, ...]) -> tuple[int, tuple[Pair, ...]]:
        options = []
        for k in range(1, len(left)):
            cost, pairs = best(left[1:k] + left[k + 1 :])
            options.append((cost + costs[left[0], left[k]], ((left[0], left[k]), *pairs)))
        return min(options, default=(0, ()))

    return list(best(tuple(points))[1])
