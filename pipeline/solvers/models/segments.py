"""The set partition: choose segments that hold each block once, under a cap on sweepers."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import pyomo.environ as pyo

from pipeline.solvers.models.driver import MipSolver
from pipeline.solvers.set_partition import SetPartition


def partition_model(problem: SetPartition, name: str = "partition") -> pyo.ConcreteModel:
    """x[s] is 1 where segment s is a beat. `extra` counts the sweepers beyond the cap."""
    holding, of_kind = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
    for segment, kind in enumerate(problem.kinds.tolist()):
        of_kind[kind].append(segment)
        for block in problem.blocks_of(segment):
            holding[block].append(segment)
    score, caps = problem.scores.tolist(), problem.caps

    model = pyo.ConcreteModel(name)
    model.blocks = pyo.Set(initialize=range(problem.blocks))
    model.segments = pyo.Set(initialize=range(len(score)))
    model.kinds = pyo.Set(initialize=sorted(of_kind))
    model.x = pyo.Var(model.segments, within=pyo.Binary, initialize=0)
    model.extra = pyo.Var(within=pyo.NonNegativeIntegers, initialize=0)

    model.total_score = pyo.Objective(
        expr=sum(score[s] * model.x[s] for s in model.segments) + problem.per_extra * model.extra
    )
    model.swept_once = pyo.Constraint(
        model.blocks, rule=lambda m, b: sum(m.x[s] for s in holding[b]) == 1
    )
    model.sweepers = pyo.Constraint(
        model.kinds,
        rule=lambda m, k: sum(m.x[s] for s in of_kind[k]) <= caps[k] + (0 if k else m.extra),
    )
    return model


def choose_segments(
    problem: SetPartition, start: Sequence[int], solver: MipSolver, name: str = "partition"
) -> list[int]:
    """The best segments found, which are no worse than the partition `start`."""
    model = partition_model(problem, name)
    for segment in start:
        model.x[segment] = 1
    model.extra = max(0, Counter(problem.kinds[list(start)].tolist())[0] - problem.caps[0])
    solver.improve(model)
    return [segment for segment in model.segments if model.x[segment].value]
