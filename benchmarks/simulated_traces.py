"""Simulated GPS traces: a plan's machine routes, replayed with noise and with work left out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal

import numpy as np
from scipy.signal import lfilter

from pipeline.core.units import to_metres_a_second
from pipeline.model.plan import Kerb, Line, Plan, Route
from pipeline.streets.projection import Projection
from pipeline.tracking.traces import Trace

MONDAY_MORNING = 1_798_956_000 + 86_400
"""2027-01-04 06:00 UTC."""


@dataclass(frozen=True)
class Driver:
    """`noise` is in metres along each axis, and forgets its past in `drift_seconds`.

    The route's parts are its legs, or if `piecemeal` its kerbs. Those that are left out, a share
    of the length, are `driven` at driving speed, or are `silent`: they have no fixes. The speed
    of each part varies by `unsteadiness`, and `stops` of the parts start with a wait.
    """

    noise: float = 8
    interval: float = 5
    drift_seconds: float = 60
    left_out: float = 0.1
    how: Literal["driven", "silent"] = "driven"
    piecemeal: bool = False
    unsteadiness: float = 0.1
    stops: float = 0.1
    seed: int = 0


def simulate(
    plan: Plan, driver: Driver, day: int = 1, start: float = MONDAY_MORNING
) -> tuple[list[Trace], set[str]]:
    """A trace for each machine that works on the day, and the kerbs that were truly swept."""
    chance, machine = np.random.default_rng(driver.seed), plan.settings.machine
    routes = [r for r in plan.routes if r.vehicle == "machine" and day in r.days]
    projection, kerbs = Projection(routes[0].line), {kerb.id: kerb for kerb in plan.kerbs}
    traces, swept = [], set[str]()
    for crew in dict.fromkeys(route.crew for route in routes):
        trips = sorted((route for route in routes if route.crew == crew), key=lambda r: r.trip)
        parts = [part for trip in trips for part in _parts(trip, kerbs, driver.piecemeal)]
        order = chance.permutation(len(parts))
        metres = np.cumsum([sum(kerbs[kerb].metres for kerb in parts[k][1]) for k in order])
        left_out = set(order[: np.abs(metres - driver.left_out * metres[-1]).argmin() + 1])
        times, silences = [0.0], []
        places = projection.to_metres(trips[0].line[:1]).tolist()
        for number, (line, own) in enumerate(parts):
            is_left_out = bool(own) and number in left_out and driver.left_out > 0
            swept |= set(() if is_left_out else own)
            is_slow = own and not (is_left_out and driver.how == "driven")
            speed = to_metres_a_second(machine.sweeping_kmh if is_slow else machine.driving_kmh)
            speed *= math.exp(chance.normal(0, driver.unsteadiness))
            if chance.random() < driver.stops:
                times.append(times[-1] + chance.uniform(5, 60))
                places.append(places[-1])
            began = times[-1]
            for a, b in pairwise(projection.to_metres(line).tolist()):
                times.append(times[-1] + math.dist(a, b) / speed)
                places.append(b)
            if is_left_out and driver.how == "silent":
                silences += [began, times[-1]]
        clock = np.arange(0, times[-1] + driver.interval, driver.interval)
        true = np.column_stack([np.interp(clock, times, axis) for axis in np.array(places).T])
        kept = math.exp(-driver.interval / driver.drift_seconds)
        jolts = chance.normal(0, driver.noise, true.shape)
        jolts[1:] *= math.sqrt(1 - kept**2)
        points = projection.to_degrees(true + lfilter([1], [1, -kept], jolts, axis=0))
        rows = np.column_stack([start + clock, points, np.full((len(clock), 3), np.nan)])
        traces.append(Trace.of(crew, rows[np.searchsorted(silences, clock) % 2 == 0]))
    return traces, swept


def _parts(
    trip: Route, kerbs: Mapping[str, Kerb], piecemeal: bool
) -> Iterator[tuple[Line, tuple[str, ...]]]:
    """The trip's line, cut into legs or single kerbs, with the kerbs that each part sweeps."""
    ends = [*(leg.vertex for leg in trip.legs[1:]), len(trip.line) - 1]
    for leg, end in zip(trip.legs, ends, strict=True):
        if not (piecemeal and leg.kerbs):
            yield trip.line[leg.vertex : end + 1], leg.kerbs
            continue
        cuts = accumulate((len(kerbs[kerb].line) - 1 for kerb in leg.kerbs), initial=leg.vertex)
        for kerb, (first, last) in zip(leg.kerbs, pairwise(cuts), strict=True):
            yield trip.line[first : last + 1], (kerb,)


def accuracy(plan: Plan, shares: dict[str, float], swept: set[str]) -> tuple[float, float]:
    """The share of the swept length that was found, and of the reported length that is false."""
    found = sum(k.metres * shares.get(k.id, 0) for k in plan.kerbs if k.id in swept)
    reported = sum(k.metres * shares.get(k.id, 0) for k in plan.kerbs)
    truth = sum(k.metres for k in plan.kerbs if k.id in swept)
    return found / truth, 1 - found / max(reported, 1e-9)
