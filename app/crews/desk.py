"""Serves crews from memory. A change shows at once here, and in two seconds on other servers."""

import asyncio
import datetime as dt
import gzip
import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from threading import Condition
from typing import TypeAlias, TypeVar

from anyio import to_thread
from cachetools import LRUCache, cached
from sqlalchemy import event, select
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.batches import Batches
from app.crews.calendar import Calendar
from app.crews.day import WorkDay, day_revision, work_day
from app.crews.links import links_of
from app.crews.memory import Memory
from app.crews.publishing import calendar_of, published_versions, version_on
from app.crews.sheet import make_sheet
from app.crews.tasks import Task, TaskKey, tasks_by_crew
from app.crews.ticks import TickStore
from app.database import Database
from app.models import CrewLink, PlanRow
from app.problems import Problem
from pipeline.directions.streets import StreetMap
from pipeline.directions.work import Crew, crews_of

Answer = TypeVar("Answer")
Tasks: TypeAlias = Mapping[str, Mapping[TaskKey, Task]]
_FRESH_SECONDS, _HOUR = 2, 3600


@dataclass(frozen=True)
class Holder:
    """Whoever has a link."""

    lineage_id: str
    crew: str
    calendar: Calendar


@dataclass(frozen=True)
class PackedSheet:
    gzipped: bytes
    etag: str


@dataclass(frozen=True)
class _Day:
    plan_name: str
    work: WorkDay
    streets: StreetMap
    crews: Mapping[str, Crew]
    tasks: Tasks


@cached(LRUCache(maxsize=3), key=lambda row: row.id, condition=Condition())
def _street_map(row: PlanRow) -> StreetMap:
    return StreetMap(load_plan(row).kerbs)


class CrewService:
    def __init__(self, database: Database, slots: asyncio.Semaphore) -> None:
        self._database, self._slots, self._commits = database, slots, 0
        self._building = asyncio.Semaphore(1)
        self._lineages: Memory[str] = Memory(50_000, 24 * _HOUR)
        self._holders: Memory[dict[str, Holder]] = Memory(100, _FRESH_SECONDS)
        self._revisions: Memory[tuple[str, str]] = Memory(1000, _FRESH_SECONDS)
        self._days: Memory[_Day] = Memory(16, _HOUR)
        self._earlier: Memory[list[Tasks]] = Memory(4, _HOUR)
        # Phones fetch a week ahead, so the sheets of a morning's rush are already here.
        self._sheets: Memory[PackedSheet] = Memory(10_000, 10 * 24 * _HOUR)
        ticks = TickStore(database.engine)
        self.tick_reads, self.tick_writes = Batches(ticks.read), Batches(ticks.write)
        event.listen(database.session, "after_commit", self._note_commit)

    def _note_commit(self, _session: Session) -> None:
        self._commits += 1

    async def query(self, ask: Callable[[Session], Answer]) -> Answer:
        def run() -> Answer:
            with self._database.session() as session:
                return ask(session)

        async with self._slots:
            return await to_thread.run_sync(run)

    async def holder(self, secret: str) -> Holder:
        lineage = await self._lineages.recall(secret, lambda: self._find_lineage(secret))
        for newer in (False, True):  # Another server may have made the link a moment ago.
            holders = await self._holders.recall(
                (lineage, self._commits, newer and secret),
                lambda: self.query(lambda session: _holders(session, lineage)),
            )
            if secret in holders:
                return holders[secret]
        raise Problem(404, "crew.unknown_link")

    async def _find_lineage(self, secret: str) -> str:
        found = select(CrewLink.lineage_id).filter_by(secret=secret)
        lineage = await self.query(lambda session: session.scalar(found))
        if lineage is None:
            raise Problem(404, "crew.unknown_link")
        return lineage

    async def sheet(self, holder: Holder, when: dt.date) -> PackedSheet:
        revision = await self._revision(holder, when)

        async def build() -> PackedSheet:
            day = await self._day(holder, when, revision)
            async with self._building:  # More threads would only starve the event loop.
                return await to_thread.run_sync(_pack_sheet, day, holder, when)

        return await self._sheets.recall((revision, when, holder), build)

    async def task(self, holder: Holder, when: dt.date, key: TaskKey) -> Task | None:
        """A phone without signal may still show the work as published, now or just before."""
        revision = await self._revision(holder, when)
        current = await self._day(holder, when, revision)
        if task := current.tasks.get(holder.crew, {}).get(key):
            return task
        day = holder.calendar.day_of(when)
        earlier = await self._earlier.recall(
            (revision[0], day),
            lambda: self.query(lambda session: _published_tasks(session, revision[0], day)),
        )
        return next((t[holder.crew][key] for t in earlier if key in t.get(holder.crew, ())), None)

    async def _revision(self, holder: Holder, when: dt.date) -> tuple[str, str]:
        def find(session: Session) -> tuple[str, str]:
            row = version_on(session, holder.lineage_id, when)
            return row.id, day_revision(session, row, when)

        key = (holder.lineage_id, when, self._commits)
        return await self._revisions.recall(key, lambda: self.query(find))

    async def _day(self, holder: Holder, when: dt.date, revision: tuple[str, str]) -> _Day:
        day = holder.calendar.day_of(when)

        def load(session: Session) -> _Day:
            row = session.get_one(PlanRow, revision[0])
            work = work_day(session, row, when)
            crews = crews_of(load_plan(row))
            return _Day(row.name, work, _street_map(row), crews, tasks_by_crew(work, day))

        return await self._days.recall((revision, when, day), lambda: self.query(load))


def _holders(session: Session, lineage_id: str) -> dict[str, Holder]:
    if session.scalar(published_versions(lineage_id).limit(1)) is None:
        return {}
    calendar = calendar_of(session, lineage_id)
    links = links_of(session, lineage_id).values()
    return {link.secret: Holder(lineage_id, link.crew, calendar) for link in links if link.secret}


def _published_tasks(session: Session, plan_id: str, day: int | None) -> list[Tasks]:
    row = session.get_one(PlanRow, plan_id)
    versions = published_versions(row.lineage_id).where(PlanRow.published_at <= row.published_at)
    rows = session.scalars(versions.limit(2)).all()
    return [tasks_by_crew(WorkDay(load_plan(each)), day) for each in rows]


def _pack_sheet(day: _Day, holder: Holder, when: dt.date) -> PackedSheet:
    sheet = make_sheet(
        day.work,
        day.streets,
        holder.calendar,
        when,
        crew=day.crews.get(holder.crew, Crew(holder.crew)),
        plan_name=day.plan_name,
        lineage_id=holder.lineage_id,
    )
    text = sheet.model_dump_json().encode()
    return PackedSheet(
        gzip.compress(text, 6, mtime=0), f'W/"{hashlib.sha256(text).hexdigest()[:32]}"'
    )
