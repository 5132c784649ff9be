"""All that one crew does in a day, as numbered directions."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.directions.call_outs import CallOutVisit, visit_directions
from pipeline.directions.driving import route_directions
from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.directions.walking import beat_directions
from pipeline.model.plan import Beat, Plan, Route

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


def call_out_parts(
    crew: str, visits: Sequence[CallOutVisit], routes: Iterable[Route], places: Places
) -> tuple[list[Part], list[Part]]:
    """Those before the crew's first trip, and the rest. `routes` are that day's."""
    leaves = min((route.start_minute for route in routes if route.crew == crew), default=0)

    def part(name: str, *, early: bool) -> list[Part]:
        own = [v for v in visits if v.crew == crew and (v.minute < leaves) == early]
        steps = tuple(step for visit in own for step in visit_directions(visit, places))
        return [Part(name.replace("_", "-"), places.say(name), steps)] if steps else []

    return part("early_call_outs", early=True), part("call_outs", early=False)


def _beat_title(beat: Beat, places: Places) -> str:
    return places.say("beat_in_shift" if beat.shift else "beat", id=beat.id, shift=beat.shift or "")


def work_of(
    crew: str, day: int | None, places: Places, visits: Sequence[CallOutVisit] = ()
) -> list[Part]:
    """`day` is the day of the cycle, or None on a date that has only call-outs."""
    plan = places.plan
    beats = [
        Part(beat.id, _beat_title(beat, places), beat_directions(beat, places))
        for beat in plan.beats
        if beat.sweeper == crew and day in beat.days
    ]
    routes = [route for route in plan.routes if route.crew == crew and day in route.days]
    trips = [
        Part(route.id, places.say("trip", n=route.trip), route_directions(route, places))
        for route in sorted(routes, key=lambda route: route.trip)
    ]
    early, late = call_out_parts(crew, visits, routes, places)
    return [*beats, *early, *trips, *late]
