"""The set-partition model: choose segments that hold each unit exactly once."""

from collections.abc import Sequence

import highspy
import numpy as np

from pipeline.beats.goal import Goal
from pipeline.beats.problem import Segment
from pipeline.core.arrays import Floats
from pipeline.solvers.mip import add_columns, new_model, solve_integer


class Master:
    """The linear relaxation over a growing pool. It has a row per unit, then one per kind."""

    def __init__(self, units: int, goal: Goal) -> None:
        self._units, self._goal = units, goal
        self._model = _empty_model(units, goal)
        self._model.setOptionValue("presolve", "off")
        self._first = self._model.getNumCol()
        self._known: set[tuple[tuple[int, ...], int]] = set()
        self.pool: list[Segment] = []

    def add(self, segments: Sequence[Segment]) -> int:
        new = list({s[:2]: s for s in segments if s[:2] not in self._known}.values())
        self._known.update(segment[:2] for segment in new)
        self.pool += new
        _add_segments(self._model, self._units, self._goal, new)
        return len(new)

    def relax(self) -> tuple[Floats, Floats, Floats]:
        """How much of each segment is used, its reduced cost, and each row's dual value."""
        self._model.run()
        solution = self._model.getSolution()
        return (
            np.array(solution.col_value)[self._first :],
            np.array(solution.col_dual)[self._first :],
            np.array(solution.row_dual),
        )


def best_partition(
    units: int, goal: Goal, pool: Sequence[Segment], start: Sequence[Segment], nodes: int
) -> list[Segment]:
    """The best choice found among `pool` and `start`, which is a partition already."""
    segments = list(dict.fromkeys([*start, *pool]))
    model = _empty_model(units, goal)
    _add_segments(model, units, goal, segments)
    slack = goal.deviations(start)
    values = solve_integer(
        model, slack + [1] * len(start) + [0] * (len(segments) - len(start)), nodes
    )
    return [s for s, used in zip(segments, values[len(slack) :], strict=True) if used]


def _empty_model(units: int, goal: Goal) -> highspy.Highs:
    sides = [1] * units + list(goal.quotas)
    model = new_model(sides, sides)
    add_columns(model, [goal.per_extra_beat], [[units]], sign=-1)
    kinds = range(len(goal.quotas))
    add_columns(model, [goal.per_missing_beat for _ in kinds], [[units + kind] for kind in kinds])
    return model


def _add_segments(model: highspy.Highs, units: int, goal: Goal, new: Sequence[Segment]) -> None:
    if new:
        add_columns(model, goal.costs_of(new), [(*s.units, units + s.kind) for s in new])
