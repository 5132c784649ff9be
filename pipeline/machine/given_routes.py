"""Costs the routes that a city already has, so that a new plan can be set beside them."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from pipeline.core.units import to_hours, to_km
from pipeline.machine.days import Visits, programmes_of
from pipeline.machine.figures import minutes_worked
from pipeline.machine.garage import deal_kerbs, open_garages
from pipeline.machine.jobs import metres_of
from pipeline.machine.shifts import plan_shifts
from pipeline.machine.trips import routes_of
from pipeline.model.budget import Budget
from pipeline.model.plan import Point, Route
from pipeline.model.settings import Settings
from pipeline.routing.numbering import numbered
from pipeline.streets.town import Town


@dataclass(frozen=True)
class GivenCost:
    """Kilometres and hours are those of the cycle's mean day, as in a plan's summary."""

    routes: tuple[Route, ...]
    """Each crew is a route's name, with /2, /3… for further machines that it needs."""
    machines: int
    """On the busiest day."""
    shifts: int
    route_km: float
    swept_km: float
    left_km: float
    """Due, but out of a machine's reach or hours."""
    hours: float


def cost_as_given(
    town: Town,
    settings: Settings,
    given: Mapping[str, Mapping[int, Visits]],
    budget: Budget,
    depot: Point | None = None,
) -> GivenCost:
    """`given` holds each named route's kerbs and their visits. No machine works on two routes.

    A table gives no order of driving, so each route is driven as well as the search can: savings
    against it are understated. Pass the new plan's `depot` where the settings have none.
    """
    kerbs = sorted({kerb for own in given.values() for kerb in own})
    garages = open_garages(town, settings, kerbs, depot)[0] if kerbs else []
    routes: list[Route] = []
    swept = 0.0
    iterations = math.ceil(budget.fleet_iterations / max(1, len(given)))
    for name, visits in given.items():
        at_work: Counter[int] = Counter()
        same = {own: own for own in visits.values()}
        for garage, own in zip(garages, deal_kerbs(garages, visits)[0], strict=True):
            for days, due in programmes_of({kerb: same[visits[kerb]] for kerb in own}).items():
                jobs = garage.fitting(garage.jobs(due))
                for each in plan_shifts(garage, jobs, replace(budget, fleet_iterations=iterations)):
                    number = 1 + max(at_work[day] for day in days)
                    at_work |= Counter(dict.fromkeys(days, number))
                    crew = name if number == 1 else f"{name}/{number}"
                    routes += routes_of(garage, each, crew, "", days)
                    swept += metres_of(each.jobs) * len(days)
    wanted = sum(town.network.metres(k) * len(v) for own in given.values() for k, v in own.items())
    shifts, cycle = {(r.crew, day) for r in routes for day in r.days}, len(settings.cycle.days)
    minutes = sum(minutes_worked(route, settings.machine) * len(route.days) for route in routes)
    return GivenCost(
        routes=tuple(numbered(routes)),
        machines=max(Counter(day for _, day in shifts).values(), default=0),
        shifts=len(shifts),
        route_km=round(to_km(sum(route.metres * len(route.days) for route in routes)) / cycle, 2),
        swept_km=round(to_km(swept) / cycle, 2),
        left_km=round(to_km(max(0, wanted - swept)) / cycle, 2),
        hours=round(to_hours(minutes) / cycle, 2),
    )
