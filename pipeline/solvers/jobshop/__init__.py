"""Job shops: when each job may use each resource that it shares with others."""

from collections.abc import Hashable, Sequence

from pipeline.solvers.jobshop.queueing import first_come_first_served
from pipeline.solvers.jobshop.search import Timetable, TimetableParams, search_timetable
from pipeline.solvers.jobshop.shop import Job, Operation, Shop, Starts

__all__ = [
    "Job", "Operation", "Shop", "Starts", "Timetable", "TimetableParams",
    "first_come_first_served", "schedule", "search_timetable",
]  # fmt: skip


def schedule(jobs: Sequence[Sequence[tuple[Hashable, int]]], seconds: float = 30) -> Starts:
    """Each job's start times, with the least makespan that is found in that time.

    A job is a list of `(resource, duration)`, in whole units. A resource serves one at a time.
    """
    if any(duration < 0 or duration != int(duration) for job in jobs for _, duration in job):
        raise ValueError("Durations must be whole numbers from 0. Count them in a smaller unit.")
    shop = Shop(
        [Job([Operation(int(time), (resource,)) for resource, time in job]) for job in jobs]
    )
    found = search_timetable(shop, TimetableParams(seconds=seconds, least_waiting=False)).result
    assert found.starts is not None, "with no time limits, any order fits"
    return found.starts
