"""The arc-routing search against brute force, which shares no code with it."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

from pipeline.solvers.arc_routing import ArcParams, ArcProblem, fill_shift, solve
from pipeline.solvers.circulation import Circulation

QUICK = ArcParams(iterations=2000)
WITH_LOOPS = ArcParams(iterations=4000, loop_share=0.5)


def random_problem(seed, jobs, stops=(), most_ways=2, **limits):
    chance = np.random.default_rng(seed)
    firsts = np.cumsum([1 + len(stops), *chance.integers(1, most_ways + 1, jobs)])
    entries, exits = chance.integers(0, 20, (2, firsts[-1], 2))
    exits[: firsts[0]] = entries[: firsts[0]]
    costs = np.abs(exits[:, None] - entries).sum(axis=2).astype(float)
    work = np.r_[
        0, np.full(len(stops), 5), np.repeat(chance.integers(30, 40, jobs), np.diff(firsts))
    ]
    loads = chance.integers(1, 6, (jobs, 2)).astype(float)
    return ArcProblem(costs, costs, work.astype(float), firsts, loads, stops=stops, **limits)


def jobs_in(problem, ways):
    first = problem.first_ways
    return [int(np.searchsorted(first, way, "right")) - 1 for way in ways if way >= first[0]]


def drive(problem, ways, start):
    """Minutes from `start` until the vehicle is home; infinite if it breaks a rule."""
    now, loads = start, [0, 0]
    for before, way in pairwise([0, *ways, 0]):
        now += problem.minutes[before, way]
        opens, closes = 0, math.inf
        if way >= problem.first_ways[0]:
            (job,) = jobs_in(problem, [way])
            loads = [load + more for load, more in zip(loads, problem.loads[job], strict=True)]
            opens, closes = (opens, closes) if problem.windows is None else problem.windows[job]
        elif way:
            loads = [0 if problem.stops[way - 1] >> k & 1 else loads[k] for k in (0, 1)]
        now = max(now, opens) + problem.work[way]
        if now > closes or loads[0] > problem.capacity[0] or loads[1] > problem.capacity[1]:
            return math.inf
    is_wrong = now - start > problem.longest or (problem.ends_empty and loads[0])
    return math.inf if is_wrong else now - start


def latest_start(problem, ways):
    """Setting off later never makes a shift longer."""
    late = math.inf
    for before, way in reversed(list(pairwise([0, *ways]))):
        if problem.windows is not None and way >= problem.first_ways[0]:
            late = min(late, problem.windows[jobs_in(problem, [way])[0]][1])
        late -= problem.work[way] + problem.minutes[before, way]
    return 0 if late == math.inf else max(0, late)


def brute_force(problem):
    """For each set of jobs and number of shifts, the least cost."""
    first = problem.first_ways

    @cache
    def one_shift(jobs):
        best = math.inf
        for order in permutations(jobs):
            for ways in product(*(range(first[job], first[job + 1]) for job in order)):
                for stops in product(range(first[0]), repeat=len(jobs)):
                    calls = [way for pair in zip(ways, stops, strict=True) for way in pair if way]
                    best = min(best, drive(problem, calls, latest_start(problem, calls)))
        return best

    @cache
    def least(jobs, shifts):
        if not jobs or not shifts:
            return math.inf if jobs else 0
        parts = (own for size in range(len(jobs)) for own in combinations(jobs[1:], size))
        return min(
            one_shift((jobs[0], *own))
            + least(tuple(j for j in jobs[1:] if j not in own), shifts - 1)
            for own in parts
        )

    return least


def replayed(problem, shifts):
    for shift in shifts:
        assert drive(problem, shift.ways, shift.leaves[0]) == shift.minutes == shift.cost
    done = sorted(job for shift in shifts for job in jobs_in(problem, shift.ways))
    return tuple(done), sum(shift.cost for shift in shifts)


def with_windows(problem, seed):
    opens = np.random.default_rng(seed).choice([60, 120, 240], problem.jobs)
    return replace(problem, windows=np.column_stack([opens, opens + 90.0]))


CASES = {
    "two loads": lambda seed: random_problem(seed, 5, capacity=(8, 9)),
    "a tip": lambda seed: random_problem(
        seed, 4, [1], capacity=(6, math.inf), ends_empty=True, longest=230
    ),
    "tip and water": lambda seed: random_problem(seed, 4, [3, 2], 1, capacity=(9, 6), longest=250),
    "windows": lambda seed: with_windows(random_problem(seed, 5, longest=260), seed),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("case", CASES)
def test_small_problems_are_solved_to_the_optimum(case, seed):
    problem = CASES[case](seed)
    least, everything = brute_force(problem), tuple(range(problem.jobs))
    cheapest = solve(problem, QUICK, seed).result
    assert replayed(problem, cheapest) == (everything, least(everything, problem.jobs))
    fewest = next(k for k in range(1, problem.jobs + 1) if least(everything, k) < math.inf)
    shifts = solve(replace(problem, fewest_shifts=True), WITH_LOOPS, seed).result
    assert len(shifts) == fewest
    assert replayed(problem, shifts) == (everything, least(everything, fewest))


@pytest.mark.parametrize("seed", range(3))
def test_a_fixed_fleet_does_as_many_jobs_as_it_can(seed):
    problem = random_problem(seed, 5, capacity=(7, 7), fleet=1)
    least = brute_force(problem)
    fitting = [
        own for k in range(1, 6) for own in combinations(range(5), k) if least(own, 1) < math.inf
    ]
    most = [own for own in fitting if len(own) == len(fitting[-1])]
    done, cost = replayed(problem, solve(problem, QUICK, seed).result)
    assert done in most
    assert cost == min(least(own, 1) for own in most)


COSTLIER_THAN_DRIVING = {
    "a wait": {"windows": np.array([[0, 60], [0, 60], [300, 360]], float)},
    "a stop": {"capacity": (2, 2), "work": np.array([0, 200, 1, 1, 1.0])},
    "its own work": {"work": np.array([0, 0, 1, 1, 200.0])},
    "its distance from the rest": {"points": np.diag([1, 1, 1e3])[:, 1:], "spread_cost": 1},
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("case", COSTLIER_THAN_DRIVING)
def test_no_job_is_left_out_because_it_is_costly(case, seed):
    near, work = 0.1 * (1 - np.eye(5)), np.array([0, 0, 1, 1, 1.0])
    problem = ArcProblem(
        near, near, work, np.arange(2, 6), np.ones((3, 2)), stops=[3], fewest_shifts=True
    )
    problem = replace(problem, **COSTLIER_THAN_DRIVING[case])
    for start in ([], [[2, 3], [4]]):
        (shift,) = solve(problem, WITH_LOOPS, seed, start).result
        assert sorted(jobs_in(problem, shift.ways)) == [0, 1, 2]


def test_a_break_is_taken_where_no_window_suffers():
    windows = np.array([[0, 60], [60, 120], [120, 180], [210, 270]], float)
    nowhere = np.zeros((5, 5))
    problem = ArcProblem(
        nowhere, nowhere, np.array([0, 60, 60, 60, 60.0]), np.arange(1, 6), np.ones((4, 2)),
        longest=300, break_minutes=30, windows=windows, fewest_shifts=True,
    )  # fmt: skip
    (shift,) = solve(problem, QUICK).result
    assert (shift.ways, shift.break_before, shift.minutes) == ((1, 2, 3, 4), 3, 270)
    assert len(solve(replace(problem, break_minutes=31), QUICK).result) == 2


def test_each_shift_keeps_its_depot_and_takes_the_jobs_near_it():
    places = np.array([0, 100, 1, 2, 98, 99])
    travel = np.abs(places[:, None] - places).astype(float)
    problem = ArcProblem(travel, travel, np.zeros(6), np.arange(2, 7), np.ones((4, 2)), depots=2)
    shifts = solve(replace(problem, fleet=2), WITH_LOOPS, start=[[2, 4], [3, 5, 1]]).result
    assert {s.depot: (set(s.ways), s.cost) for s in shifts} == {0: ({2, 3}, 4), 1: ({4, 5}, 4)}


def test_a_shift_is_filled_from_the_first_job_on():
    problem = random_problem(0, 30, longest=500)
    shift = fill_shift(problem)
    done, _ = replayed(problem, [shift])
    assert done == tuple(range(len(done)))
    assert 430 < shift.minutes <= 500
    assert fill_shift(replace(problem, longest=20)) is None


def test_a_seed_gives_one_result_and_statistics_follow_the_search():
    problem = random_problem(0, 40, capacity=(20, 20))
    first, second = solve(problem, QUICK, 7), solve(problem, QUICK, 7)
    assert first.result == second.result
    assert first.statistics.iterations == QUICK.iterations
    assert first.statistics.best[-1][1] == sum(shift.cost for shift in first.result)
    with pytest.raises(ValueError, match="coldest"):
        ArcParams(hottest=0.1, coldest=1)


def test_a_circulation_takes_the_cheapest_way_back():
    # Two loops through vertex 0: by 1 and 2, and by 1 and 3.
    tails, heads = np.array([[0, 1], [1, 2], [2, 0], [1, 3], [3, 0]]).T
    flow = Circulation(tails, heads, np.array([1.0, 2, 4, 8]), np.array([-1, 0, -1, 1]))
    costs = [flow.least_cost(np.array(entries, float)) for entries in ([2, 0], [2, 1], [0, 1])]
    assert costs == pytest.approx([14, 18, 11])
