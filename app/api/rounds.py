"""The foreman's round, and the visits made on it."""

import datetime as dt
from typing import Annotated, Self

from fastapi import APIRouter, Path
from pydantic import BaseModel, Field

from app.api.crew_deps import Day
from app.api.deps import LanguageDep, PlanDep, Planner, SessionDep
from app.crews.publishing import calendar_of
from app.crews.rounds import round_on
from app.crews.visits import VisitBody, save_visit, visits_between
from app.models.audit import record
from app.models.visits import VisitRow
from app.problems import Problem
from pipeline.inspection.model import RoundRequest
from pipeline.inspection.wording import WordedRound
from pipeline.model.plan import Point

router = APIRouter(prefix="/plans/{plan_id}", tags=["foreman"])


class RoundBody(RoundRequest):
    """A foreman's wishes. Only the place is needed."""

    date: Day | None = Field(default=None, description="By default today.")


class VisitPublic(BaseModel):
    """A visit as it was recorded."""

    id: str
    date: dt.date
    sweeper: str
    name: str | None
    grade: int
    note: str
    foreman: str
    location: Point | None
    recorded_at: dt.datetime

    @classmethod
    def of(cls, row: VisitRow) -> Self:
        plain = {name: getattr(row, name) for name in cls.model_fields if name != "location"}
        location = None if row.longitude is None else (row.longitude, row.latitude)
        return cls.model_validate(plain | {"location": location})


class Visits(BaseModel):
    """Earliest first."""

    items: list[VisitPublic]


@router.post("/round")
def plan_round(
    _: Planner, row: PlanDep, given: RoundBody, session: SessionDep, language: LanguageDep
) -> WordedRound:
    """Where and when to meet each sweeper. Nothing is stored, so ask again to re-plan the rest."""
    return round_on(session, row.lineage_id, given.date, given, language)


@router.get("/visits")
def list_visits(row: PlanDep, session: SessionDep, date: Day | None = None) -> Visits:
    """Those of a date, by default today."""
    when = date or calendar_of(session, row.lineage_id).today()
    found = visits_between(session, row.lineage_id, when, when)
    return Visits(items=[VisitPublic.of(each) for each in found])


@router.put("/visits/{visit_id}")
def put_visit(
    user: Planner,
    row: PlanDep,
    visit_id: Annotated[str, Path(pattern=r"^[A-Za-z0-9-]{8,64}$")],
    given: VisitBody,
    session: SessionDep,
) -> VisitPublic:
    """Record a visit under an id that the sender makes up. Sending it again corrects it."""
    return VisitPublic.of(save_visit(session, row.lineage_id, visit_id, user.name, given))


@router.delete("/visits/{visit_id}", status_code=204)
def delete_visit(user: Planner, row: PlanDep, visit_id: str, session: SessionDep) -> None:
    """Remove one that was recorded by mistake."""
    visit = session.get(VisitRow, (row.lineage_id, visit_id))
    if visit is None:
        raise Problem(404, "round.no_such_visit")
    record(session, user.name, "visit.delete", row.id, f"{row.name} · {visit.sweeper}")
    session.delete(visit)
    session.commit()
