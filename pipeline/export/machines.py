"""A machine's work in the forms that maps and satnavs draw."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from pipeline.directions.driving import route_directions
from pipeline.directions.places import Places
from pipeline.model.plan import Kerb, Line, Plan, Point, Route

CUES = ("brooms_down", "brooms_up", "tip", "refill", "break", "wait")


@dataclass(frozen=True)
class Cue:
    """A place where the driver must act. `kind` is one of CUES; `number` is the printed step's."""

    kind: str
    point: Point
    number: int
    text: str


def cues(route: Route, places: Places) -> Iterator[Cue]:
    """In the order of the trip. A truck has none."""
    if route.vehicle != "machine":
        return
    for number, step in enumerate(route_directions(route, places), 1):
        kind = step.action if step.action in CUES else step.brooms and f"brooms_{step.brooms}"
        if kind:
            yield Cue(kind, step.line[0], number, step.text)


def stretches(route: Route, *, sweeping: bool) -> list[Line]:
    """The parts of a trip's line that are driven with the brooms down, or with them up."""
    ends = [leg.vertex for leg in route.legs[1:]] + [len(route.line) - 1]
    found = []
    for sweeps, group in groupby(zip(route.legs, ends, strict=False), lambda e: bool(e[0].kerbs)):
        run = list(group)
        line = route.line[run[0][0].vertex : run[-1][1] + 1]
        if sweeps == sweeping and len(line) > 1:
            found.append(line)
    return found


def metres_with_brooms_down(route: Route) -> float:
    """Zero for a truck."""
    return sum(leg.metres for leg in route.legs if leg.kerbs)


def territories(routes: Iterable[Route]) -> dict[str, list[Line]]:
    """What each machine sweeps, on any day."""
    swept: dict[str, list[Line]] = defaultdict(list)
    for route in routes:
        if route.vehicle == "machine":
            swept[route.crew] += stretches(route, sweeping=True)
    return dict(swept)


def is_left(kerb: Kerb) -> bool:
    """Whether it was meant for a machine, and goes unswept on some days or all."""
    return kerb.service == "machine" and bool(kerb.reason or kerb.missed_visits)


def is_by_machine(plan: Plan) -> bool:
    """Whether machines do all of this work, so that beats and piles are not worth a word."""
    return not plan.beats and {route.vehicle for route in plan.routes} == {"machine"}
