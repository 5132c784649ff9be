"""Prize-collecting routing: who does which jobs, in what order, for the most prize."""

from pipeline.dispatch.prizes.hasten import hasten
from pipeline.dispatch.prizes.problem import Job, Visit, Worker
from pipeline.dispatch.prizes.search import collect_prizes

__all__ = ["Job", "Visit", "Worker", "collect_prizes", "hasten"]
