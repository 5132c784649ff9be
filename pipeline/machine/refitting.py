"""Reads a machine's shift back from its routes, and plans it again with more or less work."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipeline.core.errors import InputError
from pipeline.core.units import travel_minutes
from pipeline.machine.garage import Garage, open_garages
from pipeline.machine.jobs import ANY_TIME, Job, Round, Sweep, Window, window_of
from pipeline.machine.problems import Numbered
from pipeline.machine.shifts import search_params
from pipeline.model.budget import budget_for
from pipeline.model.calendar import Days
from pipeline.model.plan import Kerb, Route
from pipeline.model.settings import Settings
from pipeline.routing.numbering import numbered
from pipeline.solvers.arc_routing import fill_shift, solve
from pipeline.streets.town import Town

_OWN_WORTH = 1000
"""Of a shift's own work, against work that it is offered."""
_ROUNDING_MINUTES = 0.1


class Errand(NamedTuple):
    """One sweep of one kerb."""

    kerb: int
    window: Window


def errands_of(
    town: Town, kerbs: Mapping[str, Kerb], trips: Sequence[Route], day: int, kmh: float
) -> list[Errand]:
    """What one machine's trips sweep on a day, in order. `kmh` is its sweeping speed."""
    errands: dict[Errand, None] = {}
    for leg in (leg for trip in sorted(trips, key=lambda r: r.trip) for leg in trip.legs):
        now = (leg.minute or 0) + _ROUNDING_MINUTES
        for name in leg.kerbs:
            if (kerb := town.arc_of_kerb.get(name)) is None:
                raise InputError("edit.other_map")
            windows = [window_of(visit) for visit in kerbs[name].visits if visit.day == day]
            free = [w for w in windows if w[0] <= now and Errand(kerb, w) not in errands]
            still_open = (w for w in free if now <= w[1] + _ROUNDING_MINUTES)
            errands[Errand(kerb, min(still_open, key=lambda w: w[1], default=ANY_TIME))] = None
            now += travel_minutes(town.network.metres(kerb), kmh)
    return list(errands)


def garage_of(town: Town, settings: Settings, trips: Sequence[Route]) -> Garage | None:
    """The one from which a machine sets out on these trips; None if its roads have closed."""
    kerbs = [town.arc_of_kerb[name] for trip in trips for leg in trip.legs for name in leg.kerbs]
    depot = min(trips, key=lambda trip: trip.trip).line[0]
    return next(iter(open_garages(town, settings, kerbs, depot)[0]), None)


def jobs_for(garage: Garage, errands: Sequence[Errand]) -> list[Job]:
    """In the errands' order, without any that the garage's machines cannot do."""
    due: dict[Window, list[int]] = defaultdict(list)
    for kerb, window in errands:
        if not garage.refusal(kerb):
            due[window].append(kerb)
    jobs, order = garage.jobs(due), {errand: k for k, errand in enumerate(errands)}
    return sorted(garage.fitting(jobs), key=lambda job: order[Errand(job.kerbs[0], job.window)])


def errands_in(jobs: Iterable[Job]) -> set[Errand]:
    return {Errand(kerb, job.window) for job in jobs for kerb in job.kerbs.values()}


def refit(garage: Garage, own: Sequence[Job], offered: Sequence[Job] = ()) -> Round | None:
    """One shift with as much of its `own` work as fits, and then of `offered`, the first first."""
    if not (jobs := [*own, *offered]):
        return None
    posed = Numbered(garage, jobs, [[Sweep(job) for job in own]])
    worth = np.array([job.metres + 1e-3 for job in jobs])
    worth[: len(own)] = (worth[: len(own)] + worth.mean()) * _OWN_WORTH
    problem = replace(posed.problem, fleet=1, worth=worth, spread_cost=0, parting_cost=0)
    start: Sequence[int] = posed.start[0]
    if (filled := fill_shift(problem)) and len(posed.round_of(filled).jobs) >= len(own):
        start = filled.ways
    found = solve(problem, search_params(jobs, 1, budget_for("quick")), 0, [start]).result
    return posed.round_of(found[0]) if found else None


def with_shift(
    routes: Sequence[Route], crew: str, days: Days, trips: Sequence[Route]
) -> tuple[Route, ...]:
    """The routes, with `trips` in place of the crew's on those days."""
    rest = [
        replace(r, days=tuple(d for d in r.days if d not in days)) for r in routes if r.crew == crew
    ]
    own = numbered(sorted((r for r in (*rest, *trips) if r.days), key=lambda r: (r.days, r.trip)))
    at = next((k for k, route in enumerate(routes) if route.crew == crew), len(routes))
    return (*routes[:at], *own, *(route for route in routes[at:] if route.crew != crew))
