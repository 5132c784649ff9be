"""The foreman's view of a published plan: the day's progress, the waits, and the record."""

import datetime as dt
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from pydantic import Field

from app.api.crew_deps import Day
from app.api.deps import LanguageDep, PlanDep, Planner, SessionDep
from app.api.downloads import BINARY, download
from app.api.schemas import Body, GeoJsonResponse
from app.crews import record
from app.crews.progress import Progress, ReportPublic, progress_on
from app.crews.publishing import calendar_of, version_on
from app.crews.visits import visits_table
from app.models import CrewReport
from app.models.base import utc_now
from app.problems import Problem
from app.views.layer import collection, features
from pipeline.core.messages import Language
from pipeline.export.formats import FORMATS

router = APIRouter(prefix="/plans/{plan_id}", tags=["foreman"])

LONGEST_PERIOD = 366


class ReportUpdate(Body):
    resolved: bool = Field(examples=[True])


@router.get("/progress")
def read_progress(row: PlanDep, session: SessionDep, date: Day | None = None) -> Progress:
    """What each crew has ticked and reported, by default today."""
    return progress_on(session, row.lineage_id, date)


@router.get("/last-swept", response_class=GeoJsonResponse)
def read_last_swept(row: PlanDep, session: SessionDep, date: Day | None = None) -> Response:
    """Each swept kerb with `last_swept`, and `days_since` that in working days.

    Where `last_swept` is null, `days_since` counts from the plan's first publication.
    """
    when = date or calendar_of(session, row.lineage_id).today()
    table = record.waits(session, version_on(session, row.lineage_id, when), when)
    lines = ({"type": "LineString", "coordinates": line} for line in table.shapes)
    values = (dict(zip(table.columns, cells, strict=True)) for cells in table.rows)
    return GeoJsonResponse(collection(features(lines, values)))


@router.get("/record/{format}", response_class=Response, responses=BINARY)
def export_record(
    row: PlanDep,
    format: Literal["csv", "xlsx"],
    session: SessionDep,
    accepted: LanguageDep,
    first: Annotated[Day | None, Query(alias="from", description="30 days before `to`.")] = None,
    last: Annotated[Day | None, Query(alias="to", description="By default today.")] = None,
    language: Annotated[Language | None, Query(description="Overrides Accept-Language.")] = None,
    table: Annotated[
        Literal["work_done", "visits"], Query(description="Which one `csv` holds.")
    ] = "work_done",
) -> Response:
    """Proof of service: a row per task ticked. `xlsx` adds kerbs' waits, reports and visits."""
    from pipeline.export.csv import write_table
    from pipeline.export.xlsx import write_tables

    today = calendar_of(session, row.lineage_id).today()
    last = last or today
    first = first or last - dt.timedelta(30)
    if not 0 <= (last - first).days < LONGEST_PERIOD:
        raise Problem(422, "crew.bad_period", days=LONGEST_PERIOD)
    done = record.work_done(session, row.lineage_id, first, last)
    visits = visits_table(session, row.lineage_id, first, last)
    if format == "csv":
        content = write_table(visits if table == "visits" else done)
    else:
        end = min(last, today)
        waits = record.waits(session, version_on(session, row.lineage_id, end), end)
        sheets = [done, waits, record.reports(session, row.lineage_id, first, last)]
        sheets += [visits] if visits.rows else []
        content = write_tables(sheets, language or accepted, row.name)
    stem = f"{row.name} {first} {last}"
    return download(content, FORMATS[format].media_type, stem, FORMATS[format].suffix)


@router.patch("/reports/{crew}/{report_id}")
def update_report(
    _: Planner, row: PlanDep, crew: str, report_id: str, given: ReportUpdate, session: SessionDep
) -> ReportPublic:
    """Mark a crew's report as dealt with, or open it again."""
    report = session.get(CrewReport, (row.lineage_id, crew, report_id))
    if report is None:
        raise Problem(404, "crew.no_such_report")
    report.resolved_at = (report.resolved_at or utc_now()) if given.resolved else None
    session.commit()
    return ReportPublic.of(report)
