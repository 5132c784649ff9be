"""One day's machine work, with that of broken machines shared among the others."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from pipeline.check.driving import illegal_arc
from pipeline.check.tracing import trace
from pipeline.core.messages import Notice
from pipeline.core.units import MINUTES_PER_DAY, to_km
from pipeline.machine.figures import minutes_worked
from pipeline.machine.garage import Garage
from pipeline.machine.jobs import Job, points_of, window_of
from pipeline.machine.refitting import (
    Errand,
    errands_in,
    errands_of,
    garage_of,
    jobs_for,
    refit,
    with_shift,
)
from pipeline.machine.shifts import JOBS_PER_SEARCH
from pipeline.machine.trips import routes_of
from pipeline.model.plan import Kerb, Plan, Route
from pipeline.model.settings import Settings
from pipeline.streets.town import Town

_MOST_HELPERS = 12
"""For each broken machine. Those with the most time to spare are asked."""
_LEAST_SPARE_MINUTES = 2
_UNBOUNDED = {
    "machine_bound_km": 0,
    "machines_bound": 0,
    "machines_bound_by_day": (),
    "one_more_machine_km": 0,
}
"""The whole cycle's bounds say nothing of one day's changes."""


def machines_on(
    town: Town, plan: Plan, day: int, out: Collection[str] = (), overtime_minutes: float = 0
) -> Plan:
    """The plan with only that day's machine routes. Its figures are left to the caller.

    Each machine in service keeps its own streets, and takes what more its shift and the overtime
    hold. One that has the day off is called in. What is still left gets a reason and a warning.
    """
    machines = [route for route in plan.routes if route.vehicle == "machine"]
    today = tuple(replace(route, days=(day,)) for route in machines if day in route.days)
    zones = tuple(zone.model_copy(update=_UNBOUNDED) for zone in plan.summary.zones)
    plan = replace(plan, routes=today, summary=plan.summary.model_copy(update={"zones": zones}))
    left: list[Errand] = []
    for zone in dict.fromkeys(route.zone for route in today if route.crew in out):
        plan = replace(plan, settings=_with_overtime(plan.settings, zone, overtime_minutes))
        crews = dict.fromkeys(r.crew for r in machines if r.zone == zone and r.crew not in out)
        plan, unswept = _share(town, plan, day, zone, list(crews))
        left += unswept
    return _with_left(town, plan, day, left) if left else plan


def _with_overtime(settings: Settings, zone: str, minutes: float) -> Settings:
    if not minutes:
        return settings
    longer = min(MINUTES_PER_DAY, settings.for_zone(zone).machine.shift_minutes + minutes)
    tables = settings.model_dump(exclude_defaults=True)
    own = tables.setdefault("zones", {}).setdefault(zone, {})
    own.setdefault("machine", {})["shift_minutes"] = longer
    return Settings.model_validate(tables)


def _share(
    town: Town, plan: Plan, day: int, zone: str, crews: Sequence[str]
) -> tuple[Plan, list[Errand]]:
    settings, kerbs = plan.settings.for_zone(zone), {kerb.id: kerb for kerb in plan.kerbs}
    machine, trips = settings.machine, defaultdict[str, list[Route]](list)
    for route in (route for route in plan.routes if route.zone == zone):
        trips[route.crew].append(route)
    broken = [crew for crew in trips if crew not in crews]
    home = trips[broken[0]]

    def errands(crew: str) -> list[Errand]:
        return errands_of(town, kerbs, trips[crew], day, machine.sweeping_kmh)

    left = [errand for crew in broken for errand in errands(crew)]
    routes = tuple(route for route in plan.routes if route.crew not in broken)
    spare = {
        crew: machine.shift_minutes - sum(minutes_worked(trip, machine) for trip in trips[crew])
        for crew in crews
    }
    is_timed = any(leg.wait_minutes for route in routes for leg in route.legs)
    garages: dict[object, Garage | None] = {}
    for rank, crew in enumerate(sorted(crews, key=lambda crew: -spare[crew])):
        can_help = spare[crew] > _LEAST_SPARE_MINUTES or is_timed
        is_legal = _is_legal(town, settings, trips[crew])
        if is_legal and not (left and can_help and rank < _MOST_HELPERS * len(broken)):
            continue
        own, depot = errands(crew), (trips[crew] or home)[0].line[0]
        if depot not in garages:
            garages[depot] = garage_of(town, settings, trips[crew] or home)
        done, shift = set[Errand](), list[Route]()
        if garage := garages[depot]:
            jobs = jobs_for(garage, own)
            if found := refit(garage, jobs, _nearest_first(jobs, jobs_for(garage, left))):
                done, shift = errands_in(found.jobs), routes_of(garage, found, crew, zone, (day,))
        if done > set(own) or not is_legal:
            left = [errand for errand in (*left, *own) if errand not in done]
            routes = with_shift(routes, crew, (day,), shift)
    return replace(plan, routes=routes), left


def _is_legal(town: Town, settings: Settings, trips: Sequence[Route]) -> bool:
    """Overtime can run into the hours at which a street closes."""
    rules = town.driving(settings.machine_as_truck).rules
    return all(illegal_arc(rules, trace(town, trip.line) or ()) is None for trip in trips)


def _nearest_first(own: Sequence[Job], offered: Sequence[Job]) -> list[Job]:
    """Outwards from the nearest, so that any first few of them lie together."""
    if not offered:
        return []
    points = points_of(offered)
    nearest = points[np.hypot(*(points - points_of(own or offered[:1]).mean(axis=0)).T).argmin()]
    order = np.argsort(np.hypot(*(points - nearest).T), kind="stable")
    return [offered[k] for k in order[:JOBS_PER_SEARCH]]


def _with_left(town: Town, plan: Plan, day: int, left: Sequence[Errand]) -> Plan:
    swept = {name for route in plan.routes for leg in route.legs for name in leg.kerbs}
    missed: dict[str, list[Errand]] = defaultdict(list)
    for errand in left:
        missed[town.network.kerb_id(errand.kerb)].append(errand)
    km = round(to_km(town.network.length(errand.kerb for errand in left)), 2)
    notice = Notice("machine.left_today", {"km": km}, town.network.line(left[0].kerb)[0])
    kerbs = tuple(_marked(kerb, day, missed, swept) for kerb in plan.kerbs)
    return replace(plan, kerbs=kerbs, notices=(*plan.notices, notice))


def _marked(kerb: Kerb, day: int, missed: Mapping[str, Sequence[Errand]], swept: set[str]) -> Kerb:
    if kerb.id not in missed:
        return kerb
    windows = {errand.window for errand in missed[kerb.id]}
    lost = tuple(v for v in kerb.visits if v.day == day and window_of(v) in windows)
    return replace(
        kerb,
        reason=None if kerb.id in swept else "no_machine",
        visits=tuple(visit for visit in kerb.visits if visit not in lost),
        missed_visits=kerb.missed_visits + lost,
        missed_reason="no_machine" if kerb.id in swept else None,
    )
