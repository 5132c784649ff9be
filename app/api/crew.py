"""What a crew's link opens: its own work, its own ticks, and a way to report a problem."""

import datetime as dt
import gzip
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Self, TypeAlias

from fastapi import APIRouter, Depends, Path, Request, Response
from pydantic import AwareDatetime, BaseModel, Field
from pydantic_core import to_json
from sqlalchemy import func, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from app.api.crew_deps import Day, crew_service
from app.api.schemas import Body
from app.crews.desk import CrewService, Holder
from app.crews.sheet import Sheet
from app.language import language_of
from app.models import CrewReport
from app.models.base import utc_now
from app.models.crews import ReportKind, TaskKind
from app.problems import Problem
from pipeline.core.messages import Notice
from pipeline.model.settings import Place

router = APIRouter(prefix="/crew/{link}", tags=["crew"])

REACH_DAYS = 31
REPORTS_A_DAY = 100
_EARLIEST, _LATEST = (dt.datetime(year, 1, 1, tzinfo=dt.UTC) for year in (1970, 2200))
PhoneTime: TypeAlias = Annotated[AwareDatetime, Field(ge=_EARLIEST, le=_LATEST)]


@dataclass(frozen=True)
class _Caller:
    desk: CrewService
    holder: Holder
    today: dt.date

    def date(self, asked: dt.date | None) -> dt.date:
        if asked and abs((asked - self.today).days) > REACH_DAYS:
            raise Problem(422, "crew.date_too_far", days=REACH_DAYS)
        return asked or self.today


async def _caller(request: Request, link: Annotated[str, Path(max_length=200)]) -> _Caller:
    desk = await crew_service(request)
    holder = await desk.holder(link)
    request.state.actor = f"crew {holder.crew}"
    return _Caller(desk, holder, holder.calendar.today())


Caller: TypeAlias = Annotated[_Caller, Depends(_caller)]


class TickBody(Body):
    date: Day = Field(description="The date of the sheet.")
    kind: TaskKind
    id: str = Field(max_length=200, examples=["P1"])
    done: bool = Field(True, description="False takes a tick back.")
    at: PhoneTime = Field(
        description="When it was ticked. Of two words on a task, the later holds."
    )


class Ticks(Body):
    ticks: list[TickBody] = Field(max_length=2000)


class Refusal(BaseModel):
    index: int = Field(description="In the list that was sent.")
    code: str
    detail: str

    @classmethod
    def of(cls, index: int, notice: Notice, request: Request) -> Self:
        return cls(index=index, code=notice.code, detail=notice.text(language_of(request)))


class Receipt(BaseModel):
    refused: list[Refusal] = Field(description="All the others are stored.")


class ReportBody(Body):
    date: Day
    kind: ReportKind
    note: str = Field("", max_length=1000, examples=["Full of leaves"])
    street: str | None = Field(None, max_length=300)
    location: Place | None = None
    at: PhoneTime


@router.get("", response_model=Sheet)
async def read_crew_sheet(caller: Caller, request: Request, date: Day | None = None) -> Response:
    """This crew's work, by default today's, with directions in every language."""
    sheet = await caller.desk.sheet(caller.holder, caller.date(date))
    headers = {"ETag": sheet.etag, "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(gzip.decompress(sheet.gzipped), 200, headers, "application/json")
    return Response(sheet.gzipped, 200, headers | {"Content-Encoding": "gzip"}, "application/json")


@router.get("/ticks", response_model=Ticks)
async def read_crew_ticks(caller: Caller, date: Day | None = None) -> Response:
    """This crew's last word on each task of that date."""
    own = caller.holder.lineage_id, caller.date(date), caller.holder.crew
    found = await caller.desk.tick_reads.join([own])
    return Response(to_json({"ticks": found[own]}), media_type="application/json")


@router.post("/ticks")
async def send_crew_ticks(caller: Caller, given: Ticks, request: Request) -> Receipt:
    """Tick tasks off, or take ticks back. Sending any of them again changes nothing."""
    holder, now = caller.holder, utc_now()
    accepted, refused = [], []
    for index, tick in enumerate(given.ticks):
        fault = _untimely(tick.date, caller.today)
        task = None if fault else await caller.desk.task(holder, tick.date, (tick.kind, tick.id))
        if task is None:
            refused.append(Refusal.of(index, fault or Notice("crew.not_your_task"), request))
            continue
        accepted.append({
            "lineage_id": holder.lineage_id, "date": tick.date, "crew": holder.crew,
            "kind": tick.kind, "task": tick.id, "done": tick.done, "ticked_at": tick.at,
            "received_at": now, "person": task.person, "zone": task.zone, "place": task.place,
            "side": task.side, "metres": task.metres,
            "longitude": task.point[0], "latitude": task.point[1],
        })  # fmt: skip
    if accepted:
        await caller.desk.tick_writes.join(accepted)
    return Receipt(refused=refused)


@router.put("/reports/{report_id}", status_code=204)
async def send_crew_report(
    caller: Caller,
    report_id: Annotated[str, Path(pattern=r"^[A-Za-z0-9-]{8,64}$")],
    given: ReportBody,
) -> None:
    """Report a problem under an id that the phone made up. Sending it again changes nothing."""
    key = {"lineage_id": caller.holder.lineage_id, "crew": caller.holder.crew}
    longitude, latitude = given.location or (None, None)
    report = CrewReport(
        **key,
        **given.model_dump(include={"kind", "note", "street"}),
        id=report_id,
        # Looking ahead at tomorrow's sheet, a crew still reports what it sees today.
        date=min(caller.date(given.date), caller.today),
        longitude=longitude,
        latitude=latitude,
        reported_at=min(given.at, utc_now()),
        received_at=utc_now(),
    )

    def store(session: Session) -> None:
        others = select(func.count()).select_from(CrewReport).filter_by(**key, date=report.date)
        if session.scalars(others.where(CrewReport.id != report_id)).one() >= REPORTS_A_DAY:
            raise Problem(409, "crew.too_many_reports", limit=REPORTS_A_DAY)
        session.add(report)
        with suppress(IntegrityError):
            session.commit()

    await caller.desk.query(store)


def _untimely(when: dt.date, today: dt.date) -> Notice | None:
    if when > today:
        return Notice("crew.not_yet")
    return (
        Notice("crew.too_late", {"days": REACH_DAYS}) if (today - when).days > REACH_DAYS else None
    )
