"""Exports a stored plan, for the API and the command line alike."""

import datetime as dt
from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.day import WorkDay, work_day
from app.crews.links import link_urls
from app.crews.publishing import calendar_of, version_on
from app.models import PlanRow
from pipeline.core.errors import InputError
from pipeline.core.messages import Language
from pipeline.export.dates import WorkingDates, dates_ahead, unpublished_dates
from pipeline.export.formats import export
from pipeline.export.job import Paper
from pipeline.export.narrow import DAY_OFF, WHOLE, Selection
from pipeline.model.plan import Plan


@dataclass(frozen=True)
class StoredExport:
    format: str
    selection: Selection
    date: dt.date | None
    language: Language
    paper: Paper
    site: str | None
    """Where crew links lead. Without it the route book has no QR codes."""
    max_points: int | None = None
    start: dt.date | None = None
    """The first date on the residents' page."""

    def write(self, session: Session, row: PlanRow) -> bytes:
        if self.format == "geojson" and self.selection == WHOLE and self.date is None:
            return row.geojson()
        selection, title = self.selection, row.name
        if self.date is None:
            work = WorkDay(load_plan(row))
        elif selection.day is not None:
            raise InputError("crew.day_and_date")
        else:
            row = version_on(session, row.lineage_id, self.date)
            work, title = work_day(session, row, self.date), f"{row.name} · {self.date}"
            day = calendar_of(session, row.lineage_id).day_of(self.date)
            if day is None and not work.call_outs:
                raise InputError("crew.not_a_working_day", date=str(self.date))
            selection = replace(selection, day=day or DAY_OFF)
        # A draft's sheets must not carry codes that open the published version's work.
        linked = self.site is not None and row.published_at is not None
        return export(
            work.plan,
            self.format,
            selection,
            language=self.language,
            title=title,
            paper=self.paper,
            links=link_urls(session, row.lineage_id, self.site or "") if linked else None,
            call_outs=work.call_outs,
            max_points=self.max_points,
            dates=self._dates(session, row, work.plan) if self.format == "residents" else None,
        )

    def _dates(self, session: Session, row: PlanRow, plan: Plan) -> WorkingDates:
        calendar = calendar_of(session, row.lineage_id) if row.published_at else None
        if calendar is None or calendar.cycle != plan.calendar:
            return unpublished_dates(plan, self.start)
        days = dates_ahead(plan.calendar, self.start or calendar.today(), calendar.day_of)
        # A zone that was guessed from the longitude knows nothing of the town's clock changes.
        is_guessed = calendar.time_zone.startswith(("Etc/", "UTC"))
        return WorkingDates(days, None if is_guessed else calendar.time_zone)
