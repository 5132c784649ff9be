"""`sweepplan round` and `sweepplan visit`."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from app.cli.connection import ACTOR, connected
from app.cli.output import language, show, words
from pipeline.core.errors import InputError

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from app.models import PlanRow
    from pipeline.core.units import Units
    from pipeline.inspection.model import RoundRequest
    from pipeline.inspection.wording import WordedRound

Date = Annotated[
    datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Default: today in the town.")
]


def plan_round(
    plan: Annotated[str, typer.Argument(help="A published plan's id; with --map, a plan.geojson.")],
    start: Annotated[str, typer.Option(metavar="LON,LAT", help="Where the foreman sets out.")],
    start_time: Annotated[
        str | None, typer.Option(metavar="HH:MM", help="Default: now, or when work starts.")
    ] = None,
    end_time: Annotated[
        str | None, typer.Option(metavar="HH:MM", help="The last visit is over by then.")
    ] = None,
    mode: Annotated[
        Literal["foot", "bicycle", "car"], typer.Option(help="The way to travel.")
    ] = "car",
    speed_kmh: Annotated[
        float | None, typer.Option(min=1, max=100, help="Default: 4.5, 12 or 20, by the mode.")
    ] = None,
    visit_minutes: Annotated[float, typer.Option(min=0, max=120, help="With each sweeper.")] = 5,
    goal: Annotated[
        Literal["finish", "distance"], typer.Option(help="Earliest finish, or least distance.")
    ] = "finish",
    sweeper: Annotated[
        list[str] | None, typer.Option(help="An id or a name. Repeatable. Default: all at work.")
    ] = None,
    date: Date = None,
    map: Annotated[Path | None, typer.Option(help="The map of a plan that is a file.")] = None,
    day: Annotated[
        int | None, typer.Option(min=1, help="With --map, the day of the cycle. Default: 1.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the round as REST does.")] = False,
) -> None:
    """Tell a foreman where and when to meet each sweeper."""
    from pipeline.inspection.model import RoundRequest

    wishes = {
        "start": start.split(","), "start_time": start_time, "end_time": end_time, "mode": mode,
        "speed_kmh": speed_kmh, "visit_minutes": visit_minutes, "goal": goal,
        "sweepers": sweeper or (),
    }  # fmt: skip
    with _naming_the_option("round", wishes | {"start": start}):
        request = RoundRequest.model_validate(wishes)
    if not map and Path(plan).exists():
        raise InputError("round.needs_map")
    if date if map else day:
        raise InputError("round.date_or_day")
    if map:
        made, units = _from_files(Path(plan), map, day or 1, request)
    else:
        from app.crews.rounds import round_on

        with _published(plan) as (session, row):
            when, units = date.date() if date else None, row.request.settings.display.units
            made = round_on(session, row.lineage_id, when, request, language())
    if as_json:
        print(made.model_dump_json())
    else:
        _print(made, units)


def visit(
    plan: Annotated[str, typer.Argument(help="A published plan's id.")],
    sweeper: Annotated[str, typer.Argument(help="An id or a name.")],
    grade: Annotated[int, typer.Option(min=1, max=5, help="From 1, very poor, to 5, very good.")],
    note: Annotated[str, typer.Option(help="Up to 1,000 characters.")] = "",
    date: Date = None,
) -> None:
    """Record a foreman's visit to a sweeper, for the proof of service."""
    from app.crews.visits import VisitBody, save_visit
    from app.models.base import new_id

    found = {"sweeper": sweeper, "grade": grade, "note": note, "date": date and date.date()}
    with _naming_the_option("visit", found):
        given = VisitBody.model_validate(found)
    with _published(plan) as (session, row):
        saved = save_visit(session, row.lineage_id, new_id(), ACTOR, given)
        show(words("round.recorded", sweeper=saved.sweeper, date=str(saved.date), grade=grade))


@contextmanager
def _naming_the_option(command: str, given: Mapping[str, object]) -> Iterator[None]:
    from pydantic import ValidationError

    try:
        yield
    except ValidationError as error:
        name = str(error.errors()[0]["loc"][0])
        option, text = f"--{name.replace('_', '-')}", str(given[name])[:60]
        raise InputError("round.bad_option", option=option, given=text, command=command) from None


@contextmanager
def _published(plan_id: str) -> Iterator[tuple["Session", "PlanRow"]]:
    from app.models import PlanRow

    with connected(create=False) as (_, database), database.session() as session:
        row = session.get(PlanRow, plan_id)
        if row is None:
            raise InputError("api.no_such_plan")
        yield session, row


def _from_files(
    path: Path, map: Path, day: int, request: "RoundRequest"
) -> tuple["WordedRound", "Units"]:
    from app.planning import read_town
    from pipeline.api import load_plan
    from pipeline.directions.places import Places
    from pipeline.inspection import rounds
    from pipeline.inspection.wording import word_round

    plan = load_plan(path / "plan.geojson" if path.is_dir() else path)
    if day not in plan.calendar.days:
        raise InputError("round.no_such_day", day=day, last=max(plan.calendar.days))
    made = rounds.plan_round(read_town(map, plan.settings), plan, day, request)
    return word_round(made, Places(plan, language())), plan.settings.display.units


def _print(made: "WordedRound", units: "Units") -> None:
    from pipeline.directions.words import distance

    times = {"start": made.start_time, "end": made.end_time}
    whole = distance(made.metres, language(), units)
    show(words("round.summary", count=len(made.meetings), distance=whole, **times))
    for each in made.meetings:
        way, point = distance(each.metres, language(), units), ",".join(map(str, each.location))
        show(each.time, each.sweeper, each.name or "", each.place, way, point)
    for missed in made.missed:
        show(words("round.missed"), missed.sweeper, missed.name or "", missed.text)
    for seen in made.visited:
        show(words("round.visited"), seen.sweeper, seen.name or "")
