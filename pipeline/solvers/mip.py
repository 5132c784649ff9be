"""HiGHS, set up the same way for every model."""

from collections.abc import Sequence
from itertools import chain

import highspy
import numpy as np
from numpy.typing import ArrayLike


def new_model(lower: ArrayLike, upper: ArrayLike) -> highspy.Highs:
    """A silent model with these row bounds and no columns."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    low, high = np.asarray(lower, float), np.asarray(upper, float)
    nothing = np.array([], np.int32)
    model.addRows(len(low), low, high, 0, nothing, nothing, np.array([], float))
    return model


def add_columns(
    model: highspy.Highs, costs: ArrayLike, rows: Sequence[Sequence[int]], sign: float = 1
) -> None:
    """Non-negative variables, each with the coefficient `sign` in its rows."""
    count = len(rows)
    starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    model.addCols(
        count,
        np.asarray(costs, float),
        np.zeros(count),
        np.full(count, np.inf),
        int(starts[-1]),
        starts[:-1],
        np.fromiter(chain.from_iterable(rows), np.int32),
        np.full(starts[-1], float(sign)),
    )


def solve_integer(model: highspy.Highs, start: ArrayLike, nodes: int, gap: float = 0) -> list[int]:
    """Whole values for the variables, never worse than the feasible `start`.

    The search is bounded by nodes, since a time limit would make results depend on the machine.
    """
    values = np.asarray(start, float)
    columns = np.arange(len(values), dtype=np.int32)
    model.changeColsIntegrality(len(values), columns, np.ones(len(values), np.uint8))
    model.setOptionValue("mip_max_nodes", nodes)
    model.setOptionValue("mip_rel_gap", gap)
    model.setOptionValue("mip_allow_restart", False)
    model.setOptionValue("mip_pscost_minreliable", 0)
    for heuristic in ("feasibility_jump", "rins", "rens", "root_reduced_cost"):
        model.setOptionValue(f"mip_heuristic_run_{heuristic}", False)
    model.setSolution(len(values), columns, values)
    model.run()
    if model.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
        values = np.array(model.getSolution().col_value)
    return list(values.round().astype(int).tolist())
