"""One date of a published plan: who is missing, and the call-outs. Every change re-plans it."""

from typing import Annotated, Literal, TypeAlias

from fastapi import APIRouter, BackgroundTasks, Depends, Header, Path, Request, UploadFile
from pydantic import Field

from app.accounts.tokens import digest
from app.api import crew_deps
from app.api.deps import LanguageDep, PlanDep, Planner, SessionDep
from app.api.imports import read_upload
from app.api.schemas import Body, GeoJsonResponse
from app.api.table_accounts import Accounted, ChoicesDep
from app.dispatch.day import Day
from app.dispatch.public import CallOutToday, DayPublic, show_day
from app.dispatch.warm_up import warm_up
from app.models.base import new_id
from app.views.machine_day import MachinesToday, machines_today
from pipeline.dispatch.orders import CallOut, OnCall, Shortage
from pipeline.dispatch.priority import due_blocks
from pipeline.export.geojson import CREDIT, Json

router = APIRouter(prefix="/plans/{plan_id}/days/{date}", tags=["dispatch"])


def _open_day(
    row: PlanDep,
    session: SessionDep,
    date: Annotated[Literal["today"] | crew_deps.Day, Path(examples=["today"])],
) -> Day:
    return Day(session, row.lineage_id, None if date == "today" else date)


DayDep: TypeAlias = Annotated[Day, Depends(_open_day)]


class Vehicles(Body):
    vehicles: list[OnCall] = Field(max_length=30)


class DayImported(DayPublic, Accounted):
    """The day, with `notices` and `account` null where every value in the table was read."""


class Mark(Body):
    done: bool = Field(examples=[True])


@router.get("")
def read_day(day: DayDep, language: LanguageDep) -> DayPublic:
    """Who works, what is left unswept, and the call-outs. `date` may be `today`."""
    return show_day(day, language)


@router.get("/blocks", response_class=GeoJsonResponse)
def read_day_blocks(day: DayDep, request: Request, later: BackgroundTasks) -> Json:
    """The date's blocks, each with its `usual` sweeper and its `sweeper`, null if unswept."""
    if day.date >= day.calendar.today():
        later.add_task(warm_up, request.app.state.database, day.version.id)
    plan, staffing = day.published, day.state.staffing_for(day.version)
    sweepers = {beat.id: beat.sweeper for beat in plan.beats}
    shares = staffing.blocks if staffing else due_blocks(plan, day.number or 0)
    doers: dict[str, str | None] = {b: sweepers[beat] for beat in shares for b in shares[beat]}
    doers |= {left.block: None for left in staffing.unswept} if staffing else {}
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "MultiPolygon", "coordinates": block.shape},
            "properties": {
                "id": block.id,
                "usual": sweepers[block.beat],
                "sweeper": doers[block.id],
            },
        }
        for block in plan.blocks
        if block.id in doers
    ]
    return {"type": "FeatureCollection", "attribution": CREDIT, "features": features}


@router.get("/machines")
def read_day_machines(day: DayDep) -> MachinesToday:
    """What each machine sweeps on the date, and the kerbs left because one is out of service."""
    return machines_today(day.published, day.plan, day.number)


@router.put("/staff")
def set_day_staff(user: Planner, day: DayDep, given: Shortage, language: LanguageDep) -> DayPublic:
    """Re-plan for these absences, trucks out and overtime. `{}` restores the published day."""
    day.set_shortage(user.name, given)
    return show_day(day, language)


@router.put("/on-call")
def set_on_call(user: Planner, day: DayDep, given: Vehicles, language: LanguageDep) -> DayPublic:
    """Choose the vehicles for call-outs, from this date on, and route what is not yet done."""
    day.set_on_call(user.name, given.vehicles)
    return show_day(day, language)


@router.post("/call-outs", status_code=201)
def add_call_out(
    user: Planner,
    day: DayDep,
    given: CallOut,
    language: LanguageDep,
    idempotency_key: Annotated[
        str | None,
        Header(max_length=200, description="Repeating a request with its key creates nothing new."),
    ] = None,
) -> CallOutToday:
    """Add a request and route what is not yet done. The answer says when, or why not."""
    client = user.user_id or user.token_id
    id = (digest(f"{client} {idempotency_key}") if idempotency_key else new_id())[:12]
    day.add_call_out(user.name, id, given)
    return next(each for each in show_day(day, language).call_outs if each.id == id)


@router.post("/call-outs/import")
def import_call_outs(
    user: Planner, day: DayDep, file: UploadFile, language: LanguageDep, choices: ChoicesDep = None
) -> DayImported:
    """Add the rows of a CSV or XLSX table that the day does not have yet: all of them, or none.

    Rows dated for another day are left out, with a notice.
    """
    from pipeline.dispatch import table

    read = read_upload(file, lambda path: table.import_call_outs(path, day.date, choices))
    day.import_call_outs(user.name, read.accepted())
    return DayImported(**dict(show_day(day, language)), **Accounted.members(read.account, language))


@router.patch("/call-outs/{call_out_id}")
def mark_call_out(
    user: Planner, day: DayDep, call_out_id: str, given: Mark, language: LanguageDep
) -> DayPublic:
    """Mark a request done, as a tick on the crew's page does, or open it again."""
    day.mark(user.name, call_out_id, done=given.done)
    return show_day(day, language)


@router.delete("/call-outs/{call_out_id}", status_code=204)
def remove_call_out(user: Planner, day: DayDep, call_out_id: str) -> None:
    """Withdraw a request, and route the rest."""
    day.remove_call_out(user.name, call_out_id)
