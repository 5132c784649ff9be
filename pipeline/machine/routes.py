"""Plans a zone's sweeping by machine: its days, each day's shifts, and what is left."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pipeline.core.ids import fresh_ids
from pipeline.core.messages import Notice
from pipeline.core.units import to_km, travel_minutes
from pipeline.districts.context import DistrictContext
from pipeline.machine.bounds import DrivingBound, fewest_machines
from pipeline.machine.days import Visits, choose_visits, programmes_of
from pipeline.machine.garage import Garage, deal_kerbs, open_garages
from pipeline.machine.jobs import Job, Round, metres_of, points_of, window_of
from pipeline.machine.shifts import JOBS_PER_SEARCH, first_rounds, plan_shifts
from pipeline.machine.trips import routes_of
from pipeline.model.budget import Budget
from pipeline.model.calendar import Days, Frequency, Visit
from pipeline.model.needs import Need
from pipeline.model.plan import Kerb, Route
from pipeline.routing.numbering import numbered

_BALANCING_ROUNDS = 4
_BALANCED = 1.06
"""The busiest day's hours over the lightest's, at which days are no longer chosen again."""


@dataclass(frozen=True)
class MachineWork:
    routes: list[Route]
    unreachable: frozenset[int]
    """The kerbs that are never swept, for any reason."""
    visits: Mapping[int, Visits] = field(default_factory=dict)
    """Due at each kerb."""
    missed: Mapping[int, Mapping[Visit, str]] = field(default_factory=dict)
    """Those of `visits` that are not made, each with its reason."""
    bound_km: float = 0
    machines_bound: int = 0
    one_more_km: float = 0
    notices: tuple[Notice, ...] = ()
    machines_bound_by_day: tuple[int, ...] = ()

    def describe(self, arc: int, kerb: Kerb, every_day: Days) -> Kerb:
        """The kerb with its visits. They go without saying if it is simply swept each day."""
        due, missed = self.visits[arc], self.missed.get(arc, {})
        if not due:
            return replace(kerb, service="none", reason="not_due")
        reason = next(iter(missed.values()), None)
        is_plain = len(due) == len(every_day) and all(v.closes is None for v in due)
        if arc in self.unreachable:
            return replace(kerb, reason=reason, visits=(), missed_visits=() if is_plain else due)
        if is_plain and not missed:
            return kerb
        made = tuple(visit for visit in due if visit not in missed)
        return replace(kerb, visits=made, missed_visits=tuple(missed), missed_reason=reason)


def sweep_by_machine(
    scope: DistrictContext,
    kerbs: Mapping[int, Frequency],
    budget: Budget,
    report: Callable[[float], None] = lambda done: None,
) -> MachineWork:
    """`report` is told the share of the work that is done."""
    if not kerbs:
        return MachineWork([], frozenset())
    town, settings = scope.town, scope.settings
    needs = {kerb: town.duties[kerb].timing.need(own, settings) for kerb, own in kerbs.items()}
    garages, notices = open_garages(town, settings, list(kerbs))
    dealt, refused = deal_kerbs(garages, kerbs)
    ledger = _Ledger(scope)
    for kerb, reason in refused.items():
        ledger.visits[kerb] = needs[kerb].choices[0]
        ledger.missed[kerb] = dict.fromkeys(ledger.visits[kerb], reason)
    done = 0
    for garage, own in zip(garages, dealt, strict=True):

        def progress(part: float, done: int = done, count: int = len(own)) -> None:
            report((done + part * count) / len(kerbs))

        if own:
            share = budget.share(len(own) / (len(kerbs) - len(refused) - done))
            _plan_garage(garage, {kerb: needs[kerb] for kerb in own}, share, ledger, progress)
        done += len(own)
    return ledger.work(notices)


class _Ledger:
    """Gathers the days' results, garage after garage."""

    def __init__(self, scope: DistrictContext) -> None:
        self._scope = scope
        self.routes: list[Route] = []
        self.visits: dict[int, Visits] = {}
        self.missed: dict[int, dict[Visit, str]] = defaultdict(dict)
        self.crews: dict[int, set[str]] = defaultdict(set)
        """At work on each day."""
        self.machines_bound: dict[int, int] = defaultdict(int)
        self.bound_metres = 0.0
        """Over the whole cycle."""
        self.one_more_metres: dict[int, float] = defaultdict(float)

    def add_rounds(self, garage: Garage, rounds: Sequence[Round], days: Days) -> None:
        """Machines are numbered round the depot, so each keeps to its side of town."""
        depot = garage.town.network.xy[garage.yard.depot]
        names = fresh_ids(self._scope.prefix, "M", set().union(*(self.crews[day] for day in days)))
        for each in sorted(rounds, key=lambda r: math.atan2(*(points_of(r.jobs) - depot).mean(0))):
            crew = next(names)
            self.routes += routes_of(garage, each, crew, self._scope.zone, days)
            for day in days:
                self.crews[day].add(crew)

    def miss(self, job: Job, days: Days, reason: str) -> None:
        for kerb in job.kerbs.values():
            own = (v for v in self.visits[kerb] if v.day in days and window_of(v) == job.window)
            self.missed[kerb] |= dict.fromkeys(own, reason)

    def work(self, notices: Sequence[Notice]) -> MachineWork:
        days = len(self._scope.settings.cycle.days)
        return MachineWork(
            routes=numbered(self.routes),
            unreachable=frozenset(
                kerb
                for kerb, own in self.missed.items()
                if own and own.keys() >= {*self.visits[kerb]}
            ),
            visits=self.visits,
            missed=dict(self.missed),
            bound_km=to_km(self.bound_metres) / days,
            machines_bound=max(self.machines_bound.values(), default=0),
            one_more_km=to_km(max(self.one_more_metres.values(), default=0)),
            notices=tuple(notices),
            machines_bound_by_day=tuple(self.machines_bound[day] for day in range(1, days + 1)),
        )


def _plan_garage(
    garage: Garage,
    needs: Mapping[int, Need],
    budget: Budget,
    ledger: _Ledger,
    report: Callable[[float], None],
) -> None:
    chosen = _balanced_visits(garage, needs, budget)
    ledger.visits |= chosen
    programmes, bound = programmes_of(chosen), DrivingBound(garage, needs)
    iterations = math.ceil(budget.fleet_iterations / max(1, len(programmes)))
    for number, (days, due) in enumerate(programmes.items()):
        own = replace(budget, fleet_iterations=iterations).share(1 / (len(programmes) - number))
        jobs = garage.jobs(due)
        misfits = garage.misfits(jobs)
        fitting = [job for job in jobs if job not in misfits]
        count = garage.machine.count
        fleet = count and count - len(set().union(*(ledger.crews[day] for day in days)))

        def progress(part: float, number: int = number) -> None:
            report((number + part) / len(programmes))

        rounds = plan_shifts(garage, fitting, own.share(0.8), fleet, progress)
        ledger.add_rounds(garage, rounds, days)
        swept = [job for each in rounds for job in each.jobs]
        left = _without(fitting, swept)
        for job in (*misfits, *left):
            ledger.miss(job, days, misfits.get(job, "no_machine" if count else "unreachable"))
        metres = bound.metres(swept, own.deadline)
        extra = plan_shifts(garage, left, own, 1) if left and count else []
        ledger.bound_metres += metres * len(days)
        for day in days:
            ledger.machines_bound[day] += fewest_machines(garage.machine, fitting, metres)
            gained = sum(metres_of(each.jobs) for each in extra)
            ledger.one_more_metres[day] = max(ledger.one_more_metres[day], gained)


def _without(jobs: Sequence[Job], others: Iterable[Job]) -> list[Job]:
    taken = set(others)
    return [job for job in jobs if job not in taken]


def _balanced_visits(
    garage: Garage, needs: Mapping[int, Need], budget: Budget
) -> dict[int, Visits]:
    """Days are chosen again with each kerb weighed by what its day really took."""
    town, machine = garage.town, garage.machine
    minutes = {k: travel_minutes(town.network.metres(k), machine.sweeping_kmh) for k in needs}
    sides_apart = machine.sides_on_different_days
    best = chosen = choose_visits(town, needs, minutes, sides_apart=sides_apart)
    if all(len(need.choices) == 1 for need in needs.values()) or len(needs) > 4 * JOBS_PER_SEARCH:
        return best
    least = math.inf
    for _ in range(_BALANCING_ROUNDS):
        if budget.share(0.3).is_spent():
            break
        taken, factors = [], defaultdict[int, list[float]](list)
        for due in programmes_of(chosen).values():
            rounds = first_rounds(garage, garage.fitting(garage.jobs(due)))
            taken.append(sum(each.minutes for each in rounds))
            kerbs = [kerb for own in due.values() for kerb in own]
            factor = taken[-1] / sum(minutes[kerb] for kerb in kerbs)
            for kerb in kerbs:
                factors[kerb].append(factor or 1)
        if max(taken, default=0) < least:
            best, least = chosen, max(taken, default=0)
        if least <= _BALANCED * min(taken, default=0) and best is chosen:
            break
        minutes = {k: own * float(np.mean(factors[k] or 1)) for k, own in minutes.items()}
        chosen = choose_visits(town, needs, minutes, sides_apart=sides_apart)
    return best
