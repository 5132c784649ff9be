"""Finds the few changes of parking signs that would save the most.

A change gives one street's signs, or all the signs of a little-used time, another of the schedule's
own times that comes round as often. Changes are ranked by a rough model, and the likeliest are
then routed, so every saving that is reported was driven.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pipeline.core.arcs import edge_of, opposite
from pipeline.core.units import to_hours, to_km, travel_minutes
from pipeline.machine.jobs import Window, window_of
from pipeline.model.budget import Budget
from pipeline.model.calendar import Visit
from pipeline.model.cycle import visits_of
from pipeline.model.plan import Plan
from pipeline.model.savings import SignChange
from pipeline.model.settings import Rule
from pipeline.model.when import years_in
from pipeline.schedule.machine_kerbs import MachineKerbs, selector_for
from pipeline.schedule.today import yearly_cost
from pipeline.schedule.workload import (
    MACHINE_MINUTES,
    Days,
    Effort,
    Router,
    days_of,
    moved,
    rough_minutes,
)
from pipeline.streets.town import Town


@dataclass(frozen=True)
class SignParams:
    """How far the search for sign changes goes."""

    changes: int = 3
    """The most that are offered."""
    tries: int = 4
    """Routed for each that is offered."""
    groups: int = 300
    """Of signs, the costliest where they stand, for which other times are considered."""
    largest_share: float = 0.1
    """Of the signed kerb, that one change may take across several streets."""
    least_minutes: float = 5
    """Saved for each visit that moves. Less may be the search's own noise."""

    def __post_init__(self) -> None:
        if min(self.changes, self.tries, self.groups) < 1 or not 0 <= self.largest_share <= 1:
            raise ValueError("counts must be at least 1, and largest_share between 0 and 1")


class _Group(NamedTuple):
    zone: str
    when: str
    arcs: frozenset[int]


def find_sign_changes(
    town: Town, plan: Plan, kerbs: MachineKerbs, budget: Budget, params: SignParams | None = None
) -> list[SignChange]:
    """The best first. No kerb is swept less often, and no street loses both its sides at once."""
    params = params or SignParams()
    groups = list(_groups(town, kerbs, params))
    if len({group.when for group in groups}) < 2:
        return []
    router, days = Router(town, plan, kerbs, budget), days_of(kerbs)
    before, changes = router.effort(days), list[SignChange]()
    whens = sorted({group.when for group in groups})
    while len(changes) < params.changes:
        tried = []
        for group, when in _Ranking(town, plan, days).best(groups, whens, params):
            if budget.is_spent():
                break
            old, new = (visits_of(text, plan.calendar)[0] for text in (group.when, when))
            then = moved(days, group.zone, group.arcs, old, new)
            after = router.effort(then)
            is_clear = _worth(before) - _worth(after) >= params.least_minutes * len(old)
            if after.visits_left <= before.visits_left and (
                after.machines < before.machines or (after.machines == before.machines and is_clear)
            ):
                tried.append((after, then, group, when))
        if not tried:
            break
        after, days, group, when = min(tried, key=lambda own: (own[0].machines, _worth(own[0])))
        changes.append(_change(town, plan, group, when, before, after))
        before, groups = after, [other for other in groups if other.arcs.isdisjoint(group.arcs)]
    return changes


def changed_rules(town: Town, changes: Sequence[SignChange]) -> list[Rule]:
    """The town's rules, once the signs are changed."""
    selector, rules = selector_for(town), list(town.settings.rules)
    for change in changes:
        taken, kept = set(change.kerbs), []
        for rule in rules:
            arcs = selector.select(rule, 0)[0] if rule.when == change.old else []
            own = dict.fromkeys(town.network.kerb_id(arc).partition("~")[0] for arc in arcs)
            if taken.isdisjoint(own):
                kept.append(rule)
                continue
            for when, is_moved in ((change.old, False), (change.new, True)):
                if ids := tuple(kerb for kerb in own if (kerb in taken) == is_moved):
                    kept.append(rule.model_copy(update={"kerbs": ids, "when": when}))
        rules = kept
    return rules


def _worth(effort: Effort) -> float:
    return effort.minutes + MACHINE_MINUTES * effort.shifts


def _groups(town: Town, kerbs: MachineKerbs, params: SignParams) -> Iterator[_Group]:
    network, cycle = town.network, town.settings.cycle
    streets: dict[tuple[str, str], dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for arc, rules in kerbs.rules.items():
        own = {rule.when: set(visits_of(rule.when, cycle)[0]) for rule in rules if rule.when}
        for when, visits in own.items():
            # A visit that another of the kerb's signs asks for too would stay behind.
            is_alone = all(visits.isdisjoint(own[other]) for other in own if other != when)
            if visits and is_alone and visits <= set(kerbs.visits[arc]) and not years_in(when):
                streets[kerbs.zone[arc], when][network.edge(arc).street or ""].add(arc)
    most = params.largest_share * network.length(kerbs.rules)
    for (zone, when), by_street in streets.items():
        yield from (_Group(zone, when, frozenset(arcs)) for arcs in by_street.values())
        whole = frozenset[int]().union(*by_street.values())
        if len(by_street) > 1 and network.length(whole) <= most:
            yield _Group(zone, when, whole)


class _Ranking:
    """Rough savings in minutes a cycle: less waiting, fewer machines and shorter detours."""

    def __init__(self, town: Town, plan: Plan, days: Days) -> None:
        self._network, self._plan, self._days = town.network, plan, days
        self._machines = {
            zone: plan.settings.for_zone(zone).machine for zone in {z for z, _ in days}
        }
        self._metres = {
            key: {window: town.network.length(arcs) for window, arcs in due.items()}
            for key, due in days.items()
        }
        self._trees: dict[frozenset[int], KDTree] = {}

    def best(
        self, groups: Sequence[_Group], whens: Sequence[str], params: SignParams
    ) -> list[tuple[_Group, str]]:
        visits = {when: visits_of(when, self._plan.calendar)[0] for when in whens}
        costliest = sorted(groups, key=lambda g: -self._saving(g, visits[g.when], ()))
        options = []
        for group in costliest[: params.groups]:
            old = visits[group.when]
            own = [
                (self._saving(group, old, new), when)
                for when, new in visits.items()
                if self._times_a_year(new) == self._times_a_year(old)
                and self._is_free(group, old, new)
            ]
            if own and max(own)[0] > 0:
                options.append((max(own)[0], group, max(own)[1]))
        options.sort(key=lambda option: (-round(option[0]), len(option[1].arcs)))
        return [(group, when) for _, group, when in options[: params.tries]]

    def _times_a_year(self, visits: Sequence[Visit]) -> list[tuple[bool, str]]:
        """Equal for times that come as often: a fifth week is rare, and seasons differ."""
        cycle = self._plan.calendar
        is_monthly = cycle.counting == "month"
        return sorted(
            (is_monthly and cycle.week_of(v.day) == 5, str(cycle.season_of(v.day))) for v in visits
        )

    def _is_free(self, group: _Group, old: Sequence[Visit], new: Sequence[Visit]) -> bool:
        """The kerbs have no other sweep on the new days, and cars can cross the street."""
        across = frozenset(map(opposite, group.arcs)) - group.arcs
        leaving = {(visit.day, window_of(visit)) for visit in old}
        for visit in new:
            opens, closes = window_of(visit)
            for window, arcs in self._days.get((group.zone, visit.day), {}).items():
                if (visit.day, window) not in leaving and not arcs.isdisjoint(group.arcs):
                    return False
                if window[0] < closes and opens < window[1] and not arcs.isdisjoint(across):
                    return False
        return set(new) != set(old)

    def _saving(self, group: _Group, old: Sequence[Visit], new: Sequence[Visit]) -> float:
        machine, metres = self._machines[group.zone], self._network.length(group.arcs)
        then: dict[int, dict[Window, float]] = {}
        detours = 0.0
        for visits, sign in ((old, -1), (new, 1)):
            for visit in visits:
                key, window = (group.zone, visit.day), window_of(visit)
                loads = then.setdefault(visit.day, dict(self._metres.get(key, {})))
                loads[window] = loads.get(window, 0) + sign * metres
                detours -= sign * self._detour(group.arcs, self._days.get(key, {}), window)
        return travel_minutes(detours, machine.driving_kmh) + sum(
            rough_minutes(self._metres.get((group.zone, day), {}), machine)
            - rough_minutes({w: m for w, m in loads.items() if m > 1}, machine)
            for day, loads in then.items()
        )

    def _detour(
        self, arcs: frozenset[int], due: Mapping[Window, frozenset[int]], window: Window
    ) -> float:
        """Metres to the window's other kerbs and back."""
        if not (others := due.get(window, frozenset()) - arcs):
            return 0
        if others not in self._trees:
            self._trees[others] = KDTree(self._middles(others))
        return 2 * float(self._trees[others].query(self._middles(arcs))[0].min())

    def _middles(self, arcs: frozenset[int]) -> np.ndarray:
        return self._network.middles[edge_of(np.array(list(arcs)))]


def _change(
    town: Town, plan: Plan, group: _Group, when: str, before: Effort, after: Effort
) -> SignChange:
    network, arcs, days = town.network, sorted(group.arcs), len(plan.calendar.days)
    hours = to_hours(before.minutes - after.minutes) / days
    km = to_km(before.metres - after.metres) / days
    return SignChange(
        streets=sorted({network.edge(arc).street or "–" for arc in arcs}),
        kerbs=list(dict.fromkeys(network.kerb_id(arc).partition("~")[0] for arc in arcs)),
        metres=round(network.length(arcs)),
        at=network.middle(edge_of(arcs[len(arcs) // 2])),
        old=group.when,
        new=when,
        machines_saved=before.machines - after.machines,
        shifts_saved=before.shifts - after.shifts,
        hours_saved=round(hours, 2),
        km_saved=round(km, 2),
        yearly_saving=yearly_cost(hours, km, plan.settings.costs),
    )
