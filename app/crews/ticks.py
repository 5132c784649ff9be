"""Stores ticks, and says from them when each kerb was last swept."""

import asyncio
import datetime as dt
from typing import Any, TypeAlias

from anyio import to_thread
from sqlalchemy import func, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.calendar import Calendar
from app.crews.publishing import calendar_row
from app.database import Database
from app.models import PlanRow, Tick
from app.models.crews import TaskKind

TickValues: TypeAlias = dict[str, Any]
_KEY = ("lineage_id", "date", "crew", "kind", "task")


class TickWriter:
    """Ticks that arrive during one commit share the next, as the disk is what takes the time."""

    def __init__(self, database: Database) -> None:
        self._engine = database.engine
        dialect = sqlite if self._engine.dialect.name == "sqlite" else postgresql
        insert = dialect.insert(Tick)
        # The later word wins and a repeat changes nothing, in whatever order they arrive.
        self._upsert = insert.on_conflict_do_update(
            index_elements=_KEY,
            set_={name: insert.excluded[name] for name in ("done", "ticked_at", "received_at")},
            where=insert.excluded.ticked_at > Tick.ticked_at,
        )
        self._turn = asyncio.Lock()
        self._next: tuple[list[TickValues], asyncio.Future[None]] | None = None

    async def store(self, ticks: list[TickValues]) -> None:
        """Returns once they are committed."""
        if not ticks:
            return
        if self._next is None:
            batch: list[TickValues] = []
            self._next = batch, asyncio.ensure_future(self._commit_in_turn(batch))
        batch, committed = self._next
        batch += ticks
        await asyncio.shield(committed)

    async def _commit_in_turn(self, batch: list[TickValues]) -> None:
        async with self._turn:
            self._next = None
            await to_thread.run_sync(self._commit, batch)

    def _commit(self, batch: list[TickValues]) -> None:
        # One order on all servers, so that their transactions cannot deadlock.
        batch.sort(key=lambda tick: [tick[name] for name in _KEY])
        with self._engine.begin() as connection:
            connection.execute(self._upsert, batch)


def done_on(session: Session, lineage_id: str, when: dt.date, kind: TaskKind) -> set[str]:
    """The ids of the kerbs, piles or call-outs that were ticked on that date."""
    done = select(Tick.task).filter_by(lineage_id=lineage_id, date=when, kind=kind, done=True)
    return set(session.scalars(done))


def last_swept(session: Session, lineage_id: str, until: dt.date) -> dict[str, dt.date]:
    """For each kerb that was ever ticked, the last date of that, up to and including `until`."""
    latest = select(Tick.task, func.max(Tick.date)).where(Tick.date <= until).group_by(Tick.task)
    rows = session.execute(latest.filter_by(lineage_id=lineage_id, kind="kerb", done=True))
    return dict(rows.all())


def days_since_swept(session: Session, row: PlanRow, when: dt.date) -> dict[str, int]:
    """Working days since each swept kerb's last tick: 0 if that date, 1 if the working day before.

    A kerb that was never ticked counts as swept on the eve of the plan's first publication.
    """
    stored = calendar_row(session, row.lineage_id)
    calendar = Calendar.of(stored)
    eve = calendar.local(stored.first_published_at).date() - dt.timedelta(1)
    last = last_swept(session, row.lineage_id, when)
    waits = {date: calendar.working_days(date, when) for date in {eve, *last.values()}}
    kerbs = load_plan(row).kerbs
    return {kerb.id: waits[last.get(kerb.id, eve)] for kerb in kerbs if kerb.service != "none"}
