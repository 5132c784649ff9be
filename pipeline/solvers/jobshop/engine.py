"""The shop as a CP-SAT model. OR-Tools takes half a second to load, so import this late."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, replace

from ortools.sat.python import cp_model

from pipeline.solvers.jobshop.shop import Shop, Starts


@dataclass(frozen=True)
class Limit:
    amount: float
    is_on_the_clock: bool
    """If not, it is in the engine's own units of work, and one seed gives one result."""
    workers: int = 1
    seed: int = 0


@dataclass(frozen=True)
class Answer:
    starts: Starts | None
    is_proven: bool
    """That nothing is better, or with no `starts`, that nothing fits."""


def shortest(shop: Shop, hint: Starts, limit: Limit) -> Answer:
    """The least makespan. The hint respects the resources, and may break time limits."""
    every = [operation for job in shop.jobs for operation in job.operations]
    horizon = max(each.earliest for each in every) + sum(each.duration for each in every)
    horizon = shop.makespan(hint) if shop.keeps_limits(hint) else horizon
    model, starts = _model(shop, horizon, hint)
    makespan = model.new_int_var(0, horizon, "")
    for job, own in zip(shop.jobs, starts, strict=True):
        if own:
            model.add(makespan >= own[-1] + job.operations[-1].duration)
    model.add_hint(makespan, min(horizon, shop.makespan(hint)))
    model.minimize(makespan)
    # A linear relaxation tells little about a makespan, and slows every node.
    return _solve(model, starts, limit, linearization_level=0)


def with_least_waiting(shop: Shop, found: Starts, limit: Limit) -> Answer:
    """No longer than `found`. Of timetables that wait equally, the one that starts earliest."""
    horizon, answer = shop.makespan(found), Answer(found, is_proven=False)
    # The full search proves a small shop. On a large one, redoing part by part gets much further.
    for by_parts in (False, True):
        model, starts = _model(shop, horizon, answer.starts or found)
        busy = [own for own in starts if own]
        weight = horizon * len(busy) + 1
        model.minimize(sum(weight * (own[-1] - own[0]) + own[0] for own in busy))
        half = replace(limit, amount=limit.amount / 2)
        later = _solve(model, starts, half, interleave_search=by_parts, use_lns_only=by_parts)
        if (answer := later if later.starts else answer).is_proven:
            break
    return answer


def _model(
    shop: Shop, horizon: int, hint: Starts
) -> tuple[cp_model.CpModel, list[list[cp_model.IntVar]]]:
    model = cp_model.CpModel()
    holders: dict[Hashable, list[cp_model.IntervalVar]] = defaultdict(list)
    starts = []
    for job, hinted in zip(shop.jobs, hint, strict=True):
        own = [model.new_int_var(0, horizon, "") for _ in job.operations]
        for index, (operation, start) in enumerate(zip(job.operations, own, strict=True)):
            latest = horizon if operation.latest is None else operation.latest
            model.add(start >= operation.earliest)
            model.add(start <= min(latest, horizon - operation.duration))
            model.add_hint(start, min(hinted[index], horizon))
            if index:
                ready = own[index - 1] + job.operations[index - 1].duration
                model.add(start >= ready if operation.may_wait else start == ready)
            if operation.resources and operation.duration:
                interval = model.new_fixed_size_interval_var(start, operation.duration, "")
                for resource in operation.resources:
                    holders[resource].append(interval)
        if own and job.longest is not None:
            model.add(own[-1] + job.operations[-1].duration - own[0] <= job.longest)
        starts.append(own)
    for resource, intervals in holders.items():
        if shop.capacity(resource) == 1:
            model.add_no_overlap(intervals)
        else:
            model.add_cumulative(intervals, [1] * len(intervals), shop.capacity(resource))
    return model, starts


def _solve(
    model: cp_model.CpModel, starts: list[list[cp_model.IntVar]], limit: Limit, **options: int
) -> Answer:
    solver = cp_model.CpSolver()
    tuning = solver.parameters
    tuning.random_seed, tuning.catch_sigint_signal = limit.seed, False
    for name, value in options.items():
        setattr(tuning, name, value)
    if limit.is_on_the_clock:
        tuning.max_time_in_seconds, tuning.num_workers = limit.amount, limit.workers
        tuning.subsolvers.append("no_lp")
    else:
        tuning.max_deterministic_time, tuning.num_workers = limit.amount, 1
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(None, status == cp_model.INFEASIBLE)
    found = [[solver.value(start) for start in own] for own in starts]
    return Answer(found, status == cp_model.OPTIMAL)
