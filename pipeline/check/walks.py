"""Walks are closed, stay on the streets, and fit the shift and the cart."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from pipeline.check.tracing import trace
from pipeline.core.messages import Notice, Value
from pipeline.model.calendar import Days
from pipeline.model.plan import Beat, Pile, Plan, Point
from pipeline.model.settings import Settings, minute_of_day
from pipeline.model.shifts import in_shift
from pipeline.streets.town import Town

_LONGEST_CROSSING_METRES = 31
_TOLERANCE = 0.01


@dataclass
class Replay:
    faults: list[Notice] = field(default_factory=list)
    swept: dict[int, list[Days]] = field(default_factory=lambda: defaultdict(list))
    """For each kerb, the days of each beat or route that sweeps it."""
    litres: dict[tuple[str, int], float] = field(default_factory=lambda: defaultdict(float))
    last_drop: dict[tuple[str, int], float] = field(default_factory=lambda: defaultdict(float))
    """Like `litres`, by pile and day."""
    shifts: dict[int, list[str | None]] = field(default_factory=lambda: defaultdict(list))
    """For each kerb, the shift of each beat that sweeps it."""


def replay_walks(town: Town, plan: Plan) -> Replay:
    replay = Replay()
    piles, paces = {p.id: p for p in plan.piles}, {s.id: s.pace for s in plan.sweepers}
    settings = {key: _settings(plan, *key) for key in {(b.zone, b.shift) for b in plan.beats}}
    for beat in plan.beats:
        own = settings[beat.zone, beat.shift]
        faults = _walk(town, beat, own, paces.get(beat.sweeper, 1), piles, replay)
        replay.faults += [
            Notice(f"check.{code}", {"beat": beat.id, **v}, at) for code, at, v in faults
        ]
    used = {pile for pile, _ in replay.litres}
    replay.faults += [Notice("check.unused_pile", {"pile": p}) for p in piles if p not in used]
    shifts = Counter((beat.sweeper, day) for beat in plan.beats for day in beat.days)
    overbooked = {sweeper for (sweeper, _), count in shifts.items() if count > 1}
    replay.faults += [Notice("check.two_beats", {"sweeper": s}) for s in sorted(overbooked)]
    return replay


def metres_between(town: Town, one: Point, other: Point) -> float:
    if one == other:  # As for most drops and stops, and projecting is slow.
        return 0
    start, end = town.network.projection.to_metres([one, other])
    return float(np.hypot(*(end - start)))


def _settings(plan: Plan, zone: str, shift: str | None) -> Settings:
    """Overtime is granted for one day, and may run past the end of a shift."""
    usual = plan.settings.for_zone(zone)
    own = in_shift(usual, shift)
    if len({day for beat in plan.beats for day in beat.days}) > 1:
        return own
    sweepers = own.sweepers.model_copy(update={"max_minutes": usual.sweepers.max_minutes})
    return own.model_copy(update={"sweepers": sweepers})


def _walk(
    town: Town, beat: Beat, settings: Settings, pace: float, piles: dict[str, Pile], replay: Replay
) -> Iterator[tuple[str, Point, dict[str, Value]]]:
    sweepers, network = settings.sweepers, town.network
    at, load, sweeping, walking = beat.steps[-1].line[-1], 0.0, 0.0, 0.0
    for step in beat.steps:
        if step.line[0] != at:
            yield "walk_jumps", at, {}
        at, arcs = step.line[-1], trace(town, step.line)
        if arcs is None:
            metres = metres_between(town, step.line[0], at)
            walking += sweepers.walking_minutes(metres)
            if step.action == "sweep" or len(step.line) > 2 or metres > _LONGEST_CROSSING_METRES:
                yield "walk_off_street", at, {}
        elif step.action == "walk":
            walking += sweepers.walking_minutes(network.length(arcs))
        else:
            for kerb in (arc ^ (step.side == "right") for arc in arcs):
                replay.swept[kerb].append(beat.days)
                replay.shifts[kerb].append(beat.shift)
                load += (own := town.load(kerb))
                sweeping += sweepers.sweeping_minutes(own)
        if load > sweepers.cart_metres + _TOLERANCE:
            yield "cart_overflows", at, {}
        if step.drop is None:
            continue
        pile = piles.get(step.drop)
        if not pile or metres_between(town, at, pile.point) > settings.piles.reach_metres + 0.6:
            yield "drop_far_from_pile", at, {"pile": step.drop}
        minute = minute_of_day(sweepers.start_time) + sweeping / pace + walking
        for key in ((step.drop, day) for day in beat.days):
            replay.litres[key] += load * settings.piles.litres_per_100m / 100
            replay.last_drop[key] = max(replay.last_drop[key], minute)
        load = 0
    if load:
        yield "cart_not_empty", at, {}
    if (minutes := sweeping / min(1, pace) + walking) > sweepers.max_minutes + _TOLERANCE:
        yield (
            "beat_too_long",
            at,
            {"minutes": int(np.ceil(minutes)), "limit": round(sweepers.max_minutes)},
        )
