"""Stores ticks, and says from them when each kerb was last swept."""

import datetime as dt
from collections import defaultdict
from typing import Any, TypeAlias

from sqlalchemy import Engine, bindparam, func, select
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.orm import Session

from app.caches import load_plan
from app.crews.calendar import Calendar
from app.crews.publishing import calendar_row
from app.models import PlanRow, Tick
from app.models.base import Json
from app.models.crews import TaskKind

TickValues: TypeAlias = dict[str, Any]
CrewDay: TypeAlias = tuple[str, dt.date, str]
"""A lineage, a date and a crew."""

_KEY = ("lineage_id", "date", "crew", "kind", "task")
_OF_CREWS = select(Tick.crew, Tick.kind, Tick.task, Tick.done, Tick.ticked_at).where(
    Tick.lineage_id == bindparam("lineage_id"),
    Tick.date == bindparam("date"),
    Tick.crew.in_(bindparam("crews", expanding=True)),
)


class TickStore:
    """Reads and writes for many crews at once."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        insert = (sqlite if engine.dialect.name == "sqlite" else postgresql).insert(Tick)
        # The later word wins and a repeat changes nothing, in whatever order they arrive.
        self._upsert = insert.on_conflict_do_update(
            index_elements=_KEY,
            set_={name: insert.excluded[name] for name in ("done", "ticked_at", "received_at")},
            where=insert.excluded.ticked_at > Tick.ticked_at,
        )

    def write(self, ticks: list[TickValues]) -> None:
        # One order on all servers, so that their transactions cannot deadlock.
        ticks.sort(key=lambda tick: [tick[name] for name in _KEY])
        with self._engine.begin() as connection:
            connection.execute(self._upsert, ticks)

    def read(self, wanted: list[CrewDay]) -> dict[CrewDay, list[Json]]:
        """In the form in which phones send them."""
        crews, found = defaultdict(set), {each: list[Json]() for each in wanted}
        for lineage_id, when, crew in wanted:
            crews[lineage_id, when].add(crew)
        with self._engine.connect() as connection:
            for (lineage_id, when), names in crews.items():
                values = {"lineage_id": lineage_id, "date": when, "crews": [*names]}
                for crew, kind, task, done, at in connection.execute(_OF_CREWS, values).all():
                    tick = {"date": when, "kind": kind, "id": task, "done": done, "at": at}
                    found[lineage_id, when, crew].append(tick)
        return found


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
