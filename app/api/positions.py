"""Positions on their way in: from trackers, from crews' phones, in batches and in files."""

import datetime as dt
import json
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import PurePath
from typing import Annotated, Any, TypeAlias
from urllib.parse import parse_qsl
from zoneinfo import ZoneInfo

from fastapi import APIRouter, Depends, Form, Request, Response, UploadFile
from pydantic import BaseModel, Field, StringConstraints
from sqlalchemy.orm import Session

from app.api.crew import REACH_DAYS, Caller, PhoneTime
from app.api.crew_deps import crew_service
from app.api.deps import LanguageDep, PlanDep, Planner, SessionDep
from app.api.imports import read_upload
from app.api.schemas import Body
from app.api.table_accounts import Accounted, ChoicesDep, TablePreview
from app.caches import load_plan
from app.crews.publishing import calendar_of, live_version
from app.models.audit import record
from app.problems import Problem
from app.tracking import osmand
from app.tracking.intake import Intake, Sender
from app.tracking.positions import arrivals_of, store
from app.tracking.upkeep import keeping_up
from pipeline.inputs.account import Imported
from pipeline.inputs.names import tidy
from pipeline.model.settings import Place
from pipeline.tracking.traces import Fix, Trace

router = APIRouter(tags=["gps"], lifespan=keeping_up)

BATCH, PHONE_BATCH = 10_000, 2000
REPORT_BYTES = 256_000
_LONGEST_NAME = 80

Vehicle: TypeAlias = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=_LONGEST_NAME),
    Field(description="A crew's id, or any other name.", examples=["M1"]),
]


async def _intake(request: Request) -> Intake:
    state = request.app.state
    if not hasattr(state, "intake"):
        state.intake = Intake(state.database, await crew_service(request))
    intake: Intake = state.intake
    return intake


IntakeDep: TypeAlias = Annotated[Intake, Depends(_intake)]


class PositionBody(Body):
    at: PhoneTime
    location: Place = Field(description="Longitude and latitude.", examples=[[-59.137, -37.328]])
    kmh: float | None = Field(None, ge=0, le=1000)
    heading: float | None = Field(None, ge=0, le=360, description="Clockwise from north.")
    brooms: bool | None = Field(None, description="Whether they are down.")

    def fix(self) -> Fix:
        told = (math.nan if v is None else float(v) for v in (self.kmh, self.heading, self.brooms))
        return Fix(self.at.timestamp(), *self.location, *told)


class VehiclePosition(PositionBody):
    vehicle: Vehicle


class Positions(Body):
    positions: list[VehiclePosition] = Field(max_length=BATCH)


class PhonePositions(Body):
    positions: list[PositionBody] = Field(max_length=PHONE_BATCH)


class Taken(BaseModel):
    taken: int = Field(description="On disk now, or already.")
    left_out: int = Field(
        description="At 0, 0, in the future, outside a phone's shift, or on a day already erased."
    )


class Stored(Taken):
    vehicles: list[str]
    dates: list[dt.date]


class TracesImported(Stored, Accounted):
    """With `notices` and `account` null where every value in the file was read."""


class ShiftPublic(BaseModel):
    date: dt.date
    starts: dt.datetime
    ends: dt.datetime


class Recording(BaseModel):
    shifts: list[ShiftPublic] = Field(description="Today's, and those of the next days.")
    kept_days: float = Field(description="For how long positions are kept.")


@router.get("/osmand", response_class=Response, name="report_position_by_query")
@router.post("/osmand", response_class=Response)
async def report_position(request: Request, intake: IntakeDep) -> None:
    """A tracker's report in the OsmAnd protocol, as a query, a form or JSON.

    `id` is the device's key. The answer comes once the position is on disk.
    """
    message = await _message(request)
    sender = await intake.sender(osmand.key_in(message))
    request.state.actor = f"tracker {sender.vehicle}"
    intake.count_request(sender)
    await intake.take(sender, osmand.fixes_in(message))


async def _message(request: Request) -> dict[str, Any]:
    body = b""
    async for part in request.stream():
        if len(body := body + part) > REPORT_BYTES:
            raise Problem(413, "api.too_large", megabytes=REPORT_BYTES / 1e6)
    text = body.decode("utf-8-sig", "replace").strip()
    try:
        sent = json.loads(text) if text.startswith("{") else dict(parse_qsl(text))
    except (ValueError, RecursionError) as error:
        raise Problem(422, "api.not_json", reason=str(error)) from error
    return {**sent, **request.query_params}


@router.get("/crew/{link}/recording")
async def read_crew_recording(caller: Caller, intake: IntakeDep, request: Request) -> Recording:
    """When this crew's phone may record its position."""
    dates = [caller.today, caller.holder.calendar.next_working_day(caller.today)]
    found = [(when, await intake.shift(caller.holder, when)) for when in dates]
    shifts = [ShiftPublic(date=when, **shift._asdict()) for when, shift in found if shift]
    return Recording(shifts=shifts, kept_days=request.app.state.config.position_days)


@router.post("/crew/{link}/positions")
async def send_crew_positions(caller: Caller, given: PhonePositions, intake: IntakeDep) -> Taken:
    """What a crew's phone recorded. Anything outside the crew's shift is left out."""
    holder, fixes = caller.holder, []
    sender = Sender(holder.lineage_id, holder.crew, holder.calendar)
    intake.count_request(sender)
    for position in given.positions:
        when = holder.calendar.working_date(position.at)
        # A shift may run on past midnight.
        for date in (when, when - dt.timedelta(1)):
            is_near = 0 <= (caller.today - date).days <= REACH_DAYS
            shift = await intake.shift(holder, date) if is_near else None
            if shift and shift.starts <= position.at <= shift.ends:
                fixes.append(position.fix())
                break
    taken = await intake.take(sender, fixes)
    return Taken(taken=taken, left_out=len(given.positions) - taken)


@router.post("/plans/{plan_id}/positions")
def send_positions(_: Planner, row: PlanDep, given: Positions, session: SessionDep) -> Stored:
    """A batch from a telematics system, in any order. Sending any of it again changes nothing."""
    fixes = defaultdict(list)
    for position in given.positions:
        fixes[position.vehicle].append(position.fix())
    return _store(session, row.lineage_id, fixes)


def _store(session: Session, lineage_id: str, fixes: Mapping[str, Iterable[Fix]]) -> Stored:
    calendar, given = calendar_of(session, lineage_id), {k: list(v) for k, v in fixes.items()}
    arrivals = [
        arrival
        for vehicle, own in given.items()
        for arrival in arrivals_of(lineage_id, calendar, tidy(vehicle)[:_LONGEST_NAME], own)
    ]
    days = store(session.connection(), arrivals)
    session.commit()
    taken = sum(len(arrival.fixes) for arrival in arrivals if arrival[:3] in days)
    return Stored(
        taken=taken,
        left_out=sum(map(len, given.values())) - taken,
        vehicles=sorted({day[2] for day in days}),
        dates=sorted({day[1] for day in days}),
    )


def _read_file(
    _: Planner,
    row: PlanDep,
    session: SessionDep,
    file: UploadFile,
    choices: ChoicesDep = None,
    vehicle: Annotated[
        str | None, Form(max_length=80, description="If the file names none. Default: its name.")
    ] = None,
    time_zone: Annotated[
        str | None, Form(max_length=80, description="Of bare times. Default: the calendar's.")
    ] = None,
) -> Imported[Trace]:
    from pipeline.tracking.clocks import zone_named
    from pipeline.tracking.reading import read_traces

    near = load_plan(live_version(session, row.lineage_id)).kerbs[0].line[0]
    own = ZoneInfo(calendar_of(session, row.lineage_id).time_zone)
    zone = zone_named(time_zone) if time_zone else own
    name = vehicle or PurePath(file.filename or "").stem or "GPS"
    return read_upload(file, lambda path: read_traces(path, near, zone, choices, name))


TraceFile: TypeAlias = Annotated[Imported[Trace], Depends(_read_file)]


@router.post("/plans/{plan_id}/positions/preview")
def preview_positions(read: TraceFile, language: LanguageDep) -> TablePreview:
    """How a file of traces would be read. Nothing is stored."""
    return TablePreview.of(read, language)


@router.post("/plans/{plan_id}/positions/import")
def import_positions(
    user: Planner, row: PlanDep, read: TraceFile, session: SessionDep, language: LanguageDep
) -> TracesImported:
    """Store the traces in a GPX, CSV or XLSX file. Sending it again changes nothing."""
    fixes = {trace.vehicle: map(Fix._make, trace.rows.tolist()) for trace in read.accepted()}
    record(session, user.name, "gps.import", row.id, row.name)
    stored = _store(session, row.lineage_id, fixes)
    return TracesImported(**dict(stored), **Accounted.members(read.account, language))
