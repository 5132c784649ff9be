"""Puts a timetable's delays into a route, and takes them out again."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from pipeline.model.plan import Leg, Route
from pipeline.streets.network import Network
from pipeline.timetable.clock import Passage


def is_delayed(route: Route) -> bool:
    return bool(route.delay_minutes or route.queue_minutes) or any(
        leg.yield_minutes for leg in route.legs
    )


def delay_at(route: Route, vertex: int) -> float:
    """All that has been added by the time that the vehicle leaves a vertex of its line."""
    yielded = sum(leg.yield_minutes for leg in route.legs if leg.vertex <= vertex)
    return route.delay_minutes + yielded + route.queue_minutes * (vertex == len(route.line) - 1)


def undelayed(route: Route) -> Route:
    """As it would run with the streets to itself."""
    if not is_delayed(route):
        return route
    plain = _shifted(route, -1)
    legs = tuple(
        replace(leg, yield_minutes=0, minute=leg.minute if route.vehicle == "machine" else None)
        for leg in plain.legs
    )
    return replace(plain, legs=legs, delay_minutes=0, queue_minutes=0)


def delayed(
    network: Network, passage: Passage, delay: float, waits: Mapping[int, float], queue: float
) -> Route:
    """`waits` are minutes by vertex. A leg is cut where one falls inside it."""
    route = passage.route
    if not (delay or waits or queue):
        return route
    legs = tuple(
        replace(leg, yield_minutes=waits[leg.vertex], minute=passage.leaves_vertex(leg.vertex))
        if leg.vertex in waits
        else leg
        for leg in _cut(network, passage, sorted(waits))
    )
    return _shifted(replace(route, legs=legs, delay_minutes=delay, queue_minutes=queue), 1)


def _shifted(route: Route, sign: int) -> Route:
    def at(minute: float, vertex: int) -> float:
        return round(minute + sign * delay_at(route, vertex), 2)

    return replace(
        route,
        start_minute=at(route.start_minute, -1),
        end_minute=at(route.end_minute, len(route.line) - 1),
        # A truck collects a pile before it waits at the same corner.
        stops=tuple(replace(stop, minute=at(stop.minute, stop.vertex - 1)) for stop in route.stops),
        legs=tuple(
            leg if leg.minute is None else replace(leg, minute=at(leg.minute, leg.vertex))
            for leg in route.legs
        ),
    )


def _cut(network: Network, passage: Passage, vertices: Sequence[int]) -> list[Leg]:
    route, position = passage.route, passage.vertices.index
    ends = [*(leg.vertex for leg in route.legs[1:]), len(route.line) - 1]
    legs = []
    for leg, end in zip(route.legs, ends, strict=True):
        cuts = [vertex for vertex in vertices if leg.vertex < vertex < end]
        if not cuts:
            legs.append(leg)
            continue
        first = position(leg.vertex)
        for start, stop in pairwise(map(position, [leg.vertex, *cuts, end])):
            vertex = passage.vertices[start]
            minute = None if leg.minute is None else passage.leaves_vertex(vertex)
            part = leg if start == first else Leg(vertex, leg.street, 0, leg.roundabout, (), minute)
            metres = round(network.length(passage.arcs[start:stop]), 2)
            legs.append(replace(part, metres=metres, kerbs=leg.kerbs[start - first : stop - first]))
    return legs
