"""The Pyomo models against brute force, and the direct highspy loops against them."""

import shutil
from itertools import combinations
from random import Random

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest

from pipeline.beats.goal import fewest
from pipeline.beats.master import Master, best_partition
from pipeline.core.errors import SolverError
from pipeline.model.budget import budget_for
from pipeline.piles.cover import Round, cheapest_cover
from pipeline.piles.sites import Site
from pipeline.solvers.models.corners import CartRound, choose_corners
from pipeline.solvers.models.driver import MipSolver, require_mip
from pipeline.solvers.models.segments import choose_segments, partition_model
from pipeline.solvers.set_partition import Relaxation, SetPartition
from tests.support.shared import unavailable
from tests.support.territories import all_partitions, all_segments, random_territory


@pytest.fixture(params=["highs", pytest.param("cbc", marks=pytest.mark.slow)])
def solver(request):
    if request.param == "cbc" and not shutil.which("cbc"):
        unavailable("CBC is not installed")
    require_mip(request.param)
    return MipSolver(request.param)


def partition_case(seed):
    territory = random_territory(seed)
    goal, pool = fewest(territory.sweepers, [0]), all_segments(territory)
    members = np.array([[*s.units, *[-1] * (9 - len(s.units))] for s in pool])
    problem = SetPartition(9, members, goal.costs_of(pool), np.zeros(len(pool), int), [0])
    return territory, goal, pool, problem


@pytest.mark.parametrize("seed", range(5))
def test_the_partition_model_and_the_direct_one_find_the_best_partition(solver, seed):
    territory, goal, pool, problem = partition_case(seed)
    start = problem.singles().tolist()
    chosen = [pool[k] for k in choose_segments(problem, start, solver)]
    direct = best_partition(9, goal, pool, [pool[k] for k in start], 1000)
    assert sorted(unit for segment in chosen for unit in segment.units) == list(range(9))
    best = pytest.approx(min(map(goal.total, all_partitions(territory))), rel=1e-4)
    assert goal.total(chosen) == best
    assert goal.total(direct) == best


@pytest.mark.parametrize("seed", range(5))
def test_the_direct_relaxations_agree_with_the_relaxed_model(seed):
    _, goal, pool, problem = partition_case(seed)
    model = partition_model(problem)
    pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
    pyo.SolverFactory("highs").solve(model)
    master = Master(9, goal)
    master.add(pool)
    bound = pytest.approx(pyo.value(model.total_score))
    assert master.relax()[0] @ goal.costs_of(master.pool) == bound

    supported = Relaxation(problem, budget_for("quick")).support()
    master = Master(9, goal)
    master.add([pool[k] for k in supported])
    assert master.relax()[0] @ goal.costs_of(master.pool) == bound


@pytest.mark.parametrize("seconds", [None, 0])
def test_a_shortlist_holds_a_partition_even_with_no_time(seconds):
    problem = partition_case(1)[-1]
    listed, start = Relaxation(problem, budget_for("quick", seconds=seconds)).shortlist(4)
    assert sorted(block for s in start for block in problem.blocks_of(s)) == list(range(9))
    assert set(start) <= set(listed) < set(range(len(problem.scores)))


def test_only_the_standard_kind_may_pass_its_cap_and_pays_for_it(solver):
    members = np.array([[0, -1], [1, -1], [0, 1], [0, -1], [1, -1]])
    scores, kinds = np.array([1, 1.5, 5, 0, 0]), np.array([0, 0, 0, 1, 1])

    def chosen(caps, per_extra):
        problem = SetPartition(2, members, scores, kinds, caps, per_extra)
        return choose_segments(problem, [0, 1], solver)

    assert [chosen([1, 0], 2), chosen([1, 0], 3)] == [[0, 1], [2]]
    assert [chosen([0, 1], 9), chosen([0, 2], 9)] == [[0, 4], [3, 4]]


def suffices(walk, piles):
    """Pushes the cart round, emptying it at every pile."""
    if piles.isdisjoint(walk.ends):
        return False
    first, load = next(k for k, corner in enumerate(walk.corners) if corner in piles), 0
    for k in range(first - len(walk.corners), first):
        load = walk.loads[k] + (0 if walk.corners[k] in piles else load)
        if load > walk.cart:
            return False
    return True


@pytest.mark.parametrize("seed", range(8))
def test_the_pile_model_and_the_direct_cover_find_the_cheapest_corners(solver, seed):
    chance = Random(seed)
    corners = [chance.randrange(8) for _ in range(14)]
    loads = [chance.choice([0, 60, 100, 140]) for _ in corners]
    costs = {corner: chance.choice([1, 1, 3]) for corner in corners}
    ends = frozenset(corners[: chance.choice([1, 14])])
    walk = CartRound(corners, loads, chance.choice([200, 300, 2000]), costs, ends)
    sites = {corner: Site(cost, frozenset({corner})) for corner, cost in costs.items()}

    def cost(piles):
        return sum(costs[pile] for pile in piles)

    choices = (set(some) for size in range(9) for some in combinations(costs, size))
    best = min(cost(piles) for piles in choices if suffices(walk, piles))
    chosen = choose_corners(walk, solver)
    direct = cheapest_cover([Round(corners, loads, ends)], sites, walk.cart, sites, 1000)
    assert suffices(walk, chosen)
    assert cost(chosen) == cost(direct) == best


def test_a_written_model_is_solved_alike_from_its_file(tmp_path):
    problem = partition_case(2)[-1]
    chosen = choose_segments(problem, problem.singles().tolist(), MipSolver(folder=tmp_path), "a/b")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(tmp_path / "a_b.lp"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(problem.scores[chosen].sum())


def test_the_start_is_kept_when_time_is_up_or_the_answer_is_no_solution(monkeypatch):
    problem = partition_case(2)[-1]
    start = problem.singles().tolist()
    assert choose_segments(problem, start, MipSolver(deadline=0)) == start
    monkeypatch.setattr(MipSolver, "_run", lambda _, model, __: model.x[0].set_value(0))
    assert choose_segments(problem, start, MipSolver()) == start


def test_a_name_is_never_run_as_a_program(tmp_path, monkeypatch):
    program = tmp_path / "mine"
    program.write_text(f"#!/bin/sh\n: > {tmp_path}/ran\n")
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("mine", str(program), "asl:mine", "_mock_cbc", "HiGHS "):
        with pytest.raises(SolverError, match="knows no solver"):
            require_mip(name)
    assert not (tmp_path / "ran").exists()


def test_a_missing_or_unfit_solver_is_named_and_nothing_is_printed(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SolverError, match="baron is not installed"):
        require_mip("baron")
    with pytest.raises(SolverError, match=r"scipy\.fsolve"):
        require_mip("scipy.fsolve")
    assert capfd.readouterr() == ("", "")
