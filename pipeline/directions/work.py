"""All that one crew does in a day, as numbered directions."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.directions.call_outs import CallOutVisit, visit_directions
from pipeline.directions.driving import route_directions
from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.directions.walking import beat_directions
from pipeline.plan import Plan

CrewKind: TypeAlias = Literal["sweeper", "truck", "machine", "on_call"]


@dataclass(frozen=True)
class Crew:
    id: str
    kind: CrewKind = "on_call"
    zone: str | None = None
    name: str | None = None


@dataclass(frozen=True)
class Part:
    """A beat, a trip or a round of call-outs. Its steps are numbered from 1, as on paper."""

    id: str
    title: str
    steps: tuple[Direction, ...]


def crews_of(plan: Plan) -> dict[str, Crew]:
    sweepers = [Crew(each.id, "sweeper", each.zone, each.name) for each in plan.sweepers]
    vehicles = [Crew(route.crew, route.vehicle, route.zone) for route in plan.routes]
    return {crew.id: crew for crew in (*sweepers, *vehicles)}


def in_crew_order(ids: Collection[str], crews: Mapping[str, Crew]) -> list[str]:
    """As the plan lists them, and after them any that it does not know."""
    return [crew for crew in crews if crew in ids] + sorted(set(ids) - set(crews))


def call_out_part(crew: str, visits: Sequence[CallOutVisit], places: Places) -> list[Part]:
    steps = [step for v in visits if v.crew == crew for step in visit_directions(v, places)]
    return [Part("call-outs", places.say("call_outs"), tuple(steps))] if steps else []


def work_of(
    crew: str, day: int | None, places: Places, visits: Sequence[CallOutVisit] = ()
) -> list[Part]:
    """`day` is the day of the cycle, or None on a date that has only call-outs."""
    plan = places.plan
    beats = [
        Part(beat.id, places.say("beat", id=beat.id), beat_directions(beat, places))
        for beat in plan.beats
        if beat.sweeper == crew and day in beat.days
    ]
    trips = [
        Part(route.id, places.say("trip", n=route.trip), route_directions(route, places))
        for route in sorted(plan.routes, key=lambda route: route.trip)
        if route.crew == crew and day in route.days
    ]
    return [*beats, *trips, *call_out_part(crew, visits, places)]
