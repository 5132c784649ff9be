"""Prize-collecting routing: who does which jobs, in what order, for the most prize."""

from pipeline.solvers.prizes.hasten import hasten
from pipeline.solvers.prizes.params import PrizeParams
from pipeline.solvers.prizes.problem import Job, Visit, Worker
from pipeline.solvers.prizes.search import collect_prizes, search_prizes

__all__ = ["Job", "PrizeParams", "Visit", "Worker", "collect_prizes", "hasten", "search_prizes"]
