"""Turn-by-turn directions for a truck or the sweeping machine."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from pipeline.directions.compass import Turn, length, turn_between
from pipeline.directions.machine import (
    has_pause,
    pauses,
    queueing,
    servicing,
    with_brooms,
    with_windows,
)
from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.directions.words import clock
from pipeline.model.plan import Kerb, Leg, Line, Route, Stop
from pipeline.model.settings import Side

_JUNCTION_METRES = 25


@dataclass(frozen=True)
class _Stretch:
    """Driving with nothing to do or decide until its end. It has one point if the truck stands."""

    line: Line
    leg: Leg
    kerbs: tuple[str, ...] = ()
    sides: frozenset[Side] = frozenset()
    stop: Stop | None = None
    via_roundabout: bool = False
    """It starts by going round one."""
    opens: Leg | None = None
    """The leg that starts with it, if one does."""

    @property
    def moves(self) -> bool:
        return len(self.line) > 1


def route_directions(route: Route, places: Places) -> tuple[Direction, ...]:
    """A trip from start to end. A machine's also says when to move the brooms, tip and refill."""
    steps = list(way_directions(route.line, route.legs, places, route.stops))
    steps = steps or [Direction("drive", "", route.line[:1], 0)]
    start, last_street = _start(route, steps[0].street, places), steps[-1].street
    if route.vehicle == "machine":
        steps = [
            *with_windows(steps, route, places),
            *queueing(route, places),
            *_arrival(route, last_street, places),
        ]
        steps = list(with_brooms(steps, places))
    else:
        steps += queueing(route, places)
        finish = _finish(route, last_street, places)
        steps[-1] = replace(steps[-1], text=f"{steps[-1].text} {finish}".strip())
    steps[0] = replace(steps[0], text=f"{start} {steps[0].text}".strip())
    return tuple(steps)


def way_directions(
    line: Line, legs: Sequence[Leg], places: Places, stops: Sequence[Stop] = ()
) -> Iterator[Direction]:
    before: _Stretch | None = None
    stretches = _join(_cut(line, legs, stops, places), places)
    for stretch, after in zip_longest(stretches, stretches[1:]):
        turn = turn_between(before.line, stretch.line) if before and stretch.moves else None
        stop, opens = stretch.stop, stretch.opens
        if opens:
            yield from pauses(opens, stretch.line[0], places)
        sentences = [
            _drive(before, stretch, after, turn, places) if stretch.moves else "",
            _collect(stop, places) if stop else "",
        ]
        yield Direction(
            action="sweep" if stretch.kerbs else "drive",
            text=" ".join(filter(None, sentences)),
            line=stretch.line,
            metres=length(stretch.line),
            street=stretch.leg.street,
            turn=turn,
            side=next(iter(stretch.sides)) if len(stretch.sides) == 1 else None,
            kerbs=stretch.kerbs,
            pile=stop.pile if stop else None,
            minute=stop.minute if stop else opens.minute if opens else None,
        )
        before = stretch if stretch.moves else before


def _cut(
    way: Line, legs: Sequence[Leg], stops: Sequence[Stop], places: Places
) -> Iterator[_Stretch]:
    """The way cut at every leg and every stop."""
    if not way:
        return
    legs = legs or (Leg(0, None, length(way)),)
    starts = [leg.vertex for leg in legs]
    cuts = sorted({0, len(way) - 1, *starts, *(stop.vertex for stop in stops)})
    for start, end in pairwise([0, *cuts]):
        leg = legs[max(0, bisect_right(starts, start) - 1)]
        line = way[start : end + 1]
        here = [stop for stop in stops if stop.vertex == end]
        if length(line) > 0:
            known = [places.streets.kerbs[k] for k in leg.kerbs if k in places.streets.kerbs]
            sides = frozenset(side_passed(kerb, line) for kerb in known)
            opens = leg if leg.vertex == start else None
            yield _Stretch(line, leg, leg.kerbs, sides, here.pop(0) if here else None, opens=opens)
        for stop in here:
            yield _Stretch(line[-1:], leg, stop=stop)


def side_passed(kerb: Kerb, line: Line) -> Side:
    """A kerb's side is given along its own line, which may run against the vehicle."""
    against = set(pairwise(line)) & set(pairwise(kerb.line[::-1]))
    if against:
        return "right" if kerb.side == "left" else "left"
    return kerb.side


def _join(stretches: Iterator[_Stretch], places: Places) -> list[_Stretch]:
    joined: list[_Stretch] = []
    for stretch in stretches:
        if len(joined) > 1 and _is_junction_crossed(joined[-2], joined[-1], stretch, places):
            before, gap = joined.pop(-2), joined.pop()
            joined.append(replace(before, line=before.line + gap.line[1:]))
        if joined and _carries_on(joined[-1], stretch, places):
            first = joined.pop()
            kerbs = tuple(dict.fromkeys(first.kerbs + stretch.kerbs))
            leaves = first.via_roundabout or first.leg.roundabout > stretch.leg.roundabout
            line = first.line + stretch.line[1:]
            stretch = replace(
                stretch, line=line, kerbs=kerbs, via_roundabout=leaves, opens=first.opens
            )
        joined.append(stretch)
    return joined


def _is_junction_crossed(before: _Stretch, gap: _Stretch, after: _Stretch, places: Places) -> bool:
    """Whether a machine sweeps straight on across `gap`, too short to raise the brooms for."""
    if gap.kerbs or not before.kerbs or length(gap.line) > _JUNCTION_METRES:
        return False
    gap = replace(gap, sides=before.sides)
    return _carries_on(before, gap, places) and _carries_on(gap, after, places)


def _carries_on(one: _Stretch, following: _Stretch, places: Places) -> bool:
    if one.stop or not following.moves or one.sides != following.sides:
        return False
    if following.opens and has_pause(following.opens):
        return False
    if one.leg.roundabout or following.leg.roundabout:
        return one.leg.roundabout and (following.leg.roundabout or not one.kerbs)
    if one.leg.street != following.leg.street:
        return False
    turn = turn_between(one.line, following.line)
    return turn == "straight" or (turn != "back" and places.streets.arms(one.line[-1]) == 2)


def _drive(
    before: _Stretch | None,
    stretch: _Stretch,
    after: _Stretch | None,
    turn: Turn | None,
    places: Places,
) -> str:
    # After a roundabout, the way out shows in the line's end and not in its start.
    along = stretch.line[-2:] if stretch.via_roundabout else stretch.line
    street = places.street(stretch.leg.street, along, stretch.kerbs)
    was_circling = before is not None and before.leg.roundabout
    if stretch.leg.roundabout:
        move = places.say("stay_on_roundabout" if was_circling else "enter_roundabout")
    elif was_circling:
        move = places.say("leave_roundabout", street=street)
    elif stretch.via_roundabout:
        move = places.say("round_roundabout", street=street)
    elif turn is None:
        move = places.say("head", street=street, heading=places.heading(stretch.line))
    else:
        move = places.say(f"drive_{turn}", street=street)
    span = places.distance(length(stretch.line))
    end = after.leg.street if after else None
    if end in (None, stretch.leg.street):
        end = places.streets.crossing(stretch.line, stretch.leg.street)
    if end and not stretch.stop and not stretch.leg.roundabout:
        span = places.say("span_to", distance=span, end=end)
    if not stretch.kerbs:
        return places.say("drive", move=move, span=span)
    side = next(iter(stretch.sides)) if len(stretch.sides) == 1 else "both"
    return places.say("drive_sweeping", move=move, span=span, side=places.say(f"kerb_{side}"))


def _collect(stop: Stop, places: Places) -> str:
    where = places.pile(stop.pile)
    return places.say("collect", pile=stop.pile, where=where, time=clock(stop.minute))


def _has_depot(route: Route, places: Places) -> bool:
    settings = places.plan.settings.for_zone(route.zone)
    return bool(settings.trucks.depot or (route.vehicle == "machine" and settings.machine.depot))


def _start(route: Route, street: str | None, places: Places) -> str:
    named = route.starts_at != "depot" or _has_depot(route, places)
    key = f"leave_{route.starts_at}" if named else "set_off_apart" if route.apart else "set_off"
    where = places.halt(route.line[0], street)
    return places.say(key, where=where, time=clock(route.start_minute))


def _arrival(route: Route, street: str | None, places: Places) -> list[Direction]:
    """A machine's last steps, which it takes standing still."""
    where = places.halt(route.line[-1], street)
    if route.ends_at != "depot" or _has_depot(route, places):
        where = places.say(f"at_{route.ends_at}", where=where)
    return list(servicing(route, where, places)) or [
        Direction("drive", _finish(route, street, places), route.line[-1:], 0, street)
    ]


def _finish(route: Route, street: str | None, places: Places) -> str:
    named = route.ends_at != "depot" or _has_depot(route, places)
    key = f"reach_{route.ends_at}" if named else "finish"
    where = places.halt(route.line[-1], street)
    return places.say(key, where=where, time=clock(route.end_minute))
