"""Records a foreman's visits, and lists them for the proof of service."""

import datetime as dt
from collections.abc import Sequence

from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.publishing import calendar_of, version_on
from app.models.audit import record
from app.models.base import utc_now
from app.models.visits import VisitRow
from app.versions import lock_lineage
from pipeline.core.errors import InputError
from pipeline.export.tables import Cell, Table
from pipeline.inspection.model import find_sweeper
from pipeline.model.settings import Place


class VisitBody(BaseModel):
    """What the foreman found."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    sweeper: str = Field(max_length=200, description="An id or a name.", examples=["S1"])
    grade: int = Field(ge=1, le=5, description="From 1, very poor, to 5, very good.", examples=[4])
    note: str = Field(default="", max_length=1000)
    date: dt.date | None = Field(default=None, ge=dt.date(2000, 1, 1), description="Or today.")
    location: Place | None = Field(default=None, description="Longitude and latitude.")


def save_visit(
    session: Session, lineage_id: str, visit_id: str, foreman: str, given: VisitBody
) -> VisitRow:
    """Stores it, or corrects the one that has this id, which keeps its time."""
    today = calendar_of(session, lineage_id).today()
    lock_lineage(session, lineage_id)
    known = session.get(VisitRow, (lineage_id, visit_id))
    when = given.date or (known.date if known else today)
    if when > today:
        raise InputError("round.future_visit", date=str(when))
    version = version_on(session, lineage_id, when)
    sweeper = find_sweeper(load_plan(version), given.sweeper)
    row = known or VisitRow(lineage_id=lineage_id, id=visit_id, recorded_at=utc_now())
    row.date, row.sweeper, row.name, row.zone = when, sweeper.id, sweeper.name, sweeper.zone
    row.grade, row.note, row.foreman = given.grade, given.note.strip(), foreman
    row.longitude, row.latitude = given.location or (None, None)
    session.add(row)
    if known and session.is_modified(known):
        record(session, foreman, "visit.correct", version.id, f"{version.name} · {sweeper.id}")
    session.commit()
    return row


def visits_between(
    session: Session, lineage_id: str, first: dt.date, last: dt.date
) -> Sequence[VisitRow]:
    """Earliest first, and both dates count."""
    made = select(VisitRow).filter_by(lineage_id=lineage_id)
    made = made.where(VisitRow.date.between(first, last))
    return session.scalars(made.order_by(VisitRow.date, VisitRow.recorded_at, VisitRow.id)).all()


def visits_table(session: Session, lineage_id: str, first: dt.date, last: dt.date) -> Table:
    """The proof of service's sheet of visits."""
    local = calendar_of(session, lineage_id).local
    columns = (
        "date", "sweeper", "name", "zone", "grade", "note", "foreman", "recorded", "longitude",
        "latitude",
    )  # fmt: skip
    rows: list[tuple[Cell, ...]] = [
        (str(v.date), v.sweeper, v.name, v.zone, v.grade, v.note, v.foreman,
         local(v.recorded_at).isoformat(" ", "seconds"), v.longitude, v.latitude)
        for v in visits_between(session, lineage_id, first, last)
    ]  # fmt: skip
    return Table("visits", columns, rows)
