"""The work of one date. Crew pages, the foreman's page and exports by date all start here."""

from dataclasses import dataclass
from datetime import date

from sqlalchemy import select
from sqlalchemy.orm import Session

from app.crews.day_state import plan_of_day, state_of
from app.models import DayRow, PlanRow
from pipeline.directions.call_outs import CallOutVisit
from pipeline.model.plan import Plan


@dataclass(frozen=True)
class WorkDay:
    plan: Plan
    """Its beats and routes whose `days` hold the date's day of the cycle are worked."""
    call_outs: tuple[CallOutVisit, ...] = ()
    """Each vehicle's in the order it makes them."""
    off: frozenset[str] = frozenset()
    """Sweepers who are absent and vehicles that are out."""


def day_revision(session: Session, row: PlanRow, when: date) -> str:
    """Differs whenever `work_day` would answer differently. It is asked often, so it is cheap."""
    revision = select(DayRow.revision).filter_by(lineage_id=row.lineage_id, date=when)
    return f"{row.id} {session.scalar(revision)}"


def work_day(session: Session, row: PlanRow, when: date) -> WorkDay:
    """`row` is the published version in force on that date."""
    stored = session.get(DayRow, (row.lineage_id, when))
    state = state_of(stored)
    off = frozenset((*state.shortage.absent, *state.shortage.trucks_out))
    return WorkDay(plan_of_day(row, stored, state), state.rounds.bookings, off)
