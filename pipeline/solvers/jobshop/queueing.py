"""First come, first served: what happens with no timetable."""

import heapq
from collections import defaultdict
from collections.abc import Hashable, Sequence

from pipeline.solvers.jobshop.shop import Job, Operation, Shop, Starts

_Held = dict[Hashable, list[tuple[int, int]]]


def first_come_first_served(shop: Shop) -> Starts:
    """Each job goes as early as it can, and queues where it may wait. It may break time limits."""
    held: _Held = defaultdict(list)
    starts: Starts = [[] for _ in shop.jobs]
    runs = [_runs(job) for job in shop.jobs]
    queue = sorted((_ready(own[0], 0), number, 0) for number, own in enumerate(runs) if own)
    while queue:
        moment, number, index = heapq.heappop(queue)
        run = runs[number][index]
        while delay := _delay(shop, held, run, moment):
            moment += delay
        for operation in run:
            starts[number].append(moment)
            for resource in operation.resources:
                held[resource].append((moment, moment + operation.duration))
            moment += operation.duration
        if index + 1 < len(runs[number]):
            heapq.heappush(queue, (_ready(runs[number][index + 1], moment), number, index + 1))
    return starts


def _runs(job: Job) -> list[list[Operation]]:
    """Operations with no wait between them, which start as one."""
    runs: list[list[Operation]] = []
    for operation in job.operations:
        if operation.may_wait or not runs:
            runs.append([])
        runs[-1].append(operation)
    return runs


def _ready(run: Sequence[Operation], moment: int) -> int:
    offset = 0
    for operation in run:
        moment = max(moment, operation.earliest - offset)
        offset += operation.duration
    return moment


def _delay(shop: Shop, held: _Held, run: Sequence[Operation], start: int) -> int:
    """A wait that the run cannot do without if it starts then, or 0."""
    for operation in run:
        end = start + operation.duration
        for resource in operation.resources:
            others = [(a, b) for a, b in held[resource] if max(a, start) < min(b, end)]
            for moment in (max(a, start) for a, _ in others):
                ends = [b for a, b in others if a <= moment < b]
                if len(ends) >= shop.capacity(resource):
                    return min(ends) - start
        start = end
    return 0
