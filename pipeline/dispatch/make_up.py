"""Routes for kerbs that were missed: a spare machine's, or room in the day's own shifts."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from pipeline.check.machines import machine_faults
from pipeline.core.errors import CheckError
from pipeline.core.ids import fresh_ids
from pipeline.dispatch.outcome import MakeUp
from pipeline.machine.jobs import ANY_TIME
from pipeline.machine.refitting import Errand, errands_in, errands_of, garage_of, jobs_for, refit
from pipeline.machine.shifts import JOBS_PER_SEARCH, plan_shifts
from pipeline.machine.trips import routes_of
from pipeline.model.budget import budget_for
from pipeline.model.plan import Plan, Route
from pipeline.model.settings import Settings
from pipeline.routing.numbering import numbered
from pipeline.streets.town import Town

SPARE = "X"
"""Spare machines are X1, X2 and so on."""


def make_up(
    town: Town,
    published: Plan,
    plan: Plan,
    day: int,
    kerbs: Collection[str],
    start_time: str | None = None,
    taken: Collection[str] = (),
) -> MakeUp:
    """Sweeps `kerbs` on a day that is planned as `plan`, whatever their posted hours.

    With a `start_time`, spare machines set out then. Without one, kerbs that the day sweeps anyway
    are passed over, its machines take what their shifts hold, and spare ones the rest. No spare
    machine gets a name that is in `taken`.
    """
    today = [r for r in plan.routes if r.vehicle == "machine" and day in r.days]
    wanted = set(kerbs) - (set() if start_time else _swept_by(today))
    by_zone: dict[str, list[Errand]] = defaultdict(list)
    depots = defaultdict(list)
    for route in (r for r in published.routes if r.vehicle == "machine"):
        depots[route.zone].append(route)
    for kerb in published.kerbs:
        if kerb.id in wanted and kerb.zone is not None and kerb.zone in depots:
            by_zone[kerb.zone].append(Errand(town.arc_of_kerb[kerb.id], ANY_TIME))
    names = fresh_ids("", SPARE, {*taken, *(route.crew for route in plan.routes)})
    routes: list[Route] = []
    for zone, errands in by_zone.items():
        settings = plan.settings.for_zone(zone)
        timed = settings.machine.model_copy(
            update={"start_time": start_time or settings.machine.start_time, "count": None}
        )
        settings = settings.model_copy(update={"machine": timed})
        own = [] if start_time else [route for route in today if route.zone == zone]
        shifts, errands = _in_own_shifts(town, plan, settings, own, day, errands)
        shifts += _by_spare_machines(town, settings, depots[zone], day, errands, names)
        alone = replace(plan, settings=_everywhere(settings), routes=tuple(shifts), kerbs=())
        if faults := list(machine_faults(town, alone)):
            raise CheckError("check.failed", count=len(faults), first=faults[0].text())
        routes += shifts
    return MakeUp(tuple(numbered(routes)), tuple(sorted(wanted - _swept_by(routes))))


def _swept_by(routes: Sequence[Route]) -> set[str]:
    return {kerb for route in routes for leg in route.legs for kerb in leg.kerbs}


def _everywhere(settings: Settings) -> Settings:
    return settings.model_copy(update={"zones": {}})


def _in_own_shifts(
    town: Town, plan: Plan, settings: Settings, today: Sequence[Route], day: int, left: list[Errand]
) -> tuple[list[Route], list[Errand]]:
    """The shifts that took on more, and what is still left."""
    kerbs, changed = {kerb.id: kerb for kerb in plan.kerbs}, []
    for crew in dict.fromkeys(route.crew for route in today if not route.crew.startswith(SPARE)):
        trips = [route for route in today if route.crew == crew]
        if not left or not (garage := garage_of(town, settings, trips)):
            continue
        own = errands_of(town, kerbs, trips, day, settings.machine.sweeping_kmh)
        found = refit(garage, jobs_for(garage, own), jobs_for(garage, left)[:JOBS_PER_SEARCH])
        if found and (done := errands_in(found.jobs)) > set(own):
            changed += routes_of(garage, found, crew, trips[0].zone, (day,))
            left = [errand for errand in left if errand not in done]
    return changed, left


def _by_spare_machines(
    town: Town,
    settings: Settings,
    usual: Sequence[Route],
    day: int,
    left: Sequence[Errand],
    names: Iterator[str],
) -> Iterator[Route]:
    """From each depot that the `usual` routes set out from, until nothing is left."""
    for depot in dict.fromkeys(route.line[0] for route in usual if route.trip == 1):
        trips = [route for route in usual if route.trip == 1 and route.line[0] == depot]
        garage = garage_of(town, settings, trips) if left else None
        if garage and (jobs := jobs_for(garage, left)):
            for shift in plan_shifts(garage, jobs, budget_for("quick")):
                yield from routes_of(garage, shift, next(names), trips[0].zone, (day,))
                done = errands_in(shift.jobs)
                left = [errand for errand in left if errand not in done]
