"""Plans one district: the stages in order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

from pipeline.beats.allocation import Allocation, allocate
from pipeline.core.ids import natural_order
from pipeline.core.meanwhile import Report, meanwhile
from pipeline.core.progress import Progress
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.districts.district import District
from pipeline.machine.routes import MachineWork, sweep_by_machine
from pipeline.model.budget import Budget
from pipeline.model.plan import Kerb, Plan
from pipeline.model.shifts import shifts_due
from pipeline.model.summary import Summary, ZoneSummary
from pipeline.planning.fieldwork import Fieldwork, KeptFromPlan, work_out
from pipeline.planning.variants import best_variant
from pipeline.streets.town import Town


@dataclass(frozen=True)
class DistrictTask:
    """A district to plan, and what a re-plan keeps in it."""

    district: District
    kept: Allocation = field(default_factory=Allocation)
    precedent: KeptFromPlan = field(default_factory=KeptFromPlan)
    models: Path | None = None
    """A folder for the published method's models, as LP files."""


def plan_district(town: Town, commission: DistrictTask, budget: Budget, progress: Progress) -> Plan:
    """Part of a plan. Its summary has only what cannot be worked out from its contents."""
    district, settings = commission.district, commission.district.settings
    manual = sorted(kerb for unit in district.units for kerb in unit.kerbs)
    scope = DistrictContext(town, district.zone, district.prefix, settings, manual, district.shift)
    by_machine = partial(_by_machine, scope, district, budget)
    if district.units:
        with meanwhile(by_machine) as finish:
            progress("beats", 0.05)
            allocation, work = _by_hand(scope, commission, budget, progress)
            progress("machine", 0.85)
            machine = finish(lambda done: progress("machine", 0.85 + 0.15 * done))
    else:
        allocation, work = Allocation(), Fieldwork([], [], [], [], None)
        progress("machine", 0.05)
        machine = by_machine(lambda done: progress("machine", 0.05 + 0.95 * done))
    findings = ZoneSummary(
        name=district.zone,
        sweepers_needed=allocation.needed,
        split_saving=allocation.split_saving,
        staff_missing=allocation.missing,
        overtime_minutes=allocation.overtime_minutes,
        truck_order_gap=work.order_gap,
        district_pile_bounds={district.prefix: work.piles_bound},
        machine_bound_km=machine.bound_km,
        machines_bound=machine.machines_bound,
        machines_bound_by_day=machine.machines_bound_by_day,
        one_more_machine_km=machine.one_more_km,
    )
    notices = list(scope.access.notices) if district.units else []
    notices += [notice for notice in machine.notices if notice not in notices]
    return Plan(
        settings=town.settings,
        effort=budget.effort,
        seed=budget.seed,
        zones=(),
        kerbs=tuple(_kerbs(scope, district, allocation.beats, machine)),
        blocks=tuple(work.blocks),
        beats=tuple(sorted(work.beats, key=lambda beat: natural_order(beat.id))),
        sweepers=tuple(allocation.sweepers),
        piles=tuple(work.piles),
        routes=(*work.routes, *machine.routes),
        summary=Summary(zones=(findings,)),
        notices=tuple(notices),
    )


def _by_machine(
    scope: DistrictContext, district: District, budget: Budget, report: Report
) -> MachineWork:
    """Beside beats, machines have only the main roads, which need less search."""
    default, duties = district.settings.frequencies.default, scope.town.duties
    kerbs = {kerb: duties[kerb].frequency or default for kerb in district.machine_kerbs}
    if district.units:
        budget = replace(budget, fleet_iterations=budget.fleet_iterations // 3)
    return sweep_by_machine(scope, kerbs, budget.share(0.7), report)


def _by_hand(
    scope: DistrictContext, task: DistrictTask, budget: Budget, progress: Progress
) -> tuple[Allocation, Fieldwork]:
    taken = {unit for beat in task.kept.beats for unit in beat.units}
    free = [unit for unit in task.district.units if unit not in taken]
    if scope.settings.solver.method == "joint":
        return best_variant(scope, free, task.kept, task.precedent, budget, progress)
    from pipeline.published.stages import PublishedStages  # Only this method pays for Pyomo.

    stages = PublishedStages(scope, task.models)
    found = allocate(scope, free, budget.share(0.6), task.kept, stages.beats)
    share = budget.share(0.75)
    return found, work_out(
        scope, found.beats, task.precedent, share, progress, stages.piles, stages.trucks
    )


def _kerbs(
    scope: DistrictContext, district: District, beats: Sequence[Assignment], machine: MachineWork
) -> Iterator[Kerb]:
    """A kerb that several shifts sweep is listed by the first of them."""
    town, settings = scope.town, scope.settings
    ids = {unit: scope.block_id(unit) for beat in beats for unit in beat.units}
    blocks = {
        kerb: name
        for unit, name in ids.items()
        for kerb in unit.kerbs
        if scope.shift in (None, shifts_due(town.duties[kerb].timing, settings)[0])
    }
    for arc in sorted([*blocks, *district.machine_kerbs]):
        kerb = replace(
            town.kerb(arc),
            service="manual" if arc in blocks else "machine",
            zone=district.zone,
            block=blocks.get(arc),
            frequency=town.duties[arc].frequency or district.settings.frequencies.default,
        )
        yield kerb if arc in blocks else machine.describe(arc, kerb, town.settings.cycle.days)
    for arc in district.other_kerbs:
        kerb = town.kerb(arc)
        reason = kerb.reason or "outside_zones"
        yield replace(kerb, zone=district.zone, service="none", reason=reason, frequency=None)
