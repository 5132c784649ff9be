"""The machines on one date, against what the published plan gave them."""

from pydantic import BaseModel, Field

from app.views.machines import left_features, machine_kerbs, minutes_on_duty, passes
from pipeline.export.colours import machine_colours
from pipeline.export.geojson import CREDIT, Json
from pipeline.export.machines import metres_with_brooms_down, territories
from pipeline.model.plan import Plan, Route


class MachineToday(BaseModel):
    id: str
    colour: str
    minutes: float = Field(description="On duty; 0 if it does not go out.")
    swept_metres: float
    usual_swept_metres: float = Field(description="As published.")
    passes: list[Json] = Field(description="Each `line` that it sweeps, with the kerb's `side`.")


class MachinesToday(BaseModel):
    attribution: str = CREDIT
    machines: list[MachineToday] = Field(description="Those with work, as published or as changed.")
    left: list[Json] = Field(description="Kerbs that were due, and that no machine has time for.")


def machines_today(published: Plan, changed: Plan, day: int | None) -> MachinesToday:
    """`changed` is the plan as re-planned for the date, or else the published one again."""
    usual, actual = _trips(published, day), _trips(changed, day)
    kerbs = machine_kerbs(published)
    swept = territories([*published.routes, *(r for r in actual if r not in published.routes)])
    colours = machine_colours(swept, over_beats=bool(published.beats))

    def today(crew: str) -> MachineToday:
        own = [trip for trip in actual if trip.crew == crew]
        return MachineToday(
            id=crew,
            colour=colours[crew],
            minutes=minutes_on_duty(own, changed),
            swept_metres=sum(map(metres_with_brooms_down, own)),
            usual_swept_metres=sum(metres_with_brooms_down(r) for r in usual if r.crew == crew),
            passes=[each for trip in own for each in passes(trip, kerbs) if each["side"]],
        )

    missed = _kerbs_of(usual) - _kerbs_of(actual)
    return MachinesToday(
        machines=[today(crew) for crew in dict.fromkeys(trip.crew for trip in (*usual, *actual))],
        left=left_features([kerb for id, kerb in kerbs.items() if id in missed]),
    )


def _trips(plan: Plan, day: int | None) -> list[Route]:
    return [route for route in plan.routes if route.vehicle == "machine" and day in route.days]


def _kerbs_of(trips: list[Route]) -> set[str]:
    return {kerb for trip in trips for leg in trip.legs for kerb in leg.kerbs}
