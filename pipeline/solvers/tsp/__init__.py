"""The asymmetric travelling salesman problem, with its back ends behind one function."""

from pipeline.solvers.tsp.params import TspParams
from pipeline.solvers.tsp.solve import require_backend, search_atsp, solve_atsp
from pipeline.solvers.tsp.tour import Tour

__all__ = ["Tour", "TspParams", "require_backend", "search_atsp", "solve_atsp"]
