"""What the machines' days cost under one set of signs: roughly at once, or by routing them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from pipeline.core.units import travel_minutes
from pipeline.machine.figures import minutes_worked
from pipeline.machine.garage import Garage, deal_kerbs, open_garages
from pipeline.machine.jobs import ANY_TIME, Window, window_of
from pipeline.machine.shifts import plan_shifts
from pipeline.machine.trips import routes_of
from pipeline.model.budget import Budget
from pipeline.model.calendar import Visit
from pipeline.model.plan import Plan
from pipeline.model.settings import Machine
from pipeline.schedule.machine_kerbs import MachineKerbs
from pipeline.streets.town import Town

Programme: TypeAlias = Mapping[Window, frozenset[int]]
"""One zone's kerbs that are due on one day, by window."""

Days: TypeAlias = Mapping[tuple[str, int], Programme]
"""By zone and day."""

MACHINE_MINUTES = 60
"""What sending out one more machine is taken to be worth, when changes are ranked."""

_DRIVING_FACTOR = 1.25


class Effort(NamedTuple):
    """Over the whole cycle, but for `machines`, which is the busiest day's."""

    machines: int
    shifts: int
    minutes: float
    metres: float
    visits_left: int


def days_of(kerbs: MachineKerbs) -> Days:
    days: dict[tuple[str, int], dict[Window, set[int]]] = defaultdict(lambda: defaultdict(set))
    for arc, visits in kerbs.visits.items():
        for visit in visits:
            days[kerbs.zone[arc], visit.day][window_of(visit)].add(arc)
    return {key: {w: frozenset(own) for w, own in due.items()} for key, due in days.items()}


def moved(
    days: Days, zone: str, arcs: frozenset[int], old: Iterable[Visit], new: Iterable[Visit]
) -> Days:
    """With these kerbs due at other times."""
    changed = dict(days)
    for visits, is_added in ((old, False), (new, True)):
        for visit in visits:
            due, window = dict(changed.get((zone, visit.day), {})), window_of(visit)
            there = due.get(window, frozenset())
            due[window] = there | arcs if is_added else there - arcs
            changed[zone, visit.day] = {w: own for w, own in due.items() if own}
    return changed


def rough_minutes(metres: Mapping[Window, float], machine: Machine) -> float:
    """The waiting between one day's windows, and the worth of the machines that they need."""
    shifts: list[list[float]] = []
    cost = 0.0
    for window in sorted(metres, key=lambda window: (window == ANY_TIME, window)):
        work = travel_minutes(metres[window], machine.sweeping_kmh) * _DRIVING_FACTOR
        opens, closes = window
        count = math.ceil(work / min(closes - opens, machine.shift_minutes) - 1e-6)
        each = work / max(count, 1)
        for _ in range(count):
            ends = {n: max(end, opens) + each for n, (_, end) in enumerate(shifts)}
            free = [n for n, end in ends.items() if end <= closes]
            if free := [n for n in free if ends[n] - shifts[n][0] <= machine.shift_minutes]:
                nearest = max(free, key=lambda n: shifts[n][1])
                cost += ends[nearest] - each - shifts[nearest][1]
                shifts[nearest][1] = ends[nearest]
            else:
                finish = closes if math.isfinite(closes) else opens + each
                shifts.append([finish - each, finish])
    return cost + MACHINE_MINUTES * len(shifts)


class Router:
    """Routes each distinct day once, so a change costs only the days that it touches."""

    def __init__(self, town: Town, plan: Plan, kerbs: MachineKerbs, budget: Budget) -> None:
        self._budget = replace(budget, deadline=None)
        self._garages: dict[str, list[Garage]] = {}
        for zone, depot in kerbs.depots.items():
            own = [arc for arc, name in kerbs.zone.items() if name == zone]
            settings = plan.settings.for_zone(zone)
            self._garages[zone] = open_garages(town, settings, own, depot)[0] if own else []
        self._known: dict[tuple[str, frozenset[tuple[Window, frozenset[int]]]], Effort] = {}

    def effort(self, days: Days) -> Effort:
        efforts = {key: self._day(key[0], due) for key, due in days.items()}
        machines: Counter[int] = Counter()
        for (_, day), effort in efforts.items():
            machines[day] += effort.shifts
        return _total(efforts.values())._replace(machines=max(machines.values(), default=0))

    def _day(self, zone: str, due: Programme) -> Effort:
        if (key := (zone, frozenset(due.items()))) not in self._known:
            garages = self._garages[zone]
            dealt = {w: deal_kerbs(garages, sorted(due[w]))[0] for w in sorted(due)}
            self._known[key] = _total(
                self._routed(garage, {window: own[n] for window, own in dealt.items() if own[n]})
                for n, garage in enumerate(garages)
            )
        return self._known[key]

    def _routed(self, garage: Garage, due: Mapping[Window, list[int]]) -> Effort:
        jobs = garage.fitting(garage.jobs(due))
        rounds = plan_shifts(garage, jobs, self._budget) if jobs else []
        trips = [trip for each in rounds for trip in routes_of(garage, each, "", "", ())]
        swept = sum(len(job.kerbs) for each in rounds for job in each.jobs)
        minutes = sum(minutes_worked(trip, garage.machine) for trip in trips)
        left = sum(map(len, due.values())) - swept
        return Effort(len(rounds), len(rounds), minutes, sum(trip.metres for trip in trips), left)


def _total(efforts: Iterable[Effort]) -> Effort:
    return Effort(*map(sum, zip(Effort(0, 0, 0, 0, 0), *efforts, strict=True)))
