"""Directions to a call-out, which is one day's work and no part of the plan."""

from dataclasses import dataclass, replace

from pipeline.core.messages import say
from pipeline.directions.driving import way_directions
from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.directions.words import clock, duration
from pipeline.model.plan import Leg, Line, Point


@dataclass(frozen=True)
class CallOutVisit:
    """One stop of an on-call vehicle. Times are minutes after midnight."""

    id: str
    crew: str
    point: Point
    kind: str
    """The catalogue code that says what sort of job it is."""
    minute: float
    minutes: float
    note: str = ""
    line: Line = ()
    """The way here from the stop before, with its `legs`."""
    legs: tuple[Leg, ...] = ()


def visit_directions(visit: CallOutVisit, places: Places) -> tuple[Direction, ...]:
    """The turns that lead there, then the job."""
    job = places.say(
        "call_out",
        kind=say(visit.kind, places.language),
        where=places.halt(visit.point, visit.legs[-1].street if visit.legs else None),
        time=clock(visit.minute),
        duration=duration(visit.minutes),
    )
    arrival = Direction("call_out", job, (visit.point,), 0, minute=visit.minute, call_out=visit.id)
    if visit.note:
        arrival = replace(arrival, text=f"{job} {visit.note}")
    return (*way_directions(visit.line, visit.legs, places), arrival)
