"""Capacitated arc routing, with turn costs, stops to unload, time windows and a fixed fleet."""

from pipeline.solvers.arc_routing.problem import DEPOT, ArcParams, ArcProblem, Shift
from pipeline.solvers.arc_routing.search import solve
from pipeline.solvers.arc_routing.tours import fill_shift

__all__ = ["DEPOT", "ArcParams", "ArcProblem", "Shift", "fill_shift", "solve"]
