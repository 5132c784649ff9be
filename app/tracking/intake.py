"""Takes positions from a crowd of devices, with one query and one commit for many of them."""

import datetime as dt
from collections.abc import Iterable
from typing import NamedTuple

from cachetools import TTLCache
from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.tokens import digest
from app.crews.batches import Batches
from app.crews.calendar import Calendar
from app.crews.desk import CrewService, Holder
from app.crews.memory import Memory
from app.crews.publishing import calendar_of
from app.database import Database
from app.models import Tracker
from app.problems import Problem
from app.tracking.positions import Arrival, DayKey, arrivals_of, store
from app.tracking.shifts import Shift, shifts_on
from pipeline.tracking.traces import Fix

REQUESTS_A_MINUTE = 600
"""For each device. One that is catching up after a tunnel sends its fixes one by one."""
_FRESH_SECONDS = 2


class Sender(NamedTuple):
    lineage_id: str
    vehicle: str
    calendar: Calendar


class Intake:
    """A key that is revoked stops at once here, and within two seconds on other servers."""

    def __init__(self, database: Database, desk: CrewService) -> None:
        self._database, self._desk, self._edition = database, desk, 0
        self._senders: Memory[dict[str, Sender]] = Memory(4, _FRESH_SECONDS)
        self._shifts: Memory[dict[str, Shift]] = Memory(200, 30)
        self._requests: TTLCache[tuple[str, str], list[int]] = TTLCache(100_000, 60)
        self._writes = Batches(self._write)

    def keys_changed(self) -> None:
        self._edition += 1

    async def sender(self, key: str) -> Sender:
        """Whose key it is. Unknown ones are refused from memory."""
        senders = await self._senders.recall(self._edition, lambda: self._desk.query(_senders))
        if (sender := senders.get(digest(key))) is None:
            raise Problem(403, "gps.unknown_key")
        return sender

    def count_request(self, sender: Sender) -> None:
        """Refuses a device that has asked too often in this minute."""
        count = self._requests.setdefault(sender[:2], [0])
        count[0] += 1
        if count[0] > REQUESTS_A_MINUTE:
            raise Problem(429, "gps.too_often", limit=REQUESTS_A_MINUTE)

    async def shift(self, holder: Holder, when: dt.date) -> Shift | None:
        def find(session: Session) -> dict[str, Shift]:
            return shifts_on(session, holder.lineage_id, when)

        key = holder.lineage_id, when, holder.calendar.time_zone
        shifts = await self._shifts.recall(key, lambda: self._desk.query(find))
        return shifts.get(holder.crew)

    async def take(self, sender: Sender, fixes: Iterable[Fix]) -> int:
        """Returns, once they are on disk, how many of the fixes were taken."""
        arrivals = arrivals_of(sender.lineage_id, sender.calendar, sender.vehicle, fixes)
        taken = await self._writes.join(arrivals) if arrivals else set()
        return sum(len(arrival.fixes) for arrival in arrivals if arrival[:3] in taken)

    def _write(self, arrivals: list[Arrival]) -> set[DayKey]:
        with self._database.engine.begin() as connection:
            return store(connection, arrivals)


def _senders(session: Session) -> dict[str, Sender]:
    rows = session.execute(select(Tracker.key_hash, Tracker.lineage_id, Tracker.vehicle)).all()
    calendars = {lineage: calendar_of(session, lineage) for lineage in {row[1] for row in rows}}
    return {key: Sender(lineage, vehicle, calendars[lineage]) for key, lineage, vehicle in rows}
