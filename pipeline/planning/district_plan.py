"""Plans one district: the stages in order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from pipeline.beats.allocation import Allocation, allocate
from pipeline.core.ids import natural_order
from pipeline.core.progress import Progress
from pipeline.districts.assignment import Assignment
from pipeline.districts.context import DistrictContext
from pipeline.districts.district import District
from pipeline.machine.routes import sweep_by_machine
from pipeline.model.budget import Budget
from pipeline.model.plan import Kerb, Plan
from pipeline.model.summary import Summary, ZoneSummary
from pipeline.planning.fieldwork import KeptFromPlan, work_out
from pipeline.streets.town import Town


@dataclass(frozen=True)
class DistrictTask:
    """A district to plan, and what a re-plan keeps in it."""

    district: District
    kept: Allocation = field(default_factory=Allocation)
    precedent: KeptFromPlan = field(default_factory=KeptFromPlan)


def plan_district(town: Town, commission: DistrictTask, budget: Budget, progress: Progress) -> Plan:
    """Part of a plan. Its summary has only what cannot be worked out from its contents."""
    district, settings = commission.district, commission.district.settings
    manual = sorted(kerb for unit in district.units for kerb in unit.kerbs)
    scope = DistrictContext(town, district.zone, district.prefix, settings, manual)
    progress("beats", 0.05)
    taken = {unit for beat in commission.kept.beats for unit in beat.units}
    free = [unit for unit in district.units if unit not in taken]
    allocation = allocate(scope, free, budget.share(0.4), commission.kept)
    work = work_out(scope, allocation.beats, commission.precedent, budget.share(0.75), progress)
    progress("machine", 0.85)
    default = settings.frequencies.default
    by_machine = {kerb: town.duties[kerb].frequency or default for kerb in district.machine_kerbs}
    hasty = replace(budget.share(0.7), fleet_iterations=budget.fleet_iterations // 3)
    machine = sweep_by_machine(scope, by_machine, hasty)
    findings = ZoneSummary(
        name=district.zone,
        sweepers_needed=allocation.needed,
        staff_missing=allocation.missing,
        overtime_minutes=allocation.overtime_minutes,
        truck_order_gap=work.order_gap,
        district_pile_bounds={district.prefix: work.piles_bound},
    )
    return Plan(
        settings=town.settings,
        effort=budget.effort,
        seed=budget.seed,
        zones=(),
        kerbs=tuple(_kerbs(town, district, allocation.beats, machine.unreachable)),
        blocks=tuple(work.blocks),
        beats=tuple(sorted(work.beats, key=lambda beat: natural_order(beat.id))),
        sweepers=tuple(allocation.sweepers),
        piles=tuple(work.piles),
        routes=(*work.routes, *machine.routes),
        summary=Summary(zones=(findings,)),
        notices=tuple(scope.access.notices),
    )


def _kerbs(
    town: Town, district: District, beats: Sequence[Assignment], unreachable: frozenset[int]
) -> Iterator[Kerb]:
    blocks = {kerb: unit.id(town) for beat in beats for unit in beat.units for kerb in unit.kerbs}
    for arc in sorted([*blocks, *district.machine_kerbs]):
        yield replace(
            town.kerb(arc),
            zone=district.zone,
            block=blocks.get(arc),
            frequency=town.duties[arc].frequency or district.settings.frequencies.default,
            reason="unreachable" if arc in unreachable else None,
        )
    for arc in district.other_kerbs:
        kerb = town.kerb(arc)
        reason = kerb.reason or "outside_zones"
        yield replace(kerb, zone=district.zone, service="none", reason=reason, frequency=None)
