"""Jobs that make a plan: whole, or as parts that several workers share and one then merges.

A job's `share` is the part of its plan's progress that it stands for.
"""

from functools import partial
from itertools import pairwise

from sqlalchemy import select

from app.jobs import work
from app.jobs.kind import Attempt, JobKind, Work
from app.jobs.ledger import add_job
from app.models import Job, PlanRow
from app.models.base import stored_notice
from app.models.maps import copy_map_file
from app.packing import PackedPlan
from pipeline.core.errors import InputError

_MERGE_SHARE = 0.05


def _input(attempt: Attempt[PlanRow]) -> work.PlanInput:
    row = attempt.subject
    map_path = copy_map_file(attempt.session, row.map_id, attempt.folder)
    return work.PlanInput(map_path, row.request, tuple(map(stored_notice, row.notices)))


def _parts_of(attempt: Attempt[PlanRow]) -> list[Job]:
    parts = select(Job).where(Job.subject_id == attempt.subject.id, Job.kind == PLAN_PART.name)
    return sorted(attempt.session.scalars(parts), key=lambda job: job.arguments["indexes"])


def _store(attempt: Attempt[PlanRow], packed: PackedPlan) -> None:
    attempt.subject.store(packed)


def _prepare_plan(attempt: Attempt[PlanRow]) -> Work[PackedPlan | int]:
    given = _input(attempt)
    # Parts may wait in the queue, so only a single job can keep to a time limit.
    is_timed = given.request.settings.solver.time_limit_seconds is not None
    may_split = attempt.config.most_jobs_per_plan > 1 and not is_timed
    return partial(work.plan_or_count_parts, given, may_split)


def _store_or_split(attempt: Attempt[PlanRow], outcome: PackedPlan | int) -> None:
    if isinstance(outcome, PackedPlan):
        attempt.subject.store(outcome)
        return
    attempt.job.done = 0  # Counting the parts is no progress worth showing.
    jobs = min(outcome, attempt.config.most_jobs_per_plan)
    for first, beyond in pairwise(outcome * job // jobs for job in range(jobs + 1)):
        share = (1 - _MERGE_SHARE) * (beyond - first) / outcome
        indexes = list(range(first, beyond))
        add_job(attempt.session, PLAN_PART, attempt.subject, indexes=indexes, share=share)


def _prepare_part(attempt: Attempt[PlanRow]) -> Work[bytes]:
    return partial(work.plan_parts, _input(attempt), attempt.job.arguments["indexes"])


def _keep_part(attempt: Attempt[PlanRow], result: bytes) -> None:
    attempt.job.result = result
    if all(part.state == "done" for part in _parts_of(attempt)):
        add_job(attempt.session, MERGE_PLAN, attempt.subject, share=_MERGE_SHARE)


def _prepare_merge(attempt: Attempt[PlanRow]) -> Work[PackedPlan]:
    results = [part.result for part in _parts_of(attempt) if part.result is not None]
    return partial(work.merge_plan, _input(attempt), results)


def _prepare_replan(attempt: Attempt[PlanRow]) -> Work[PackedPlan]:
    previous = attempt.session.scalar(
        select(PlanRow.result).where(PlanRow.id == attempt.subject.parent_id)
    )
    if previous is None:
        raise InputError("job.parent_deleted")
    return partial(work.replan_from, _input(attempt), previous, attempt.job.arguments["keep"])


PLAN = JobKind("plan", PlanRow, _prepare_plan, _store_or_split)
PLAN_PART = JobKind("plan_part", PlanRow, _prepare_part, _keep_part)
MERGE_PLAN = JobKind("merge_plan", PlanRow, _prepare_merge, _store)
REPLAN = JobKind("replan", PlanRow, _prepare_replan, _store)
