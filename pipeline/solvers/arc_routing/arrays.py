"""A problem and a solution as the kernels see them.

*Gap* `p` of a shift leads up to its job `p`, and the last gap leads home. A gap holds at most one
stop. Travel into a way includes its work, so windows apply to the moment when a job ends.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.arc_routing.problem import ArcProblem
from pipeline.solvers.nearest import between_groups, least_columns

_NEIGHBOURS = 64
_STOPS_TRIED = 4


class Data(NamedTuple):
    costs: Floats
    minutes: Floats
    work: Floats
    first_ways: Ints
    job_of: Ints
    clears: Ints
    """For each way, the loads that it clears."""
    near_stops: Ints
    """By way and loads to clear: the handiest stops, then zeros."""
    neighbours: Ints
    """For each job: itself, then the nearest others."""
    loads: Floats
    capacity: Floats
    windows: Floats
    points: Floats
    worth: Floats
    partners: Ints
    closing: int
    """The loads to clear on the way home."""
    longest: float
    break_minutes: float
    spread_cost: float
    parting_cost: float
    timed: bool


class Fleet(NamedTuple):
    """One row for each shift that there may be."""

    ways: Ints
    """Its jobs' ways, then its depot."""
    stops: Ints
    """In each gap, or 0."""
    sizes: Ints
    shift_of: Ints
    """For each job; negative while it is in no shift."""
    position_of: Ints
    costs: Floats
    """Infinite for a shift that breaks a limit."""
    lengths: Floats
    """Minutes, without the break."""
    spare: Floats
    """Of each load, if the stops could be moved freely."""
    middles: Floats
    gap_minutes: Floats
    heads: Floats
    """The span from the depot to the start of each gap, as `evaluation.Span` gives it."""
    tails: Floats
    """The span from the end of each gap to the depot."""
    clocks: Floats
    """The whole shift's span, with its break."""
    breaks: Ints
    """The job before which the driver rests, or -1."""
    scratch: Floats
    trail: Ints
    """With `scratch`: room for dynamic programmes."""


def data_of(problem: ArcProblem, *, is_searched: bool = True) -> tuple[Data, float]:
    """Also returns the usual cost between neighbouring jobs. Only a search needs those."""
    jobs, firsts = problem.jobs, np.asarray(problem.first_ways, np.int64)
    job_of = np.r_[np.full(firsts[0], -1), np.repeat(np.arange(jobs), np.diff(firsts))]
    clears = np.zeros(len(job_of), np.int64)
    clears[problem.depots : firsts[0]] = problem.stops
    neighbours, usual = np.arange(jobs, dtype=np.int64).reshape(-1, 1), 0.0
    if is_searched:
        neighbours, usual = _neighbours(problem.costs, firsts)
    windows = np.tile([0, math.inf], (jobs, 1))
    if problem.windows is not None:
        windows = problem.windows.astype(float)
        windows[:, 0] += np.maximum.reduceat(problem.work, firsts[:-1])
    data = Data(
        costs=_table(problem.costs + problem.work),
        minutes=_table(problem.minutes + problem.work),
        work=_table(problem.work),
        first_ways=firsts,
        job_of=job_of,
        clears=clears,
        near_stops=_near_stops(problem, clears),
        neighbours=neighbours,
        loads=_table(problem.loads),
        capacity=np.array(problem.capacity, float),
        windows=_table(windows),
        points=_table(np.zeros((jobs, 2)) if problem.points is None else problem.points),
        worth=_table(np.ones(jobs) if problem.worth is None else problem.worth),
        partners=np.array(range(jobs) if problem.partners is None else problem.partners, np.int64),
        closing=int(problem.ends_empty),
        longest=float(problem.longest),
        break_minutes=float(problem.break_minutes),
        spread_cost=float(problem.spread_cost),
        parting_cost=float(problem.parting_cost),
        timed=problem.windows is not None,
    )
    return data, usual or 1


def _neighbours(costs: Floats, firsts: Ints) -> tuple[Ints, float]:
    between = between_groups(costs, firsts)
    between = np.minimum(between, between.T)
    np.fill_diagonal(between, -1)
    neighbours = least_columns(between, _NEIGHBOURS)
    near = np.take_along_axis(between, neighbours[:, 1:20], axis=1)
    return neighbours, float(near.sum() / max(near.size, 1))


def empty_fleet(data: Data, shifts: int) -> Fleet:
    jobs = len(data.loads)
    gaps = (shifts, jobs + 2)
    spans = (*gaps, 3) if data.timed else (0, 0, 3)
    return Fleet(
        ways=np.zeros(gaps, np.int64),
        stops=np.zeros(gaps, np.int64),
        sizes=np.zeros(shifts, np.int64),
        shift_of=np.full(jobs, -1),
        position_of=np.zeros(jobs, np.int64),
        costs=np.zeros(shifts),
        lengths=np.zeros(shifts),
        spare=np.zeros((shifts, 2)),
        middles=np.zeros((shifts, 2)),
        gap_minutes=np.zeros(gaps),
        heads=np.zeros(spans),
        tails=np.zeros(spans),
        clocks=np.zeros((shifts, 3)),
        breaks=np.full(shifts, -1),
        scratch=np.zeros((2, len(data.job_of) + 2)),
        trail=np.zeros((3, len(data.job_of) + 2), np.int64),
    )


def _table(values: Floats) -> NDArray[np.float64]:
    return np.require(values, float, ["C", "W"])


def _near_stops(problem: ArcProblem, clears: Ints) -> Ints:
    near = np.zeros((len(clears), 4, _STOPS_TRIED), np.int64)
    for wanted in (1, 2, 3):
        if len(stops := np.flatnonzero(clears & wanted == wanted)):
            detours = problem.costs[:, stops] + problem.costs[stops].T + problem.work[stops]
            best = stops[least_columns(detours, _STOPS_TRIED)]
            near[:, wanted, : best.shape[1]] = best
    return near
