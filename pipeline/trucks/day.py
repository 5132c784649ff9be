"""Writes one truck's day as routes, timed so that no pile is collected before its last drop."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from pipeline.core.units import travel_minutes
from pipeline.districts.context import DistrictContext
from pipeline.model.calendar import Days
from pipeline.model.plan import Route, Stop
from pipeline.routing.itineraries import Trip
from pipeline.routing.legs import make_legs, vertices_of
from pipeline.routing.service_areas import ServiceArea
from pipeline.walks.deliveries import Delivery


def truck_day(
    scope: DistrictContext,
    yard: ServiceArea,
    trips: Sequence[Trip],
    piles: Sequence[tuple[str, int]],
    due: Mapping[str, Delivery],
    days: Days,
    earliest: float,
) -> list[Route]:
    """`piles` holds the id and node of each job. Ids and the crew are left to the caller."""
    network, trucks = scope.town.network, scope.settings.trucks
    per_metre, has_tip = travel_minutes(1, trucks.speed_kmh), yard.tip != yard.depot
    routes: list[Route] = []
    minute = 0.0
    for trip in trips:
        start, driven, stops = minute, 0, []
        vertices = vertices_of(network, trip.arcs)
        for index, (job, _) in enumerate(trip.visits):
            pile, node = piles[job]
            position = _stopping_place(scope, trip, index, node)
            minute += network.length(trip.arcs[driven:position]) * per_metre
            stops.append(Stop(pile, vertices[position], minute, round(due[pile].litres, 1)))
            minute, driven = minute + trucks.minutes_per_stop, position
        minute += network.length(trip.arcs[driven:]) * per_metre
        routes.append(
            Route(
                id="",
                line=network.joined_line(trip.arcs),
                metres=round(network.length(trip.arcs), 2),
                vehicle="truck",
                crew="",
                zone=scope.zone,
                trip=len(routes) + 1,
                days=days,
                starts_at="tip" if routes and has_tip else "depot",
                ends_at="tip" if stops and has_tip else "depot",
                start_minute=start,
                end_minute=minute,
                legs=make_legs(network, trip.arcs, {}),
                stops=tuple(stops),
            )
        )
        minute += trucks.minutes_at_tip
    waits = [due[stop.pile].last_minute - stop.minute for route in routes for stop in route.stops]
    return [delayed(route, math.ceil(max(earliest, *waits))) for route in routes]


def _stopping_place(scope: DistrictContext, trip: Trip, visit: int, node: int) -> int:
    """A truck that has entered a wide junction drives on to its node nearest to the pile."""
    network, junction = scope.town.network, scope.access.within_reach(node)
    best = position = trip.visits[visit][1]
    last = trip.visits[visit + 1][1] if visit + 1 < len(trip.visits) else len(trip.arcs)
    while position < last and (ahead := network.head(trip.arcs[position])) in junction:
        position += 1
        if junction.index(ahead) < junction.index(network.head(trip.arcs[best - 1])):
            best = position
    return best


def delayed(route: Route, minutes: float) -> Route:
    return replace(
        route,
        start_minute=round(route.start_minute + minutes, 2),
        end_minute=round(route.end_minute + minutes, 2),
        stops=tuple(replace(stop, minute=round(stop.minute + minutes, 2)) for stop in route.stops),
    )
