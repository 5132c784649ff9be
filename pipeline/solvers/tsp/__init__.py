"""The asymmetric travelling salesman problem, with its back ends behind one function."""

from pipeline.solvers.tsp.solve import require_backend, solve_atsp
from pipeline.solvers.tsp.tour import Tour

__all__ = ["Tour", "require_backend", "solve_atsp"]
