"""What each vehicle's day holds, and when: tip bays, water points and narrow stretches."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Literal, NamedTuple

from pipeline.check.tracing import trace
from pipeline.core.arcs import edge_of
from pipeline.model.calendar import Days
from pipeline.model.plan import SAME_TIP_METRES, Kerb, Plan, Point, Route
from pipeline.model.settings import Settings
from pipeline.osm.driving import conditional_keys
from pipeline.streets.narrow import narrow_stretches
from pipeline.streets.town import Town
from pipeline.streets.vehicles import driving_hours
from pipeline.timetable.clock import Passage, passage_of, ticks
from pipeline.timetable.delays import undelayed


class Resource(NamedTuple):
    kind: Literal["tip", "water", "narrow"]
    at: Point
    places: int
    stretch: int = -1


class Spot(NamedTuple):
    """A place to wait: a vertex of one of the vehicle's trips, and when it would leave that."""

    tick: int
    trip: int
    vertex: int


class Use(NamedTuple):
    resource: Resource
    begins: int
    ends: int
    spot: Spot
    """The last place before it where the vehicle can wait."""


@dataclass(frozen=True)
class VehicleDay:
    """One crew's trips on a set of like days, with no delay."""

    passages: Sequence[Passage]
    uses: Sequence[Use]
    ends: int
    longest: int
    slack: Sequence[tuple[int, int]]
    """Moments with a deadline, such as a sweep inside a window, and how late each may be."""

    @property
    def days(self) -> Days:
        return self.passages[0].route.days

    @property
    def begins(self) -> int:
        return ticks(self.passages[0].route.start_minute)


def vehicle_days(town: Town, plan: Plan) -> list[VehicleDay]:
    """None at all where the town has nothing to share."""
    settings_of = cache(plan.settings.for_zone)
    zones = [settings_of(zone) for zone in {route.zone for route in plan.routes}]
    if not (
        narrow_stretches(town) or any(z.trucks.tip_bays or z.machine.water_bays for z in zones)
    ):
        return []
    crews: dict[tuple[str, Days], list[Route]] = defaultdict(list)
    for route in sorted(plan.routes, key=lambda route: route.trip):
        crews[route.crew, route.days].append(undelayed(route))
    timed = {kerb.id: kerb for kerb in plan.kerbs if kerb.visits}
    bays: list[Resource] = []
    return [
        _vehicle_day(town, trips, settings_of(trips[0].zone), timed, bays)
        for _, trips in sorted(crews.items())
    ]


def _vehicle_day(
    town: Town, trips: list[Route], own: Settings, timed: Mapping[str, Kerb], bays: list[Resource]
) -> VehicleDay:
    passages = [_passage(town, trip, own) for trip in trips]
    uses: list[Use] = []
    now = 0
    for number, passage in enumerate(passages):
        route = passage.route
        uses += _lanes(town, passage, number)
        now = ticks(route.end_minute)
        spot = Spot(now, number, len(route.line) - 1)
        for kind, minutes, places in _services(route, own):
            if places and minutes:
                bay = _bay(town, Resource(kind, route.line[-1], places), bays)
                uses.append(Use(bay, now, now + ticks(minutes), spot))
            now += ticks(minutes)
    shift = own.trucks.shift_minutes if trips[0].vehicle == "truck" else own.machine.shift_minutes
    rests = any(leg.break_minutes for trip in trips for leg in trip.legs)
    if trips[0].vehicle == "machine" and own.machine.break_minutes and not rests:
        shift /= 2  # Any longer, and the driver would be owed a break.
    longest = max(ticks(shift), now - ticks(trips[0].start_minute))
    slack = [each for passage in passages for each in _slack(passage, timed)]
    if any(_meets_timed_restriction(town, passage.arcs) for passage in passages):
        # It was found open during the vehicle's working hours, and might be shut after them.
        vehicle = own.trucks if trips[0].vehicle == "truck" else own.machine_as_truck
        stops = driving_hours(vehicle, town.settings, town.network.points[0]).end
        slack.append((now - 1, max(0, ticks(stops) - now)))
    return VehicleDay(passages, uses, now, longest, slack)


def _meets_timed_restriction(town: Town, arcs: Sequence[int]) -> bool:
    network = town.network

    def find() -> frozenset[int]:
        nodes = {node for node, tags in network.node_tags.items() if conditional_keys(tags)}
        hops = (tuple(rule.path[:2]) for rule in town.osm.turn_rules if rule.when)
        turns = {edge_of(arc) for tail, head in hops for arc in network.hops.get((tail, head), ())}
        edges = enumerate(network.edges)
        return (
            frozenset(n for n, e in edges if conditional_keys(e.tags) or {e.tail, e.head} & nodes)
            | turns
        )

    return not town.remember("timed edges", find).isdisjoint(map(edge_of, arcs))


def _passage(town: Town, route: Route, own: Settings) -> Passage:
    """Kept with the town, since every edit times all the routes again."""
    known: dict[str, tuple[object, Passage]] = town.remember("passages", dict)
    fleet, (earlier, passage) = (own.trucks, own.machine), known.get(route.id, (None, None))
    if passage is None or earlier != fleet or passage.route != route:
        passage = passage_of(town.network, route, trace(town, route.line) or [], own)
        known[route.id] = fleet, passage
    return passage


def _services(
    route: Route, own: Settings
) -> Iterator[tuple[Literal["tip", "water"], float, int | None]]:
    if route.stops:
        yield "tip", own.trucks.minutes_at_tip, own.trucks.tip_bays
    if route.empties:
        yield "tip", own.machine.minutes_at_tip, own.trucks.tip_bays
    if route.refills:
        yield "water", own.machine.minutes_at_water, own.machine.water_bays


def _bay(town: Town, wanted: Resource, bays: list[Resource]) -> Resource:
    """Trucks and machines may come to one tip by different streets."""
    reach = SAME_TIP_METRES if wanted.kind == "tip" else 0
    for bay in (bay for bay in bays if bay.kind == wanted.kind):
        if math.dist(*town.network.projection.to_metres([bay.at, wanted.at])) <= reach:
            return bay
    bays.append(wanted)
    return wanted


def _lanes(town: Town, passage: Passage, trip: int) -> Iterator[Use]:
    stretch_of, arcs, route = narrow_stretches(town), passage.arcs, passage.route
    spot, last, until = None, ticks(route.end_minute), ticks(route.start_minute)
    for stretch, run in groupby(range(len(arcs)), lambda k: stretch_of.get(edge_of(arcs[k]))):
        if stretch is None:
            spot = None
            continue
        first, *rest = run
        begins = min(last, max(until, ticks(passage.enters[first])))
        until = min(last, max(begins, ticks(passage.leaves[rest[-1] if rest else first])))
        # Between two narrow stretches there is nowhere to stand.
        leaves = begins if first else ticks(route.start_minute)
        spot = spot or Spot(leaves, trip, passage.vertices[first])
        if until > begins:
            lane = Resource("narrow", town.network.edges[stretch].line[0], 1, stretch)
            yield Use(lane, begins, until, spot)


def _slack(passage: Passage, timed: Mapping[str, Kerb]) -> Iterator[tuple[int, int]]:
    for index, name in passage.kerbs.items():
        begins, ends = passage.enters[index], passage.leaves[index]
        closes = [
            visit.closes
            for visit in (timed[name].visits if name in timed else ())
            if visit.day in passage.route.days and visit.closes is not None
            if (visit.opens or 0) - 1 <= begins <= visit.closes
        ]
        if closes:
            yield ticks(begins), max(0, ticks(min(closes) - ends) - 1)
