from collections import Counter
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.jobshop import checked_makespan
from pipeline.solvers.jobshop import (
    Job,
    Operation,
    Shop,
    first_come_first_served,
    schedule,
    search_timetable,
    tabu,
)

JOBS = st.lists(
    st.lists(st.tuples(st.integers(0, 2), st.integers(0, 9)), min_size=1, max_size=3),
    min_size=1,
    max_size=3,
)
OPERATIONS = st.builds(
    Operation,
    duration=st.integers(1, 2),
    resources=st.sampled_from([(), ("bay",), ("lane",), ("bay", "lane")]),
    earliest=st.integers(0, 1),
    latest=st.none() | st.integers(1, 5),
    may_wait=st.booleans(),
)
SHOPS = st.builds(
    Shop,
    st.lists(
        st.builds(Job, st.lists(OPERATIONS, min_size=1, max_size=2), st.none() | st.integers(2, 5)),
        min_size=2,
        max_size=3,
    ).filter(lambda jobs: sum(len(job.operations) for job in jobs) <= 4),
    st.fixed_dictionaries({"bay": st.integers(1, 2)}),
)


def least_makespan(jobs, ready=(0, 0, 0), free=(0, 0, 0)):
    """Tries every order in which operations can be put at the end of their machine's queue."""

    def after(number):
        (machine, duration), *rest = jobs[number]
        end = max(ready[number], free[machine] if duration else 0) + duration
        return least_makespan(
            [*jobs[:number], rest, *jobs[number + 1 :]],
            (*ready[:number], end, *ready[number + 1 :]),
            (*free[:machine], end, *free[machine + 1 :]) if duration else free,
        )

    return min((after(number) for number, job in enumerate(jobs) if job), default=max(ready))


def shares_fairly(shop, starts):
    held = Counter(
        (resource, moment)
        for job, own in zip(shop.jobs, starts, strict=True)
        for operation, start in zip(job.operations, own, strict=True)
        for resource in operation.resources
        for moment in range(start, start + operation.duration)
    )
    return all(count <= shop.capacity(resource) for (resource, _), count in held.items())


def lawful_starts(job):
    """Every way to time the job alone, within a day that is long enough for any test's shop."""
    for own in product(range(10), repeat=len(job.operations)):
        ends = [start + op.duration for start, op in zip(own, job.operations, strict=True)]
        if ends[-1] - own[0] <= (job.longest or 99) and all(
            op.earliest <= start <= (op.latest or 99)
            and (start >= end if op.may_wait else start == end)
            for op, start, end in zip(job.operations, own, [own[0], *ends], strict=False)
        ):  # fmt: skip
            yield list(own)


@settings(max_examples=30)
@given(JOBS)
def test_small_shops_are_solved_as_by_brute_force(jobs):
    assert checked_makespan(jobs, schedule(jobs, seconds=1)) == least_makespan(jobs)


@settings(max_examples=40)
@given(SHOPS)
def test_the_day_is_shortest_and_then_the_waiting_least(shop):
    every = product(*(list(lawful_starts(job)) for job in shop.jobs))
    fitting = [list(starts) for starts in every if shares_fairly(shop, starts)]
    found = search_timetable(shop).result
    assert found.is_proven
    assert shares_fairly(shop, first_come_first_served(shop))
    if not fitting:
        assert found.starts is None
        return
    assert found.starts in fitting
    best = min((shop.makespan(starts), shop.waiting(starts)) for starts in fitting)
    assert (shop.makespan(found.starts), shop.waiting(found.starts)) == best


def test_tabu_search_alone_finds_what_a_queue_misses():
    # Johnson's rule for two machines gives the order 2, 0, 3, 4, 1 and a makespan of 24.
    jobs = [[(0, a), (1, b)] for a, b in ((3, 6), (5, 2), (1, 2), (6, 6), (7, 5))]
    shop = Shop([Job([Operation(time, (machine,)) for machine, time in job]) for job in jobs])
    queued = first_come_first_served(shop)
    assert checked_makespan(jobs, queued) == 27
    assert checked_makespan(jobs, tabu.reordered(shop, queued, 200, 4, seed=0)) == 24


def test_a_job_may_be_empty_and_a_duration_must_be_whole():
    assert schedule([[], [("tip", 2)]], seconds=1) == [[], [0]]
    with pytest.raises(ValueError, match="whole numbers"):
        schedule([[("tip", 1.5)]])
