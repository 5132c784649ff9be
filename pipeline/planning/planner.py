"""Makes a checked plan from a town and a request.

A plan has one part for each zone, or for each district of a large zone. Parts can be made in any
order and on different machines, and `merge_parts` then gives the same plan as `make_plan`.
"""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from pipeline.check import check_plan
from pipeline.core import parallel
from pipeline.core.progress import Progress, Stage, silent
from pipeline.districts.district import DISTRICT_METRES, District
from pipeline.model.budget import Budget, budget_for
from pipeline.model.plan import Plan, Zone
from pipeline.model.request import PlanRequest
from pipeline.model.summary import Summary
from pipeline.planning.district_plan import DistrictTask, plan_district
from pipeline.planning.latin_names import latin_names
from pipeline.planning.layout import lay_out
from pipeline.planning.zoning import propose_zones
from pipeline.routing.access import dead_end_depths
from pipeline.solvers.tsp import require_backend
from pipeline.streets.town import Town
from pipeline.summary.figures import with_figures
from pipeline.summary.remarks import map_remarks
from pipeline.timetable import timetabled

_UNITS_WORTH_WORKERS = 400
_SEARCHING_SHARE = 0.9
"""Of a time limit. The rest is for checking and writing."""


@dataclass(frozen=True)
class Layout:
    zones: tuple[Zone, ...]
    districts: Sequence[District]


def make_plan(
    town: Town, request: PlanRequest, progress: Progress = silent, models: Path | None = None
) -> Plan:
    """Raises InputError for a request that cannot be met, and CheckError for a faulty plan.

    The published method saves its integer models as LP files in the existing folder `models`.
    """
    town, budget = town.under(request.settings), budget_of(request)
    progress("streets", 0.02)
    # A large town's workers start now, so that they are ready when it has been laid out.
    count = parallel.workers_for(_districts_expected(town, request))
    with ExitStack() as stack:
        team = None
        if count > 1:
            team = stack.enter_context(parallel.started(town, _plan_in_worker, count, _get_ready))
        tasks = [DistrictTask(own, models=models) for own in layout_of(town, request).districts]
        parts = list(_parts(town, tasks, budget, progress, team))
    progress("check", 0.95)
    return merge_parts(town, request, parts)


def count_parts(town: Town, request: PlanRequest) -> int:
    return len(layout_of(town.under(request.settings), request).districts)


def plan_part(town: Town, request: PlanRequest, index: int, progress: Progress = silent) -> Plan:
    town, budget = town.under(request.settings), budget_of(request)
    return plan_district(
        town, DistrictTask(layout_of(town, request).districts[index]), budget, progress
    )


def merge_parts(town: Town, request: PlanRequest, parts: Sequence[Plan]) -> Plan:
    town = town.under(request.settings)
    zones = layout_of(town, request).zones
    merged = Plan(
        settings=request.settings,
        effort=request.effort,
        seed=request.seed,
        zones=zones,
        kerbs=tuple(kerb for part in parts for kerb in part.kerbs),
        blocks=tuple(block for part in parts for block in part.blocks),
        beats=tuple(beat for part in parts for beat in part.beats),
        sweepers=tuple(sweeper for part in parts for sweeper in part.sweepers),
        piles=tuple(pile for part in parts for pile in part.piles),
        routes=tuple(route for part in parts for route in part.routes),
        summary=Summary(zones=tuple(zone for part in parts for zone in part.summary.zones)),
        notices=(
            *map_remarks(town, request.settings, zones),
            *(n for p in parts for n in p.notices),
        ),
        latin_names=latin_names(town.network),
    )
    plan = with_figures(town, timetabled(town, merged))
    check_plan(town, plan)
    return plan


def budget_of(request: PlanRequest) -> Budget:
    solver = request.settings.solver
    require_backend(solver.tsp)
    if solver.method == "published":
        from pipeline.solvers.models.driver import require_mip  # Only this method pays for Pyomo.

        require_mip(solver.mip)
    seconds = solver.time_limit_seconds and solver.time_limit_seconds * _SEARCHING_SHARE
    return budget_for(request.effort, request.seed, seconds)


def layout_of(town: Town, request: PlanRequest) -> Layout:
    def lay() -> Layout:
        zones, wanted = request.zones, request.settings.zoning.propose
        if wanted and not zones:
            zones = propose_zones(town, wanted)
        return Layout(zones, lay_out(town, zones, request.settings))

    return town.remember(("layout", request.zones), lay)


def carry_out(
    town: Town,
    request: PlanRequest,
    commissions: Sequence[DistrictTask],
    budget: Budget,
    progress: Progress,
) -> Plan:
    parts = list(_parts(town, commissions, budget, progress))
    progress("check", 0.95)
    return merge_parts(town, request, parts)


def _districts_expected(town: Town, request: PlanRequest) -> int:
    """Zones may cover little of the map, so with them nothing is expected."""
    if request.zones:
        return 0
    by_hand = (arc for arc, duty in enumerate(town.duties) if duty.service == "manual")
    return int(town.network.length(by_hand) // DISTRICT_METRES)


def _get_ready(town: Town) -> None:
    dead_end_depths(town, town.driving(town.settings.trucks))
    _ = town.walking, town.face_of, town.piece_of


def _parts(
    town: Town,
    commissions: Sequence[DistrictTask],
    budget: Budget,
    progress: Progress,
    team: parallel.Team[Town] | None = None,
) -> Iterator[Plan]:
    count, workers = len(commissions), parallel.workers_for(len(commissions))
    if workers > 1 and sum(len(c.district.units) for c in commissions) > _UNITS_WORTH_WORKERS:
        seconds = budget.deadline and (budget.deadline - time.time()) / -(-count // workers)
        tasks = [(commission, budget, seconds) for commission in commissions]
        progress("beats", 0.05)
        run = team.run if team else partial(parallel.run_reporting, town)
        yield from run(
            _plan_in_worker, tasks, lambda stage, done: progress(stage, 0.05 + 0.9 * done)
        )
        return
    for index, commission in enumerate(commissions):

        def report(stage: Stage, done: float, index: int = index) -> None:
            progress(stage, 0.03 + 0.92 * (index + done) / count)

        yield plan_district(town, commission, budget.share(1 / (count - index)), report)


def _plan_in_worker(
    town: Town, task: tuple[DistrictTask, Budget, float | None], progress: Progress
) -> Plan:
    commission, budget, seconds = task
    if budget.deadline is not None and seconds is not None:
        budget = replace(budget, deadline=min(budget.deadline, time.time() + seconds))
    return plan_district(town, commission, budget, progress)
