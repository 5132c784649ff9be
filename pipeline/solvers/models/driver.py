"""Gives a Pyomo model to the solver that the settings name."""

import logging
import re
import time
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept

from pipeline.core.errors import SolverError

_NODE_LIMIT_OPTIONS = {"highs": "mip_max_nodes", "cbc": "maxNodes"}
_HIGHS_OPTIONS = {"mip_allow_restart": False, "mip_pscost_minreliable": 0}
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class MipSolver:
    """A solver, and how far it may search on each model."""

    name: str = "highs"
    nodes: int = 10_000
    """The limit for HiGHS and CBC, whose answers then do not depend on the machine."""
    seconds: float = 60
    """The limit for all others."""
    deadline: float | None = None
    folder: Path | None = None
    """Gets each model as an LP file that has its name."""

    def improve(self, model: pyo.ConcreteModel) -> None:
        """The variables, all integer, must hold a solution. They are left with one no worse."""
        if self.folder:
            path = self.folder / (re.sub(r"[^\w-]", "_", model.local_name) + ".lp")
            model.write(str(path), io_options={"symbolic_solver_labels": True})
        limits = [] if self.name in _NODE_LIMIT_OPTIONS else [self.seconds]
        limits += [] if self.deadline is None else [self.deadline - time.time()]
        if min(limits, default=1) <= 0:
            return
        variables = list(model.component_data_objects(pyo.Var))
        start, cost = [variable.value for variable in variables], _cost(model)
        self._run(model, min(limits, default=None))
        for variable in variables:
            variable.set_value(round(variable.value or 0))
        # A solver that meets its limit may hand back a relaxation, or ignore the start.
        if not _is_feasible(model) or _cost(model) > cost:
            for variable, value in zip(variables, start, strict=True):
                variable.set_value(value)

    def _run(self, model: pyo.ConcreteModel, seconds: float | None) -> None:
        solver = _installed(self.name)
        arguments: dict[str, Any] = {} if seconds is None else {"timelimit": max(1, round(seconds))}
        try:
            with _silence():
                if self.name in _NODE_LIMIT_OPTIONS:
                    solver.options[_NODE_LIMIT_OPTIONS[self.name]] = self.nodes
                if self.name == "highs":
                    solver.options.update(_HIGHS_OPTIONS)
                    solver.config.warmstart_discrete_vars = True
                elif solver.warm_start_capable():
                    arguments["warmstart"] = True
                results = solver.solve(model, load_solutions=False, **arguments)
                if len(results.solution):
                    results.solver.status = pyo.SolverStatus.ok  # Pyomo calls some limits errors.
                    model.solutions.load_from(results)
        except Exception as error:  # Each of Pyomo's interfaces raises its own kinds.
            detail = " ".join(str(error).split())[-200:] or type(error).__name__
            raise SolverError("solver.mip_failed", name=self.name, detail=detail) from error


@cache
def require_mip(name: str) -> None:
    """Raises SolverError unless that solver is installed and solves a tiny integer model."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(within=pyo.NonNegativeIntegers, bounds=(0, 9), initialize=9)
    model.cost = pyo.Objective(expr=model.x)
    model.enough = pyo.Constraint(expr=3 * model.x >= 4)
    MipSolver(name).improve(model)
    if model.x.value != 2:
        raise SolverError("solver.mip_not_integer", name=name)


def _installed(name: str) -> Any:
    # Pyomo runs any name that it has not registered as a program. Its own private names hold
    # mock solvers, and one that sends the model to a public server.
    if name.startswith("_") or name not in pyo.SolverFactory:
        raise SolverError("solver.mip_unknown", name=name)
    try:
        with _silence():
            solver = pyo.SolverFactory(name)
            if solver.available(exception_flag=False):
                return solver
    except Exception as error:
        raise SolverError("solver.mip_missing", name=name) from error
    raise SolverError("solver.mip_missing", name=name)


def _silence() -> AbstractContextManager[object]:
    """Pyomo logs to standard output, which is for results."""
    intercept: AbstractContextManager[object] = LoggingIntercept(None, "pyomo", logging.CRITICAL)
    return intercept


def _cost(model: pyo.ConcreteModel) -> float:
    return float(pyo.value(next(model.component_data_objects(pyo.Objective))))


def _is_feasible(model: pyo.ConcreteModel) -> bool:
    return all(row.slack() >= -_TOLERANCE for row in model.component_data_objects(pyo.Constraint))
