"""What publishing a plan sets up, and which of a plan's versions the crews work to."""

from datetime import date
from zoneinfo import ZoneInfo

from sqlalchemy import Select, delete, select
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.calendar import Calendar, first_monday, solar_time_zone
from app.crews.links import ensure_links
from app.database import rows_changed
from app.models import CalendarRow, PlanRow
from app.models.base import utc_now
from app.problems import Problem
from app.versions import lock_lineage
from pipeline.directions.work import crews_of


def open_to_crews(session: Session, row: PlanRow) -> None:
    """Give a plan that is being published a calendar, and a link to each crew that has none."""
    plan = load_plan(row)
    lock_lineage(session, row.lineage_id)
    if session.get(CalendarRow, row.lineage_id) is None:
        now = utc_now()
        time_zone = solar_time_zone(plan.kerbs[0].line[0][0] if plan.kerbs else 0)
        calendar = CalendarRow(
            lineage_id=row.lineage_id,
            first_published_at=now,
            time_zone=time_zone,
            cycle_start=first_monday(now.astimezone(ZoneInfo(time_zone)).date()),
            days_off=[],
            extra_days={},
        )
        session.add(calendar)
        session.flush()
    ensure_links(session, row.lineage_id, crews_of(plan))


def forget_if_gone(session: Session, lineage_id: str) -> None:
    """With a plan's last version go its calendar, links, ticks and reports."""
    remains = select(PlanRow.id).where(PlanRow.lineage_id == lineage_id).exists()
    rows_changed(session, delete(CalendarRow).where(CalendarRow.lineage_id == lineage_id, ~remains))


def published_versions(lineage_id: str) -> Select[PlanRow]:
    """The one in force first."""
    published = select(PlanRow).filter_by(lineage_id=lineage_id)
    published = published.where(PlanRow.published_at.is_not(None))
    return published.order_by(PlanRow.published_at.desc(), PlanRow.version.desc())


def live_version(session: Session, lineage_id: str) -> PlanRow:
    row = session.scalar(published_versions(lineage_id).limit(1))
    if row is None:
        raise Problem(409, "crew.not_published")
    return row


def calendar_row(session: Session, lineage_id: str) -> CalendarRow:
    row = session.get(CalendarRow, lineage_id)
    if row is None:
        raise Problem(409, "crew.not_published")
    return row


def calendar_of(session: Session, lineage_id: str) -> Calendar:
    return Calendar.of(calendar_row(session, lineage_id))


def version_on(session: Session, lineage_id: str, when: date) -> PlanRow:
    """The version in force at the end of that date; before any was, the first."""
    calendar = calendar_of(session, lineage_id)
    row = None
    for row in session.scalars(published_versions(lineage_id)).all():
        if row.published_at and calendar.local(row.published_at).date() <= when:
            break
    if row is None:
        raise Problem(409, "crew.not_published")
    return row
