"""Targets that move along one line, met in a given order, as two linear programs.

The model is that of Urbán Rivero, López Bracho and Zaragoza Martínez. Visits take time here too.
"""

from typing import NamedTuple

import pyomo.environ as pyo


class Target(NamedTuple):
    place: float
    speed: float
    appears: float
    leaves: float


def best_on_a_line(start, minute, targets, speed, visit_minutes, goal):
    """The earliest finish or the least distance, or None where this order cannot be kept."""
    model, numbers = pyo.ConcreteModel(), range(len(targets))
    model.time = pyo.Var(numbers, bounds=lambda _, k: (targets[k].appears, targets[k].leaves))
    model.leg = pyo.Var(numbers, domain=pyo.NonNegativeReals)
    model.rules = pyo.ConstraintList()
    here, ready = start, minute
    for k, target in enumerate(targets):
        there = target.place + target.speed * (model.time[k] - target.appears)
        model.rules.add(model.leg[k] >= there - here)
        model.rules.add(model.leg[k] >= here - there)
        model.rules.add(model.leg[k] <= speed * (model.time[k] - ready))
        here, ready = there, model.time[k] + visit_minutes
    model.cost = pyo.Objective(expr=ready if goal == "finish" else sum(model.leg.values()))
    result = pyo.SolverFactory("highs").solve(model, load_solutions=False)
    if not pyo.check_optimal_termination(result):
        return None
    model.solutions.load_from(result)
    return pyo.value(model.cost)
