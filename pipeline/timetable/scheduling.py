"""Chooses departures and waits: the shortest day first, then the least waiting."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from pipeline.core.messages import Notice, Value
from pipeline.directions.words import clock
from pipeline.model.plan import Plan, Route
from pipeline.model.summary import TimetableSummary
from pipeline.solvers.jobshop import TimetableParams, first_come_first_served, search_timetable
from pipeline.streets.town import Town
from pipeline.timetable.clashes import clashes, companies
from pipeline.timetable.clock import TICKS_PER_MINUTE
from pipeline.timetable.delays import delay_at
from pipeline.timetable.resources import Resource, VehicleDay, vehicle_days
from pipeline.timetable.shops import traffic_of

_WORK = {"quick": 0.3, "normal": 1.0, "thorough": 5.0}
_BOTTLENECKS_TRIED = 3

Trips = list[list[Route]]


def timetabled(town: Town, plan: Plan) -> Plan:
    """The plan with no resource over its capacity, but for any that a warning names.

    Delays that it has already stay, where they are still enough. With no clash, nothing changes.
    """
    vehicles = vehicle_days(town, plan)
    plain = [[passage.route for passage in vehicle.passages] for vehicle in vehicles]
    crowded = clashes(vehicles, plain)
    if not (crowded or plan.summary.timetable):
        return plan
    routes, summary, notices = plain, None, list[Notice]()
    if crowded:
        given = {route.id: route for route in plan.routes}
        scheduler = _Scheduler(town, plan, vehicles, [[given[r.id] for r in own] for own in plain])
        routes, queued = scheduler.settle(), scheduler.queued()
        if queued[1] and _cost(vehicles, queued[0]) < _cost(vehicles, routes):
            routes = queued[0]
        notices = scheduler.notices
        ours, theirs = _cost(vehicles, routes), _cost(vehicles, queued[0])
        summary = TimetableSummary(
            clashes=crowded.total(),
            ends_minute=ours[0],
            waiting_minutes=ours[1],
            queue_ends_minute=theirs[0],
            queue_waiting_minutes=theirs[1],
        )
    timed = {route.id: route for own in routes for route in own}
    return replace(
        plan,
        routes=tuple(timed.get(route.id, route) for route in plan.routes),
        summary=plan.summary.model_copy(update={"timetable": summary}),
        notices=(*(n for n in plan.notices if not n.code.startswith("timetable.")), *notices),
    )


def _cost(vehicles: Sequence[VehicleDay], routes: Trips) -> tuple[float, float]:
    """When the last vehicle that uses a resource is done, and the most waiting on any day."""
    ends, waiting = [], Counter[int]()
    for vehicle, trips in zip(vehicles, routes, strict=True):
        late = delay_at(trips[-1], len(trips[-1].line) - 1)
        ends += [vehicle.ends / TICKS_PER_MINUTE + late] if vehicle.uses else []
        waiting.update(dict.fromkeys(vehicle.days, round(late - trips[0].delay_minutes)))
    return round(max(ends), 2), max(waiting.values())


class _Scheduler:
    """Most narrow streets never see two vehicles, so each enters the model once it has a clash."""

    def __init__(
        self, town: Town, plan: Plan, vehicles: Sequence[VehicleDay], routes: Trips
    ) -> None:
        self._town, self._vehicles, self._routes = town, vehicles, routes
        self._params = TimetableParams(work=_WORK[plan.effort], seed=plan.seed % 2**31)
        self._all = {use.resource for vehicle in vehicles for use in vehicle.uses}
        self._shared = {resource for resource in self._all if resource.kind != "narrow"}
        self._given_up: set[Resource] = set()
        self.notices: list[Notice] = []

    def settle(self) -> Trips:
        rounds = 0
        while crowded := self._crowded():
            self._shared |= crowded.keys()
            for members in companies(self._vehicles, self._shared, crowded):
                if rounds > 1:
                    self._shared |= self._within(members, self._all - self._given_up)
                self._solve(members, crowded)
            rounds += 1
        return self._routes

    def queued(self) -> tuple[Trips, bool]:
        """First come, first served, and whether that keeps every window and shift."""
        traffic = traffic_of(self._vehicles, self._all - self._given_up)
        starts = first_come_first_served(traffic.shop)
        return traffic.routes(self._town.network, starts), traffic.shop.keeps_limits(starts)

    def _crowded(self) -> dict[Resource, int]:
        found = clashes(self._vehicles, self._routes)
        return {resource: n for resource, n in found.items() if resource not in self._given_up}

    def _within(self, members: Sequence[int], among: Collection[Resource]) -> set[Resource]:
        """Those that more than one of these vehicles uses."""
        users = Counter(
            r for n in members for r in {use.resource for use in self._vehicles[n].uses}
        )
        return {resource for resource, count in users.items() if count > 1 and resource in among}

    def _solve(self, members: Sequence[int], crowded: dict[Resource, int]) -> None:
        vehicles = [self._vehicles[number] for number in members]
        while True:
            shared = self._within(members, self._shared)
            traffic = traffic_of(vehicles, shared)
            if (starts := search_timetable(traffic.shop, self._params).result.starts) is not None:
                break
            suspects = sorted(shared, key=lambda r: (r.kind == "narrow", -crowded.get(r, 0), r))
            self._give_up(vehicles, suspects)
        for number, trips in zip(members, traffic.routes(self._town.network, starts), strict=True):
            self._routes[number] = trips

    def _give_up(self, vehicles: Sequence[VehicleDay], suspects: Sequence[Resource]) -> None:
        """Leaves out the bottleneck: one whose widening is enough, or else the most crowded."""
        bottleneck, values = suspects[0], dict[str, Value]()
        for suspect in suspects[:_BOTTLENECKS_TRIED]:
            shop = traffic_of(vehicles, set(suspects), wider=suspect).shop
            if starts := search_timetable(shop, self._params).result.starts:
                bottleneck, values = (
                    suspect,
                    {"time": clock(shop.makespan(starts) / TICKS_PER_MINUTE)},
                )
                break
        code = bottleneck.kind + ("" if values or bottleneck.kind == "narrow" else "_even_wider")
        if bottleneck.kind == "narrow":
            values = {"street": self._town.network.edges[bottleneck.stretch].street or "–"}
        values["bays"] = bottleneck.places
        self.notices.append(Notice(f"timetable.no_fit_{code}", values, bottleneck.at))
        self._given_up.add(bottleneck)
        self._shared.discard(bottleneck)
