"""The foreman's round on a published plan, from that date's work, ticks and earlier visits."""

import datetime as dt
from collections import defaultdict

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.caches import load_plan, load_town
from app.crews.calendar import Calendar
from app.crews.day import work_day
from app.crews.publishing import calendar_of, version_on
from app.models import Tick
from app.models.base import utc_now
from app.models.visits import VisitRow
from pipeline.core.messages import Language
from pipeline.directions.places import Places
from pipeline.inspection.model import DaySoFar, RoundRequest
from pipeline.inspection.wording import WordedRound, word_round


def round_on(
    session: Session,
    lineage_id: str,
    asked: dt.date | None,
    request: RoundRequest,
    language: Language,
) -> WordedRound:
    """By default today's, from now. Nothing is stored."""
    from pipeline.inspection.rounds import plan_round

    calendar = calendar_of(session, lineage_id)
    when = asked or calendar.today()
    row = version_on(session, lineage_id, when)
    plan, town = work_day(session, row, when).plan, load_town(row.map, load_plan(row).settings)
    so_far = DaySoFar(
        now=_minute(calendar, when, utc_now()) if when == calendar.today() else None,
        ticks=_ticks(session, lineage_id, calendar, when),
        days_unvisited=_days_unvisited(session, lineage_id, when),
    )
    made = plan_round(town, plan, calendar.day_of(when), request, so_far)
    return word_round(made, Places(plan, language))


def _minute(calendar: Calendar, when: dt.date, moment: dt.datetime) -> float:
    """By the town's clocks, after that date's midnight."""
    on_the_clock = calendar.local(moment).replace(tzinfo=None)
    return (on_the_clock - dt.datetime.combine(when, dt.time())) / dt.timedelta(minutes=1)


def _ticks(
    session: Session, lineage_id: str, calendar: Calendar, when: dt.date
) -> dict[str, dict[str, float]]:
    made = select(Tick.crew, Tick.task, Tick.ticked_at, Tick.received_at)
    made = made.filter_by(lineage_id=lineage_id, date=when, kind="kerb", done=True)
    ticks: dict[str, dict[str, float]] = defaultdict(dict)
    for crew, kerb, ticked, received in session.execute(made):
        moment = min(ticked, received)  # A phone's clock may be fast.
        if calendar.local(moment).date() >= when:
            ticks[crew][kerb] = _minute(calendar, when, moment)
    return ticks


def _days_unvisited(session: Session, lineage_id: str, when: dt.date) -> dict[str, int]:
    latest = select(VisitRow.sweeper, func.max(VisitRow.date)).group_by(VisitRow.sweeper)
    latest = latest.where(VisitRow.lineage_id == lineage_id, VisitRow.date <= when)
    return {sweeper: (when - date).days for sweeper, date in session.execute(latest)}
