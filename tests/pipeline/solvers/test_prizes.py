import math
import random
from itertools import combinations, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.orienteering import score
from pipeline.solvers.prizes import Job, Visit, Worker, collect_prizes, hasten
from tests.support.shared import shared_file

LINE = abs(np.arange(5.0)[:, None] - np.arange(5.0))


def fits(travel, jobs, worker, route):
    now, here = worker.earliest, worker.start
    for visit in route:
        job = jobs[visit.job]
        now = max(now + travel[here, visit.place], job.earliest)
        if now > job.latest or visit.place not in job.places:
            return False
        now, here = now + job.duration / worker.pace, visit.place
    home = 0 if worker.end is None else travel[here, worker.end]
    return not route or now + home <= worker.latest


def brute_force(travel, jobs, workers):
    def can_do(worker, chosen):
        return any(
            fits(travel, jobs, worker, route)
            for order in permutations(chosen)
            for route in product(*([Visit(j, p) for p in jobs[j].places] for j in order))
        )

    subsets = [set(c) for n in range(len(jobs) + 1) for c in combinations(range(len(jobs)), n)]
    options = [[chosen for chosen in subsets if can_do(worker, chosen)] for worker in workers]
    return max(
        sum(jobs[job].prize for job in set().union(*shares))
        for shares in product(*options)
        if sum(map(len, shares)) == len(set().union(*shares))
    )


def instance(seed):
    chance = random.Random(seed)
    points = np.array([(chance.randrange(30), chance.randrange(30)) for _ in range(9)])
    uphill = np.maximum(points[:, 0, None] - points[:, 0], 0)
    travel = (abs(points[:, None] - points).sum(axis=2) + uphill).astype(float)
    jobs = []
    for place in range(1, 7):
        opens = chance.randrange(90)
        places = (place, place + 6) if place < 3 else (place,)
        closes = opens + chance.randrange(40)
        jobs.append(Job(places, chance.randint(1, 9), chance.randrange(20), opens, closes))
    workers = [Worker(0, 0, 130), Worker(chance.randrange(9), None, 100, earliest=20, pace=0.5)]
    return travel, jobs, workers[: chance.randint(1, 2)]


@given(st.integers(0, 10**6))
def test_matches_brute_force_with_time_windows(seed):
    travel, jobs, workers = instance(seed)
    routes = collect_prizes(travel, jobs, workers, iterations=600)
    if seed % 2:
        routes = hasten(travel, jobs, workers, routes)
    done = [visit.job for route in routes for visit in route]
    assert len(done) == len(set(done))
    assert all(fits(travel, jobs, *pair) for pair in zip(workers, routes, strict=True))
    assert sum(jobs[job].prize for job in done) == brute_force(travel, jobs, workers)


def test_reaches_a_published_score():
    assert score(shared_file("bench/top/p4.2.a.txt"), math.inf, seed=0, iterations=2000) == 206


def test_a_job_that_fits_exactly_is_done_and_one_a_moment_longer_is_not():
    for duration, expected in ((2, [[Visit(0, 4)]]), (2.001, [[]])):
        jobs = [Job((4,), 1, duration)]
        assert collect_prizes(LINE, jobs, [Worker(0, 0, 10)], iterations=50) == expected


def test_a_small_far_prize_is_worth_the_drive():
    jobs = [Job((0,), 1000), Job((4,), 1)]
    [route] = collect_prizes(LINE, jobs, [Worker(0, 0, 8)], iterations=100)
    assert {visit.job for visit in route} == {0, 1}


def test_equal_prizes_take_the_shortest_way():
    jobs = [Job((place,), 1) for place in (3, 1, 4, 2)]
    [route] = collect_prizes(LINE, jobs, [Worker(0, None, 100)], iterations=100)
    assert [visit.place for visit in route] == [1, 2, 3, 4]


def test_a_toll_sends_the_job_to_the_other_worker():
    workers = [Worker(1, 1, 10, tolls={0: 0.5}), Worker(4, 4, 10)]
    assert collect_prizes(LINE, [Job((1,), 1)], workers, iterations=100) == [[], [Visit(0, 1)]]


@pytest.mark.parametrize(
    ("job", "workers"),
    [
        (Job((1,), 1), []),
        (Job((1,), 1), [Worker(0, 0, 5, earliest=9)]),
        (Job((1,), 1, earliest=11), [Worker(0, 0, 10)]),
        (Job((2,), 1), [Worker(0, 0, 10)]),
    ],
)
def test_nothing_can_be_done(job, workers):
    travel = np.where(LINE == 2, math.inf, LINE)
    assert not any(collect_prizes(travel, [job], workers, iterations=50))


def test_a_past_deadline_returns_the_given_routes():
    given = [[Visit(0, 1)]]
    jobs, workers = [Job((1,), 1), Job((2,), 5)], [Worker(0, 0, 10)]
    assert collect_prizes(LINE, jobs, workers, iterations=9, start_from=given, deadline=0) == given
