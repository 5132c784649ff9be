"""Serves crews from memory. A change shows at once here, and in two seconds on other servers."""

import asyncio
import datetime as dt
import logging
from collections.abc import Callable, Hashable, Mapping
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
from app.crews.packed_sheet import PackedSheet, UndatedSheet
from app.crews.publishing import calendar_of, published_versions, version_on
from app.crews.sheet import dates_of, make_sheet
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
_PATIENCE_SECONDS, _BREATHER_SECONDS = 15, 0.02
logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Holder:
    """Whoever has a link."""

    lineage_id: str
    crew: str
    calendar: Calendar


@dataclass(frozen=True)
class _Day:
    plan_name: str
    work: WorkDay
    streets: StreetMap
    crews: Mapping[str, Crew]
    tasks: Tasks
    rounds: Mapping[str, tuple[str, ...]]
    """The ids of each crew's beats and trips."""
    edition: Hashable
    """The same on dates whose sheets differ only by their `rounds`."""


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
        self._days: Memory[_Day] = Memory(24, 12 * _HOUR)
        self._earlier: Memory[list[Tasks]] = Memory(4, _HOUR)
        self._sheets: Memory[UndatedSheet] = Memory(10_000, 60 * 24 * _HOUR)
        self._preparing: dict[str, asyncio.Task[None]] = {}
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
        day, dates = await self._day(holder, when, revision), dates_of(holder.calendar, when)

        async def build() -> UndatedSheet:
            async with self._building:  # More threads would only starve the event loop.
                return await to_thread.run_sync(_pack_sheet, day, holder, when)

        key = (day.edition, holder.crew, day.rounds.get(holder.crew))
        return (await self._sheets.recall(key, build)).on(dates)

    async def prepare(self, lineage_id: str) -> None:
        """Builds the sheets that phones are about to ask for: today's, and then the next week's.

        It returns when they are built or after 15 seconds, and a city's are finished afterwards.
        """
        if earlier := self._preparing.get(lineage_id):
            earlier.cancel()
        task = self._preparing[lineage_id] = asyncio.create_task(self._build_sheets(lineage_id))
        await asyncio.wait([task], timeout=_PATIENCE_SECONDS)

    async def _build_sheets(self, lineage_id: str) -> None:
        clock = asyncio.get_running_loop().time
        unattended_from = clock() + _PATIENCE_SECONDS
        try:
            holders = (await self.query(lambda session: _holders(session, lineage_id))).values()
            for calendar in {holder.calendar for holder in holders}:
                today = calendar.today()
                for when in (today, *dates_of(calendar, today)["next_dates"]):
                    for holder in holders:
                        await self.sheet(holder, when)
                        # Phones may be asking by now, and a busy thread slows every answer.
                        await asyncio.sleep(_BREATHER_SECONDS * (clock() > unattended_from))
        except Exception as error:  # A sheet that is missing is built when it is asked for.
            logger.warning("sheets not prepared", extra={"reason": repr(error)})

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
            published = load_plan(row)
            is_usual = work.plan is published and not (work.call_outs or work.off)
            return _Day(
                plan_name=row.name,
                work=work,
                streets=_street_map(row),
                crews=crews_of(published),
                tasks=tasks_by_crew(work, day),
                rounds=_rounds(work, day),
                edition=(row.id, day is None) if is_usual else (revision, when, day),
            )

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


def _rounds(work: WorkDay, day: int | None) -> dict[str, tuple[str, ...]]:
    worked = [(beat.sweeper, beat.id) for beat in work.plan.beats if day in beat.days]
    worked += [(route.crew, route.id) for route in work.plan.routes if day in route.days]
    rounds: dict[str, tuple[str, ...]] = {}
    for crew, name in worked:
        rounds[crew] = (*rounds.get(crew, ()), name)
    return rounds


def _pack_sheet(day: _Day, holder: Holder, when: dt.date) -> UndatedSheet:
    sheet = make_sheet(
        day.work,
        day.streets,
        holder.calendar,
        when,
        crew=day.crews.get(holder.crew, Crew(holder.crew)),
        plan_name=day.plan_name,
        lineage_id=holder.lineage_id,
    )
    return UndatedSheet.of(sheet, dates_of(holder.calendar, when))
