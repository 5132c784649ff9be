"""Gives trucks the piles on islands: pieces of street whose way to the rest is outside the map.

Each island has a legal round of its own. The drive to it cannot be routed, so it is only timed.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace

from pipeline.core.ids import fresh_ids
from pipeline.core.units import travel_minutes
from pipeline.districts.context import DistrictContext
from pipeline.model.plan import Route
from pipeline.trucks.day import delayed

_ROAD_OVER_STRAIGHT_LINE = 1.5


def after_their_rounds(
    scope: DistrictContext,
    routes: Sequence[Route],
    outings: Sequence[list[Route]],
    busy: Collection[str],
) -> list[Route]:
    """The trips of `outings`, each given to whichever truck of `routes` can start it soonest."""
    days: dict[str, list[Route]] = defaultdict(list)
    for route in routes:
        days[route.crew].append(route)
    waiting, added, spare_crews = list(outings), list[Route](), fresh_ids(scope.prefix, "T", busy)
    while waiting:
        offers = [
            (outing[0].start_minute + delay, crew, number, delay)
            for crew, day in days.items()
            for number, outing in enumerate(waiting)
            if (delay := _delay(scope, day, outing)) is not None
        ]
        _, crew, number, delay = min(offers) if offers else (0, next(spare_crews), 0, 0)
        for position, route in enumerate(waiting.pop(number)):
            trip = len(days[crew]) + 1
            added.append(replace(delayed(route, delay), crew=crew, trip=trip, apart=not position))
            days[crew].append(added[-1])
    return added


def _delay(scope: DistrictContext, day: Sequence[Route], outing: Sequence[Route]) -> int | None:
    """How long the outing must wait for this truck; None if it would outlast the shift."""
    trucks = scope.settings.trucks
    here, there = scope.town.network.projection.to_metres([day[-1].line[-1], outing[0].line[0]])
    driving = travel_minutes(math.dist(here, there) * _ROAD_OVER_STRAIGHT_LINE, trucks.speed_kmh)
    arrival = day[-1].end_minute + trucks.minutes_at_tip + driving
    delay = max(0, math.ceil(arrival - outing[0].start_minute))
    ends = outing[-1].end_minute + delay + trucks.minutes_at_tip
    return delay if ends - day[0].start_minute <= trucks.shift_minutes else None
