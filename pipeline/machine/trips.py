"""Drives a round on the map: its trips, their legs and the clock."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from pipeline.core.arcs import edge_of
from pipeline.core.units import travel_minutes
from pipeline.machine.garage import Garage
from pipeline.machine.jobs import Job, Round, Sweep
from pipeline.machine.stops import Halt
from pipeline.model.calendar import Days
from pipeline.model.plan import Leg, Route, Terminus
from pipeline.model.settings import minute_of_day
from pipeline.routing.legs import make_legs, vertices_of


@dataclass
class _Trip:
    arcs: list[int] = field(default_factory=list)
    jobs: dict[int, Job] = field(default_factory=dict)
    """By the position in `arcs` at which each begins."""
    break_at: int | None = None


def routes_of(garage: Garage, shift: Round, crew: str, zone: str, days: Days) -> list[Route]:
    """A route for each trip, with no id yet. It sets off at `start_time` if its windows allow."""
    machine, network = garage.machine, garage.town.network
    now = min(max(minute_of_day(machine.start_time), shift.leaves[0]), shift.leaves[1])
    starts_at: Terminus = "depot"
    routes, left_streets = list[Route](), _streets_left(shift.jobs)
    for trip, halt in _trips(garage, shift):
        legs, end = _legs(garage, trip, now)
        arcs = np.array(trip.arcs)
        crosses, turns_round = garage.roads.turns.kinds(arcs[:-1], arcs[1:])
        routes.append(
            Route(
                id="",
                line=network.joined_line(trip.arcs),
                metres=round(network.length(trip.arcs), 2),
                vehicle="machine",
                crew=crew,
                zone=zone,
                trip=len(routes) + 1,
                days=days,
                starts_at=starts_at,
                ends_at=halt.place,
                start_minute=round(now, 2),
                end_minute=round(end, 2),
                legs=legs,
                empties=halt.empties,
                refills=halt.refills,
                debris_m3=round(sum(job.debris_m3 for job in trip.jobs.values()), 3),
                water_litres=round(sum(job.water_litres for job in trip.jobs.values()), 1),
                cross_turns=int(crosses.sum()),
                u_turns=int(turns_round.sum()),
                streets_left=len(left_streets.intersection(trip.jobs.values())),
            )
        )
        now, starts_at = end + halt.minutes(machine), halt.place
    return routes


def _streets_left(jobs: Sequence[Job]) -> set[Job]:
    """Those after which the machine turns off, though the street's next kerb is its own too."""
    own = {(job.kerbs[0], job.window) for job in jobs}
    return {
        job
        for job, after in pairwise(jobs)
        if after.kerbs[0] not in job.straight_on
        and any((kerb, job.window) in own for kerb in job.straight_on)
    }


def _trips(garage: Garage, shift: Round) -> Iterator[tuple[_Trip, Halt]]:
    roads, home = garage.roads, shift.home
    steps: list[Sweep | Halt] = []
    for call in shift.calls:
        steps += [call] if isinstance(call, Sweep) else call.halts
    ends = [(s.entry, s.exit) if isinstance(s, Halt) else s.job.ends[s.way] for s in steps]
    if isinstance(steps[-1], Sweep) or not roads.is_at(ends[-1][1], home.entry):
        steps, ends = [*steps, home], [*ends, (home.entry, home.exit)]
    hops = [(a[1], b[0]) for a, b in pairwise([(home.entry, home.exit), *ends])]
    resting = None if shift.break_before is None else shift.calls[shift.break_before]
    trip = _Trip()
    for step, hop, states in zip(steps, hops, roads.paths(hops), strict=True):
        arcs = [garage.yard.graph.arcs[state] for state in states]
        if isinstance(step, Halt):
            trip.arcs += [] if roads.is_at(*hop) else arcs
            yield trip, step
            trip = _Trip()
            continue
        trip.arcs += arcs[:-1]
        if step == resting:
            trip.break_at = len(trip.arcs)
        trip.jobs[len(trip.arcs)] = step.job
        trip.arcs += step.job.arcs


def _legs(garage: Garage, trip: _Trip, now: float) -> tuple[tuple[Leg, ...], float]:
    """The legs with their times, and the minute at which the trip ends."""
    machine, network = garage.machine, garage.town.network
    swept = {at + k: kerb for at, job in trip.jobs.items() for k, kerb in job.kerbs.items()}
    vertices, minutes = vertices_of(network, trip.arcs), list[float]()
    pauses: dict[int, tuple[float, float]] = {}
    for at, arc in enumerate(trip.arcs):
        rest = machine.break_minutes if at == trip.break_at else 0
        wait = max(0, trip.jobs[at].window[0] - now - rest) if at in trip.jobs else 0
        if rest or round(wait, 2):
            pauses[vertices[at]] = rest, round(wait, 2)
        minutes.append(now + rest + wait)
        speed = machine.sweeping_kmh if at in swept else machine.driving_kmh
        now = minutes[-1] + travel_minutes(network.metres(arc), speed)
    minute_at, legs = dict(zip(vertices, minutes, strict=False)), list[Leg]()
    cuts = {at for at, vertex in enumerate(vertices) if vertex in pauses} | _laps(trip.arcs, swept)
    for start, end in pairwise(sorted({0, len(trip.arcs)} | cuts)):
        own = {at - start: swept[at] for at in range(start, end) if at in swept}
        for leg in make_legs(network, trip.arcs[start:end], own):
            vertex = vertices[start] + leg.vertex
            rest, wait = pauses.get(vertex, (0, 0))
            minute = round(minute_at[vertex], 2)
            legs.append(
                replace(leg, vertex=vertex, minute=minute, break_minutes=rest, wait_minutes=wait)
            )
    return tuple(legs), now


def _laps(arcs: Sequence[int], swept: dict[int, int]) -> set[int]:
    """Where the brooms change sides, or come round to an edge again: a leg sweeps one side only."""
    laps, seen = set(), set[int]()
    for at, arc in enumerate(arcs):
        changes_side = {at - 1, at} <= swept.keys() and (swept[at] == arc) != (
            swept[at - 1] == arcs[at - 1]
        )
        if changes_side or (at in swept and edge_of(arc) in seen):
            laps.add(at)
        if at not in swept or at in laps:
            seen.clear()
        if at in swept:
            seen.add(edge_of(arc))
    return laps
