"""One crew's work for one date, with all that a phone needs to show it without signal."""

import datetime as dt
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel, Field

from app.crews.calendar import Calendar
from app.crews.day import WorkDay
from app.crews.tasks import TaskKey
from app.models.crews import TaskKind
from pipeline.core.messages import LANGUAGES, Language
from pipeline.core.units import Units
from pipeline.directions.compass import Turn
from pipeline.directions.model import Action, Brooms, Direction
from pipeline.directions.places import Places
from pipeline.directions.streets import StreetMap
from pipeline.directions.work import Crew, Part, crews_of, work_of
from pipeline.export.geojson import CREDIT
from pipeline.model.plan import Line, Point
from pipeline.model.settings import Side

Wordings: TypeAlias = dict[Language, str]
Status: TypeAlias = Literal["work", "free", "off", "day_off"]
_DATES_AHEAD = 5


class TaskPublic(BaseModel):
    kind: TaskKind
    id: str


class StepPublic(BaseModel):
    action: Action
    text: Wordings
    line: Line
    metres: float
    street: str | None
    turn: Turn | None
    side: Side | None
    pile: str | None
    tasks: list[TaskPublic] = Field(description="What to tick once the step is done.")
    brooms: Brooms | None = Field(None, description="Set where a machine's brooms move.")


class PartPublic(BaseModel):
    id: str = Field(description="A beat, a trip, `early-call-outs` or `call-outs`.")
    title: Wordings
    steps: list[StepPublic]


class StreetPublic(BaseModel):
    line: Line
    street: str | None
    highway: str


class Sheet(BaseModel):
    plan: str = Field(description="The plan's name.")
    lineage_id: str
    crew: Crew
    date: dt.date
    day: int | None = Field(description="Of the plan's cycle.")
    time_zone: str
    night_minutes: int = Field(0, description="For so long after midnight, it is still this date.")
    next_dates: list[dt.date] = Field(description="The working days that follow.")
    status: Status = Field(description="`free`: nothing to do. `off`: absent or out of service.")
    parts: list[PartPublic]
    piles: dict[str, Point]
    streets: list[StreetPublic] = Field(description="Those around the work, for the base map.")
    units: Units = Field("metric", description="Those that the directions are worded in.")
    attribution: str = CREDIT


def dates_of(calendar: Calendar, when: dt.date) -> dict[str, Any]:
    """The only fields in which two sheets for the same work differ."""
    dates = [when]
    for _ in range(_DATES_AHEAD):
        dates.append(calendar.next_working_day(dates[-1]))
    day = calendar.day_of(when)
    clock = {"time_zone": calendar.time_zone, "night_minutes": calendar.night_minutes}
    return {"date": when, "day": day, **clock, "next_dates": dates[1:]}


def make_sheet(
    work: WorkDay,
    streets: StreetMap,
    calendar: Calendar,
    when: dt.date,
    *,
    crew: Crew,
    plan_name: str,
    lineage_id: str,
) -> Sheet:
    day = calendar.day_of(when)
    worded = [
        work_of(crew.id, day, Places(work.plan, language, streets), work.call_outs)
        for language in LANGUAGES
    ]
    parts = [_part(versions) for versions in zip(*worded, strict=True)]
    steps = [step for part in parts for step in part.steps]
    piles = {step.pile for step in steps}
    idle: Status = "day_off" if day is None else "off" if crew.id in work.off else "free"
    return Sheet(
        plan=plan_name,
        lineage_id=lineage_id,
        crew=crews_of(work.plan).get(crew.id, crew),
        **dates_of(calendar, when),
        status="work" if parts else idle,
        parts=parts,
        piles={pile.id: pile.point for pile in work.plan.piles if pile.id in piles},
        streets=_streets([step for part in worded[0] for step in part.steps], streets),
        units=work.plan.settings.display.units,
    )


def _streets(steps: Sequence[Direction], streets: StreetMap) -> list[StreetPublic]:
    near = streets.around(step.line for step in steps)
    roads = [(kerb.street, kerb.line, kerb.highway) for kerb in near]
    roads += [(name, line, "road") for name, line in dict.fromkeys(streets.beyond(steps))]
    return [StreetPublic(line=line, street=name, highway=highway) for name, line, highway in roads]


def _part(versions: Sequence[Part]) -> PartPublic:
    """`versions` is the same part in each language."""
    first = versions[0]
    # A kerb that takes several steps is swept only after the last of them.
    last_step = {key: index for index, step in enumerate(first.steps) for key in _tasks(step)}
    steps = [
        StepPublic(
            action=step.action,
            text={code: v.steps[index].text for code, v in zip(LANGUAGES, versions, strict=True)},
            line=step.line,
            metres=round(step.metres, 1),
            street=step.street,
            turn=step.turn,
            side=step.side,
            pile=step.pile,
            brooms=step.brooms,
            tasks=[TaskPublic(kind=k, id=i) for k, i in _tasks(step) if last_step[k, i] == index],
        )
        for index, step in enumerate(first.steps)
    ]
    title = {code: part.title for code, part in zip(LANGUAGES, versions, strict=True)}
    return PartPublic(id=first.id, title=title, steps=steps)


def _tasks(step: Direction) -> list[TaskKey]:
    tasks: list[TaskKey] = [("kerb", kerb) for kerb in step.kerbs]
    if step.collects:
        tasks.append(("pile", step.collects))
    if step.call_out:
        tasks.append(("call_out", step.call_out))
    return tasks
