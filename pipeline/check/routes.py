"""Routes are legal, collect each pile once after its last drop, and fit the truck and the shift."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pipeline.check.driving import illegal_arc
from pipeline.check.machines import machine_faults
from pipeline.check.tracing import trace
from pipeline.check.walks import Replay, metres_between
from pipeline.core.messages import Notice
from pipeline.core.units import to_litres, travel_minutes
from pipeline.model.plan import Pile, Plan, Route
from pipeline.model.settings import Settings
from pipeline.streets.town import Town

_MINUTE_TOLERANCE = 0.1


def route_faults(town: Town, plan: Plan, walks: Replay) -> Iterator[Notice]:
    piles = {pile.id: pile for pile in plan.piles}
    settings = {zone: plan.settings.for_zone(zone) for zone in {r.zone for r in plan.routes}}
    shifts: dict[tuple[str, int], list[Route]] = defaultdict(list)
    for route in (route for route in plan.routes if route.vehicle == "truck"):
        own, arcs = settings[route.zone], trace(town, route.line)
        if arcs is None:
            yield Notice("check.route_off_street", {"route": route.id})
            continue
        if (wrong := illegal_arc(town.driving(own.trucks).rules, arcs)) is not None:
            yield Notice("check.illegal_move", {"route": route.id}, town.network.line(wrong)[0])
        yield from _trip_faults(town, route, town.network.length(arcs), own, piles, walks)
        for day in route.days:
            shifts[route.crew, day].append(route)
    overlong = {
        crew
        for (crew, _), trips in shifts.items()
        if not _fits(town, trips, settings[trips[0].zone])
    }
    yield from (Notice("check.shift_broken", {"crew": crew}) for crew in sorted(overlong))
    yield from machine_faults(town, plan)
    visits = Counter((pile, day) for r in plan.routes for pile in r.piles for day in r.days)
    due = {key for key in walks.litres if key[0] in piles and not piles[key[0]].stranded}
    missed = {key[0] for key in due | visits.keys() if visits[key] != (key in due)}
    yield from (Notice("check.pile_not_collected_once", {"pile": pile}) for pile in sorted(missed))


def _trip_faults(
    town: Town,
    route: Route,
    metres: float,
    settings: Settings,
    piles: dict[str, Pile],
    walks: Replay,
) -> Iterator[Notice]:
    trucks = settings.trucks
    needed = travel_minutes(metres, trucks.speed_kmh) + len(route.stops) * trucks.minutes_per_stop
    if route.end_minute - route.start_minute < needed - _MINUTE_TOLERANCE:
        yield Notice("check.shift_broken", {"crew": route.crew})
    for stop in route.stops:
        pile, values = piles.get(stop.pile), {"route": route.id, "pile": stop.pile}
        place = route.line[stop.vertex]
        if not pile or metres_between(town, place, pile.point) > settings.piles.reach_metres + 0.6:
            yield Notice("check.stop_far_from_pile", dict(values), place)
        elif (
            trucks.kerbside_pickup
            and _side_of(town, route, stop.vertex, pile) != trucks.driving_side
        ):
            yield Notice("check.pile_across_the_road", dict(values), place)
        last_drop = max(walks.last_drop.get((stop.pile, day), 0) for day in route.days)
        if stop.minute < last_drop - _MINUTE_TOLERANCE:
            yield Notice("check.collected_too_early", dict(values), place)
    litres = max(sum(walks.litres.get((p, day), 0) for p in route.piles) for day in route.days)
    if trucks.capacity_m3 and litres > to_litres(trucks.capacity_m3) + 0.01:
        yield Notice("check.truck_overfull", {"route": route.id})


def _side_of(town: Town, route: Route, vertex: int, pile: Pile) -> str:
    points = town.network.projection.to_metres([*route.line[vertex - 1 : vertex + 1], pile.point])
    before, here, spot = (complex(*xy) for xy in points)
    return "left" if ((spot - here) / (here - before)).imag >= 0 else "right"


def _fits(town: Town, trips: Sequence[Route], settings: Settings) -> bool:
    """One vehicle's trips follow on from each other, and bring it home within its shift.

    With no depot, it may go on to a round in a piece of the map that lies apart.
    """
    trucks = settings.trucks
    starts = [k for k, trip in enumerate(trips) if not k or (trip.apart and not trucks.depot)]
    rounds = [trips[start:end] for start, end in pairwise([*starts, len(trips)])]
    joined = all(a.line[-1] == b.line[0] for own in rounds for a, b in pairwise([*own, own[0]]))
    in_turn = all(
        b.start_minute - a.end_minute - trucks.minutes_at_tip + _MINUTE_TOLERANCE
        >= travel_minutes(metres_between(town, a.line[-1], b.line[0]), trucks.speed_kmh)
        for a, b in pairwise(trips)
    )
    minutes = trips[-1].end_minute - trips[0].start_minute
    return joined and in_turn and minutes <= trucks.shift_minutes + _MINUTE_TOLERANCE
