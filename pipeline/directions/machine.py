"""What a machine's driver does besides driving: brooms, breaks, tipping and refilling."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pipeline.directions.model import Action, Brooms, Direction
from pipeline.directions.places import Places
from pipeline.directions.words import clock, duration
from pipeline.model.plan import Leg, Point, Route

_WAIT_WORTH_A_STEP_MINUTES = 0.5


def has_pause(leg: Leg) -> bool:
    """Whether the machine stands still before it sets off on this leg."""
    is_held = leg.break_minutes or leg.yield_minutes
    return bool(is_held) or leg.wait_minutes >= _WAIT_WORTH_A_STEP_MINUTES


def pauses(leg: Leg, point: Point, places: Places) -> Iterator[Direction]:
    """The break, the wait and the giving way at a leg's start, in that order."""
    where, sets_off = places.halt(point, leg.street), (leg.minute or 0) - leg.yield_minutes
    if leg.break_minutes:
        start = sets_off - leg.wait_minutes - leg.break_minutes
        yield _halt("break", "take_break", point, where, start, leg.break_minutes, places)
    if leg.wait_minutes >= _WAIT_WORTH_A_STEP_MINUTES:
        text = places.say("wait", where=where, time=clock(sets_off))
        yield Direction("wait", text, (point,), 0, minute=sets_off - leg.wait_minutes)
    if leg.yield_minutes:
        text = places.say("give_way", where=where, time=clock(math.ceil(leg.minute or 0)))
        yield Direction("wait", text, (point,), 0, minute=sets_off)


def queueing(route: Route, places: Places) -> list[Direction]:
    """The wait for a bay at a trip's end, if there is one."""
    text = places.say("queue", time=clock(route.end_minute))
    arrives = route.end_minute - route.queue_minutes
    return [Direction("wait", text, route.line[-1:], 0, minute=arrives)] * bool(route.queue_minutes)


def servicing(route: Route, where: str, places: Places) -> Iterator[Direction]:
    """Emptying the hopper and filling the tank at a trip's end."""
    machine = places.plan.settings.for_zone(route.zone).machine
    point, minute = route.line[-1], route.end_minute
    if route.empties:
        yield _halt("tip", "empty_hopper", point, where, minute, machine.minutes_at_tip, places)
        minute += machine.minutes_at_tip
    if route.refills:
        yield _halt("refill", "fill_tank", point, where, minute, machine.minutes_at_water, places)


def _halt(
    action: Action, key: str, at: Point, where: str, minute: float, minutes: float, places: Places
) -> Direction:
    text = places.say(key, where=where, time=clock(minute), duration=duration(minutes))
    return Direction(action, text, (at,), 0, minute=minute)


def with_windows(steps: Iterable[Direction], route: Route, places: Places) -> Iterator[Direction]:
    """Says when the kerbs may be swept, at each step where that changes."""
    said = None
    for step in steps:
        window = _window(step, route, places) if step.kerbs else said
        if window and window != said:
            hours = places.say("only_between", opens=clock(window[0]), closes=clock(window[1]))
            step = replace(step, text=f"{step.text} {hours}")
        said = window
        yield step


def _window(step: Direction, route: Route, places: Places) -> tuple[int, int] | None:
    """The hours that the step's kerbs have in common, around the time that it is swept."""
    minute = route.start_minute if step.minute is None else step.minute
    windows = [
        (visit.opens, visit.closes)
        for id in step.kerbs
        if (kerb := places.streets.kerbs.get(id))
        for visit in kerb.visits
        if visit.day in route.days and visit.opens is not None and visit.closes is not None
        if visit.opens - 1 <= minute < visit.closes
    ]
    return (max(w[0] for w in windows), min(w[1] for w in windows)) if windows else None


def with_brooms(steps: Iterable[Direction], places: Places) -> Iterator[Direction]:
    """Opens with an order each step at which the brooms move. A trip starts with them up."""
    are_down = False
    for step in steps:
        if are_down != (step.action == "sweep"):
            are_down = not are_down
            brooms: Brooms = "down" if are_down else "up"
            step = replace(
                step, text=f"{places.say(f'brooms_{brooms}')} {step.text}", brooms=brooms
            )
        yield step
