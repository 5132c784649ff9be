"""Plans a foreman's round of one day's sweepers."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from pipeline.core.errors import InputError
from pipeline.core.units import MINUTES_PER_DAY, travel_metres, travel_minutes
from pipeline.inspection.model import (
    USUAL_KMH,
    Absence,
    DaySoFar,
    Meeting,
    Round,
    RoundRequest,
    find_sweeper,
)
from pipeline.inspection.roads import roads_for
from pipeline.inspection.stops import Kerbside, Stops, Ways
from pipeline.inspection.whereabouts import Whereabouts, whereabouts
from pipeline.model.needs import night_minutes
from pipeline.model.plan import Plan
from pipeline.model.settings import minute_of_day
from pipeline.model.shifts import in_shift
from pipeline.solvers.pursuit import MOST_TARGETS, Pursuit, PursuitParams, solve
from pipeline.streets.town import Town

HAILING_METRES = 25
"""How far from a sweeper the foreman may stop, where the sweeper's own street is closed."""
FARTHEST_START_METRES = 1000
_NOTHING_KNOWN, _USUAL = DaySoFar(), PursuitParams()


def plan_round(
    town: Town,
    plan: Plan,
    day: int | None,
    request: RoundRequest,
    so_far: DaySoFar = _NOTHING_KNOWN,
    params: PursuitParams = _USUAL,
) -> Round:
    """Sweepers who were visited on this day are left out, unless the request names them.

    Raises InputError for an unknown sweeper, a start off the map, or an end before the start.
    """
    working = [beat.sweeper for beat in plan.beats if day in beat.days]
    visited = [s for s in working if so_far.days_unvisited.get(s) == 0 and not request.sweepers]
    named = [find_sweeper(plan, given).id for given in request.sweepers]
    wanted = list(dict.fromkeys(named or (s for s in working if s not in visited)))
    walks = _walks(town, plan, day, wanted, so_far)
    start, latest = _hours(plan, request, so_far, list(walks.values()))
    missed: dict[str, Absence] = {}
    for sweeper in wanted:
        if sweeper not in walks:
            missed[sweeper] = "not_working"
        elif not (walks[sweeper].minutes >= start).any():
            missed[sweeper] = "finished"
    urgency = {s: so_far.days_unvisited.get(s, math.inf) for s in wanted if s not in missed}
    here = town.network.projection.to_metres([request.start])
    ranked = sorted(urgency, key=lambda s: (-urgency[s], np.hypot(*(walks[s].xy - here).T).min()))
    meetings: list[Meeting] = []
    if sought := [walks[sweeper] for sweeper in ranked[:MOST_TARGETS]]:
        meetings, beyond = _meet(town, sought, urgency, request, (start, latest), params)
        missed |= dict.fromkeys(beyond, "out_of_reach")
    met = {meeting.sweeper for meeting in meetings}
    return Round(
        start_minute=start,
        end_minute=meetings[-1].minute + request.visit_minutes if meetings else start,
        meetings=tuple(meetings),
        missed={s: missed.get(s, "no_time") for s in wanted if s not in met},
        visited=tuple(visited),
    )


def _walks(
    town: Town, plan: Plan, day: int | None, wanted: Sequence[str], so_far: DaySoFar
) -> dict[str, Whereabouts]:
    kerbs, paces = {k.id: k for k in plan.kerbs}, {s.id: s.pace for s in plan.sweepers}
    beats = [b for b in plan.beats if day in b.days and b.sweeper in wanted and b.steps]
    settings = {
        (zone, shift): in_shift(plan.settings.for_zone(zone), shift).sweepers
        for zone, shift in {(beat.zone, beat.shift) for beat in beats}
    }
    return {
        beat.sweeper: whereabouts(
            beat,
            kerbs,
            settings[beat.zone, beat.shift],
            paces.get(beat.sweeper, 1),
            so_far.ticks.get(beat.sweeper, {}),
            town.network.projection,
        )
        for beat in beats
    }


def _hours(
    plan: Plan, request: RoundRequest, so_far: DaySoFar, walks: Sequence[Whereabouts]
) -> tuple[float, float]:
    """The start, and the last minute for a meeting. The small hours may belong to a night shift."""
    ends = [minute for walk in walks for minute in (*walk.minutes[:1], *walk.minutes[-1:])]
    first = min(ends, default=minute_of_day(plan.settings.sweepers.start_time))
    night = max(night_minutes(plan.settings), max(ends, default=0) - MINUTES_PER_DAY)

    def minute(clock: str) -> float:
        return minute_of_day(clock) + MINUTES_PER_DAY * (minute_of_day(clock) < night)

    usual = float(first if so_far.now is None else math.floor(so_far.now))
    start = minute(request.start_time) if request.start_time else usual
    if request.end_time is None:
        return start, math.inf
    end = minute(request.end_time)
    end += MINUTES_PER_DAY * (end <= start and night > 0)
    if end <= start:
        raise InputError("round.ends_before_start", end=request.end_time)
    return start, end - request.visit_minutes


def _meet(
    town: Town,
    walks: Sequence[Whereabouts],
    urgency: Mapping[str, float],
    request: RoundRequest,
    hours: tuple[float, float],
    params: PursuitParams,
) -> tuple[list[Meeting], list[str]]:
    """The meetings, and the sweepers who never again come near a street that is open."""
    projection, roads = town.network.projection, roads_for(town, request.mode)
    owners = np.repeat(np.arange(len(walks)), [len(walk.minutes) for walk in walks])
    minutes = np.concatenate([walk.minutes for walk in walks])
    ahead = minutes >= hours[0]
    owners, minutes = owners[ahead], minutes[ahead]
    xy = np.concatenate([walk.xy for walk in walks])[ahead]
    steps = np.concatenate([walk.steps for walk in walks])[ahead]
    kerbside = Kerbside(town.network, roads, xy[::10])
    chances = kerbside.stops_near(xy, HAILING_METRES)
    owners, minutes, steps = owners[chances.points], minutes[chances.points], steps[chances.points]
    beyond = [walk.beat.sweeper for index, walk in enumerate(walks) if index not in owners]
    if len(beyond) == len(walks):
        return [], beyond
    starts = kerbside.stops_near(projection.to_metres([request.start]), FARTHEST_START_METRES)
    if not len(starts.points):
        units = town.settings.display.units
        raise InputError("round.start_off_map", metres=FARTHEST_START_METRES, units=units)
    ways = Ways(roads, Stops._make(map(np.concatenate, zip(chances, starts, strict=True))))
    kmh = request.speed_kmh or USUAL_KMH[request.mode]
    pursuit = Pursuit(
        minutes=np.r_[minutes, np.full(len(starts.points), float(hours[0]))],
        starts=len(minutes) + np.arange(len(starts.points)),
        targets=[np.flatnonzero((owners == k) & (minutes <= hours[1])) for k in range(len(walks))],
        urgency=[urgency[walk.beat.sweeper] for walk in walks],
        metres=ways.metres,
        metres_a_minute=travel_metres(1.0, kmh),
        visit_minutes=request.visit_minutes,
    )
    tour = np.array(solve(pursuit, request.goal, params).result)
    legs = ways.metres(tour[:-1], tour[1:]).tolist()
    meetings = []
    for origin, chance, metres in zip(tour[:-1], tour[1:], legs, strict=True):
        walk, line = walks[owners[chance]], tuple(projection.to_degrees(ways.line(origin, chance)))
        meetings.append(
            Meeting(
                sweeper=walk.beat.sweeper,
                beat=walk.beat.id,
                step=int(steps[chance]),
                point=line[-1],
                minute=float(minutes[chance]),
                arrival_minute=float(pursuit.ready[origin] + travel_minutes(metres, kmh)),
                line=line,
                metres=metres,
                late_minutes=walk.late_minutes,
            )
        )
    return meetings, beyond
