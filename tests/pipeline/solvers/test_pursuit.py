import math
from itertools import pairwise, permutations

import numpy as np
import pytest

from pipeline.solvers.pursuit import Pursuit, PursuitParams, solve

BEAM = PursuitParams(exact_up_to=0)


def wanderers(seed, count, chances, hours):
    """Targets that jump about a square, in which going west costs double."""
    random = np.random.default_rng(seed)
    minutes = np.r_[np.sort(random.integers(0, 60 * hours, (count, chances))).ravel(), 0, 0]
    x, y = random.integers(0, 1000, (2, len(minutes)))

    def metres(one, other):
        east = x[other] - x[one]
        return np.maximum(east, -2.0 * east) + abs(y[other] - y[one])

    targets = list(np.arange(count * chances).reshape(count, chances))
    urgency = random.integers(1, 4, count).tolist()
    return Pursuit(minutes * 1.0, count * chances + np.arange(2), targets, urgency, metres, 80, 4)


def judge(pursuit, tour, goal):
    """Higher is better. None for a tour that cannot be made."""
    ready, metres = 0, 0
    for here, there in pairwise(tour):
        leg = pursuit.metres(here, there)
        if ready + leg / 80 > pursuit.minutes[there]:
            return None
        ready, metres = pursuit.minutes[there] + 4, metres + leg
    met = [chance // len(pursuit.targets[0]) for chance in tour[1:]]
    assert len(set(met)) == len(met)
    urgencies = sorted((pursuit.urgency[target] for target in met), reverse=True)
    return urgencies, (-ready, -metres) if goal == "finish" else (-metres, -ready)


def every_tour(pursuit, tour, left):
    yield tour
    for target in left:
        for chance in pursuit.targets[target]:
            if judge(pursuit, (*tour, chance), "finish"):
                yield from every_tour(pursuit, (*tour, chance), left - {target})


@pytest.mark.parametrize("seed", range(18))
def test_up_to_six_targets_match_brute_force(seed):
    count = seed % 6 + 1
    pursuit = wanderers(seed, count, 4, hours=seed // 6 + 1)
    tours = [t for s in pursuit.starts for t in every_tour(pursuit, (s,), set(range(count)))]
    for goal in ("finish", "distance"):
        best = max(judge(pursuit, tour, goal) for tour in tours)
        assert judge(pursuit, solve(pursuit, goal).result, goal) == best
        assert judge(pursuit, solve(pursuit, goal, BEAM).result, goal)[0][:1] == best[0][:1]


@pytest.mark.parametrize("goal", ["finish", "distance"])
def test_the_beam_finds_the_best_order_of_targets_that_stand_still(goal):
    places = np.array([700, -100, 300, -900, 1200, -400, 100, 0])
    at = np.r_[np.repeat(places[:-1], 120), 0]
    minutes = np.r_[np.tile(np.arange(120.0), 7), 0]
    targets = list(np.arange(840).reshape(7, 120))
    pursuit = Pursuit(
        minutes, np.array([840]), targets, [1] * 7, lambda a, b: 1.0 * abs(at[a] - at[b]), 100, 2
    )
    least = min(abs(np.diff([0, *order])).sum() for order in permutations(places[:-1]))
    found = solve(pursuit, goal)
    assert pursuit.cost(found.result, "distance") == (least, least / 100 + 14)
    assert found.statistics.best[-1][1] < math.inf


@pytest.mark.parametrize("seed", range(4))
def test_where_not_all_fit_the_beam_meets_targets_as_urgent_as_the_exact_search(seed):
    pursuit = wanderers(seed, 8, 5, hours=1)
    exact = judge(pursuit, solve(pursuit, "finish", PursuitParams(exact_up_to=8)).result, "finish")
    found = judge(pursuit, solve(pursuit, "finish").result, "finish")
    assert len(exact[0]) < 8
    assert found[0] == exact[0]
