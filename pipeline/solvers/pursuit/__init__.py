"""Meeting targets that move: which to meet, in what order, and at which of their chances."""

from pipeline.solvers.pursuit.model import MOST_TARGETS, Goal, Pursuit, PursuitParams
from pipeline.solvers.pursuit.search import solve

__all__ = ["MOST_TARGETS", "Goal", "Pursuit", "PursuitParams", "solve"]
