"""Works out a plan's rotas, summary and warnings from its contents."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pipeline.beats.rota import rota_of
from pipeline.beats.unavoidable import fewest_beats_for
from pipeline.core.ids import prefix_of
from pipeline.core.units import to_hours, to_km
from pipeline.machine.figures import added_by_day, busiest_day, town_figures, zone_figures
from pipeline.model.calendar import Days
from pipeline.model.plan import Plan, Route
from pipeline.model.settings import Settings
from pipeline.model.summary import Figures, Summary, ZoneSummary
from pipeline.streets.town import Town
from pipeline.summary.comparison import costs_and_common_practice
from pipeline.summary.remarks import is_about_result, result_remarks


def with_figures(town: Town, plan: Plan) -> Plan:
    """What only the search knows, such as missing staff, is taken from `plan.summary.zones`."""
    days: dict[str, list[tuple[str, Days]]] = defaultdict(list)
    for beat in plan.beats:
        days[beat.sweeper].append((beat.id, beat.days))
    sweepers = tuple(
        replace(s, rota=rota_of(days[s.id], plan.calendar)) for s in plan.sweepers if s.id in days
    )
    plan = replace(plan, sweepers=sweepers)
    findings: dict[str, list[ZoneSummary]] = defaultdict(list)
    for found in plan.summary.zones:
        findings[found.name].append(found)
    zones = [_zone_summary(town, _only(plan, name), own) for name, own in findings.items()]
    plan = replace(plan, summary=_total(town, plan, zones))
    kept = [notice for notice in plan.notices if not is_about_result(notice)]
    notices = (*kept, *result_remarks(town, plan))
    return replace(plan, notices=tuple(n.in_units(plan.settings.display.units) for n in notices))


def _only(plan: Plan, zone: str) -> Plan:
    return replace(
        plan,
        settings=plan.settings.for_zone(zone),
        kerbs=tuple(kerb for kerb in plan.kerbs if kerb.zone == zone),
        blocks=tuple(block for block in plan.blocks if block.zone == zone),
        beats=tuple(beat for beat in plan.beats if beat.zone == zone),
        sweepers=tuple(sweeper for sweeper in plan.sweepers if sweeper.zone == zone),
        piles=tuple(pile for pile in plan.piles if pile.zone == zone),
        routes=tuple(route for route in plan.routes if route.zone == zone),
    )


def _zone_summary(town: Town, plan: Plan, findings: Sequence[ZoneSummary]) -> ZoneSummary:
    settings, sweepers = plan.settings, plan.settings.sweepers
    km: dict[str, float] = defaultdict(float)
    for kerb in plan.kerbs:
        km[kerb.service] += to_km(kerb.metres)
    faces = {town.face_of.get(town.arc_of_kerb[k.id]) for k in plan.kerbs if k.service == "machine"}
    trucks, truck_km, truck_hours = _fleet(
        [r for r in plan.routes if r.vehicle == "truck"], settings
    )
    needed = min(len(plan.sweepers), sum(found.sweepers_needed for found in findings))
    overtimes = [found.overtime_minutes for found in findings if found.staff_missing]
    gaps = [found.truck_order_gap for found in findings if found.truck_order_gap is not None]
    if any(f.truck_order_gap is None and any(f.district_pile_bounds.values()) for f in findings):
        gaps = []  # One district's order has no bound, so the zone's has none.
    districts = {prefix_of(beat.id) for beat in plan.beats}
    bounds = {k: v for f in findings for k, v in f.district_pile_bounds.items() if k in districts}
    summary = ZoneSummary(
        name=findings[0].name,
        blocks=sum(block.closed for block in plan.blocks),
        runs=sum(not block.closed for block in plan.blocks),
        medians=sum(face is not None and town.face_kinds[face] == "median" for face in faces),
        manual_km=km["manual"],
        machine_km=km["machine"],
        none_km=km["none"],
        walked_km=to_km(sum(s.metres for b in plan.beats for s in b.steps if s.action == "walk")),
        beats=len(plan.beats),
        short_beats=sum(beat.minutes < sweepers.min_minutes for beat in plan.beats),
        beats_floor=math.ceil(sum(b.minutes for b in plan.blocks) / sweepers.max_minutes - 1e-4),
        beats_bound=fewest_beats_for(town, plan),
        split_saving=sum(found.split_saving for found in findings),
        sweepers=len(plan.sweepers),
        sweepers_needed=needed,
        staff_with_reserve=math.ceil(needed / (1 - settings.staff.absence) - 1e-9),
        staff_today=settings.staff.today,
        piles=len(plan.piles),
        piles_bound=sum(bounds.values()),
        district_pile_bounds=bounds,
        stranded_piles=sum(pile.stranded for pile in plan.piles),
        trucks=trucks,
        truck_km=truck_km,
        truck_hours=truck_hours,
        **zone_figures(plan, findings),
        machines_bound_by_day=added_by_day(found.machines_bound_by_day for found in findings),
        staff_missing=sum(found.staff_missing for found in findings),
        overtime_minutes=None if None in overtimes else max(filter(None, overtimes), default=None),
        truck_order_gap=round(max(gaps), 4) if gaps else None,
    )
    figures = summary.model_dump() | costs_and_common_practice(town, plan, summary)
    return ZoneSummary.model_validate(
        {k: round(v, 2) if k in Figures.model_fields and v else v for k, v in figures.items()}
    )


def _fleet(routes: Sequence[Route], settings: Settings) -> tuple[int, float, float]:
    """Vehicles on the busiest day, and the mean day's kilometres and hours."""
    crews = [{route.crew for route in routes if day in route.days} for day in settings.cycle.days]
    km = hours = 0.0
    for route in routes:
        share = len(route.days) / len(settings.cycle.days)
        tipping = settings.trucks.minutes_at_tip * bool(route.stops)
        km += to_km(route.metres) * share
        hours += to_hours(route.end_minute - route.start_minute + tipping) * share
    return max(map(len, crews)), km, hours


def _total(town: Town, plan: Plan, zones: Sequence[ZoneSummary]) -> Summary:
    known = {
        name: [v for z in zones if (v := getattr(z, name)) is not None]
        for name in Figures.model_fields
    }
    sums = {name: round(sum(values), 2) for name, values in known.items() if values}
    sums |= busiest_day(plan, (zone.machines_bound_by_day for zone in zones))
    minutes = [beat.minutes for beat in plan.beats]
    return Summary(
        **sums,
        **town_figures(town, plan, sums),
        beats_gap=round(sums["beats"] / sums["beats_bound"] - 1, 4) if sums["beats_bound"] else 0,
        piles_gap=round(sums["piles"] / sums["piles_bound"] - 1, 4) if sums["piles_bound"] else 0,
        shortest_minutes=min(minutes, default=0),
        longest_minutes=max(minutes, default=0),
        currency=plan.settings.costs.currency,
        zones=tuple(zones),
        timetable=plan.summary.timetable,
    )
