"""The edit that gives a street to another machine."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pipeline.core.errors import InputError
from pipeline.core.units import MINUTES_PER_DAY
from pipeline.machine.garage import Garage
from pipeline.machine.refitting import (
    Errand,
    errands_in,
    errands_of,
    garage_of,
    jobs_for,
    refit,
    with_shift,
)
from pipeline.machine.trips import routes_of
from pipeline.model.calendar import Days
from pipeline.model.edits import MoveStreet
from pipeline.model.plan import Plan, Route
from pipeline.streets.town import Town


def move_street(town: Town, plan: Plan, edit: MoveStreet) -> Plan:
    """Both machines are routed again, on each day that the kerb is swept. Figures are not redone.

    A shift may come out too long, which the checker reports. A window is never broken.
    """
    routes = [route for route in plan.routes if route.vehicle == "machine"]
    taking = [route for route in routes if route.crew == edit.machine]
    giving = [route for route in routes if any(edit.kerb in leg.kerbs for leg in route.legs)]
    if not taking:
        raise InputError("machine.unknown", name=edit.machine)
    if not giving:
        raise InputError("machine.not_its_kerb", name=edit.kerb)
    if giving[0].zone != taking[0].zone:
        raise InputError("machine.other_zone", crew=edit.machine, zone=giving[0].zone)
    alike: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for giver, day in sorted({(route.crew, day) for route in giving for day in route.days}):
        if giver != edit.machine:
            both = (r.id for r in routes if r.crew in (giver, edit.machine) and day in r.days)
            alike[giver, *both].append(day)
    for (giver, *_), days in alike.items():
        plan = _move(town, plan, edit, giver, tuple(days))
    return plan


def _move(town: Town, plan: Plan, edit: MoveStreet, giver: str, days: Days) -> Plan:
    given, taken = (
        [route for route in plan.routes if route.crew == crew and days[0] in route.days]
        for crew in (giver, edit.machine)
    )
    zone, network, kerbs = given[0].zone, town.network, {kerb.id: kerb for kerb in plan.kerbs}
    settings = plan.settings.for_zone(zone)
    had, has = (
        errands_of(town, kerbs, trips, days[0], settings.machine.sweeping_kmh)
        for trips in (given, taken)
    )
    chosen = network.edge(town.arc_of_kerb[edit.kerb])
    moved = [
        errand
        for errand in had
        if (edge := network.edge(errand.kerb)).street == chosen.street
        and (edge.street or edge.way == chosen.way)
    ]
    kept, routes = [errand for errand in had if errand not in moved], plan.routes
    for crew, home, own, more in (
        (giver, given, kept, []),
        (edit.machine, taken or given, has, moved),
    ):
        trips = _shift(garage_of(town, settings, home), own, more, crew, zone, days)
        routes = with_shift(routes, crew, days, trips)
    return replace(plan, routes=routes)


def _shift(
    garage: Garage | None,
    own: Sequence[Errand],
    more: Sequence[Errand],
    crew: str,
    zone: str,
    days: Days,
) -> list[Route]:
    if not (own or more):
        return []
    for each in (garage, _with_endless_shift(garage)) if garage else ():
        found = refit(each, jobs_for(each, own), jobs_for(each, more))
        if found and errands_in(found.jobs) == {*own, *more}:
            return routes_of(each, found, crew, zone, days)
    raise InputError("machine.cannot_take", crew=crew)


def _with_endless_shift(garage: Garage) -> Garage:
    machine = garage.machine.model_copy(update={"shift_minutes": 10 * MINUTES_PER_DAY})
    return Garage(garage.town, garage.settings.model_copy(update={"machine": machine}), garage.yard)
