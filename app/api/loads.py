"""The loads that drivers log at the tip."""

import datetime as dt
from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Path
from pydantic import BaseModel, Field
from sqlalchemy import delete, func, select
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from app.api.crew import Caller, PhoneTime
from app.api.crew_deps import Day
from app.api.deps import PlanDep, Planner, SessionDep
from app.api.schemas import Body
from app.crews.day import work_day
from app.crews.publishing import calendar_of, version_on
from app.database import rows_changed
from app.models import TipLoad
from app.models.audit import record
from app.models.base import utc_now
from app.problems import Problem
from pipeline.directions.work import crews_of

router = APIRouter(tags=["gps"])

LOADS_A_DAY = 50


class LoadBody(Body):
    date: Day
    m3: float | None = Field(None, gt=0, le=100, examples=[3.5])
    tonnes: float | None = Field(None, gt=0, le=100, description="From the weighbridge.")
    at: PhoneTime


class LoadPublic(BaseModel):
    crew: str
    id: str
    m3: float | None
    tonnes: float | None
    tipped_at: dt.datetime


class Loads(BaseModel):
    items: list[LoadPublic]


@router.put("/crew/{link}/loads/{load_id}", status_code=204)
async def send_crew_load(
    caller: Caller, load_id: Annotated[str, Path(pattern=r"^[A-Za-z0-9-]{8,64}$")], given: LoadBody
) -> None:
    """Log a load under an id that the phone made up. Sending it again changes nothing."""
    lineage_id, crew = caller.holder.lineage_id, caller.holder.crew
    when = min(caller.date(given.date), caller.today)
    key = {"lineage_id": lineage_id, "crew": crew, "date": when}

    def store(session: Session) -> None:
        others = select(func.count()).select_from(TipLoad).filter_by(**key)
        if session.scalars(others.where(TipLoad.id != load_id)).one() >= LOADS_A_DAY:
            raise Problem(409, "gps.too_many_loads", limit=LOADS_A_DAY)
        own = crews_of(work_day(session, version_on(session, lineage_id, when), when).plan).get(
            crew
        )
        amounts = {"m3": given.m3, "tonnes": given.tonnes, "tipped_at": min(given.at, utc_now())}
        session.add(TipLoad(**key, **amounts, id=load_id, zone=own.zone if own else None))
        with suppress(IntegrityError):
            session.commit()

    await caller.desk.query(store)


@router.get("/plans/{plan_id}/loads")
def list_loads(row: PlanDep, session: SessionDep, date: Day | None = None) -> Loads:
    """Those logged on a date, by default today."""
    when = date or calendar_of(session, row.lineage_id).today()
    loads = select(TipLoad).filter_by(lineage_id=row.lineage_id, date=when)
    found = session.scalars(loads.order_by(TipLoad.tipped_at))
    return Loads(items=[LoadPublic.model_validate(each, from_attributes=True) for each in found])


@router.delete("/plans/{plan_id}/loads/{crew}/{load_id}", status_code=204)
def delete_load(user: Planner, row: PlanDep, crew: str, load_id: str, session: SessionDep) -> None:
    """Remove one that was logged by mistake."""
    own = delete(TipLoad).filter_by(lineage_id=row.lineage_id, crew=crew, id=load_id)
    if not rows_changed(session, own):
        raise Problem(404, "gps.no_such_load")
    record(session, user.name, "load.delete", row.id, f"{row.name} · {crew}")
    session.commit()
