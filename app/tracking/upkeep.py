"""Matches traces that nobody has looked at, and erases positions once they are old enough."""

import asyncio
import datetime as dt
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from anyio import to_thread
from fastapi import FastAPI
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.crews.publishing import calendar_of
from app.database import Database
from app.models import TraceDay
from app.models.base import utc_now
from app.tracking.positions import erase
from app.tracking.results import days_on

_FIRST_SECONDS, _EVERY_SECONDS = 30, 600
_QUIET = dt.timedelta(hours=1)
"""An old day that is being sent in parts is not erased between two of them."""
logger = logging.getLogger(__name__)


def tidy_up(database: Database, keep_days: float) -> int:
    """Returns how many days of a vehicle it erased. Any number of servers may run it at once."""
    now, erased = utc_now(), 0
    oldest = int((now - dt.timedelta(keep_days)).timestamp())
    is_owed = (TraceDay.matched_revision < TraceDay.revision) | (TraceDay.last_second < oldest)
    quiet = ~TraceDay.erased & (TraceDay.written_at < now - _QUIET)
    dates = select(TraceDay.lineage_id, TraceDay.date).distinct().where(quiet, is_owed)
    with database.session() as session:
        for lineage_id, when in session.execute(dates).all():
            _keep_results(session, lineage_id, when)
            old = days_on(lineage_id, when).where(quiet, TraceDay.last_second < oldest)
            for day in session.scalars(old).all():
                erased += erase(session, day)
                session.commit()
    return erased


def _keep_results(session: Session, lineage_id: str, when: dt.date) -> None:
    from app.tracking.period import swept_on

    try:
        swept_on(session, lineage_id, calendar_of(session, lineage_id), when)
    except Exception:  # Positions must go on time, even those that could not be matched.
        logger.exception("trace not matched")
        session.rollback()


@asynccontextmanager
async def keeping_up(app: FastAPI) -> AsyncIterator[None]:
    """Runs `tidy_up` now and then for as long as the server runs."""

    async def repeat() -> None:
        await asyncio.sleep(_FIRST_SECONDS)
        while True:
            try:
                state = app.state
                await to_thread.run_sync(tidy_up, state.database, state.config.position_days)
            except Exception as error:
                logger.warning("positions not tidied", extra={"reason": repr(error)})
            await asyncio.sleep(_EVERY_SECONDS)

    task = asyncio.create_task(repeat())
    try:
        yield
    finally:
        task.cancel()
        with suppress(asyncio.CancelledError):
            await task
