"""A good start for the engine, where each resource has one place and any wait is allowed."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import accumulate, pairwise

import numpy as np

from pipeline.solvers.jobshop.shop import Shop, Starts
from pipeline.solvers.jobshop.tabu_moves import Graph, Order, improve


def suits(shop: Shop) -> bool:
    return all(
        operation.may_wait and [shop.capacity(each) for each in operation.resources] in ([], [1])
        for job in shop.jobs
        for operation in job.operations
    )


def reordered(shop: Shop, starts: Starts, iterations: int, tenure: int, seed: int) -> Starts:
    """No longer than `starts`, with every operation as early as can be. Time limits are ignored."""
    operations = [operation for job in shop.jobs for operation in job.operations]
    begins, none = [start for own in starts for start in own], len(operations)
    spans = list(pairwise(accumulate(map(len, starts), initial=0)))
    before, after, previous, following = np.full((4, none + 1), none, np.int64)
    duration, earliest, rank, head, tail = np.zeros((5, none + 1), np.int64)
    duration[:-1] = [operation.duration for operation in operations]
    earliest[:-1] = [operation.earliest for operation in operations]
    queues: dict[Hashable, list[int]] = defaultdict(list)
    for op in sorted(range(none), key=begins.__getitem__):
        for resource in operations[op].resources if duration[op] else ():
            rank[op] = len(queues[resource])
            queues[resource].append(op)
    for own in queues.values():
        previous[own[1:]], following[own[:-1]] = own[:-1], own[1:]
    for first, end in spans:
        ops = np.arange(first, end)
        before[ops[1:]], after[ops[:-1]] = ops[:-1], ops[1:]
    graph = Graph(duration, earliest, before, after, rank)
    improve(graph, Order(previous, following, head, tail), iterations, tenure, seed)
    return [head[first:end].tolist() for first, end in spans]
