"""One date of a published plan, open for the foreman's changes."""

import datetime as dt
import gzip
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from threading import Lock
from weakref import WeakValueDictionary

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from app.caches import load_plan, load_town
from app.crews.day_state import (
    DayState,
    MakeUpOrder,
    Replanned,
    plan_as_staffed,
    plan_of_day,
    state_of,
)
from app.crews.links import ensure_links
from app.crews.publishing import calendar_of, version_on
from app.crews.ticks import done_on
from app.database import rows_changed
from app.dispatch.history import history_before
from app.models import DayRow, Tick
from app.models.audit import record
from app.models.base import new_id, utc_now
from app.problems import Problem
from app.versions import lock_lineage
from pipeline.dispatch.crew_names import identify_on_call, identify_shortage
from pipeline.dispatch.on_call import usual_on_call
from pipeline.dispatch.orders import MOST_CALL_OUTS, CallOut, OnCall, Shortage
from pipeline.dispatch.outcome import MakeUp
from pipeline.dispatch.priority import days_overdue
from pipeline.export.geojson import write_plan

_ATTEMPTS = 4
_turns: "WeakValueDictionary[tuple[str, dt.date], Lock]" = WeakValueDictionary()
_turns_guard = Lock()


class Day:
    def __init__(self, session: Session, lineage_id: str, when: dt.date | None) -> None:
        self.session, self.lineage_id = session, lineage_id
        self.calendar = calendar_of(session, lineage_id)
        self.date = when or self.calendar.today()
        self.number = self.calendar.day_of(self.date)
        self._read()

    def _read(self) -> None:
        self.version = version_on(self.session, self.lineage_id, self.date)
        row = self.session.get(DayRow, (self.lineage_id, self.date), populate_existing=True)
        self._revision = row.revision if row else None
        self._result = row.result if row else None
        self.state = state_of(row)
        self.published = load_plan(self.version)
        self.plan = plan_of_day(self.version, row, self.state)
        self._staffed = plan_as_staffed(self.version, row, self.state)

    def on_call(self) -> tuple[OnCall, ...]:
        """Those chosen for this date, else for the last one before it, else the usual one."""
        if self.state.on_call is not None:
            return self.state.on_call
        earlier = select(DayRow.state).filter_by(lineage_id=self.lineage_id)
        chosen = DayRow.state["on_call"].as_string().is_not(None)
        earlier = earlier.where(DayRow.date < self.date, chosen)
        earlier = earlier.order_by(DayRow.date.desc()).limit(1)
        last = DayState.model_validate(self.session.scalar(earlier) or {}).on_call
        usual = (usual_on_call(self.published, self.state.shortage.trucks_out),)
        return usual if last is None else last

    def done(self) -> set[str]:
        return done_on(self.session, self.lineage_id, self.date, "call_out")

    def set_shortage(self, actor: str, given: Shortage) -> None:
        from pipeline.dispatch.short_day import plan_short_day

        def edit() -> None:
            shortage, replanned = identify_shortage(self.published, given), None
            self.plan, self._result = self.published, None
            if shortage != Shortage():
                if self.number is None:
                    raise Problem(409, "day.nobody_works", date=str(self.date))
                history = history_before(self.session, self.version, self.date)
                town = load_town(self.version.map, self.published.settings)
                overdue = days_overdue(self.published, history)
                short = plan_short_day(town, self.published, self.number, shortage, overdue)
                self.plan, self._result = short.plan, gzip.compress(write_plan(short.plan), 5)
                replanned = Replanned(new_id(), self.version.id, short.staffing)
            self._update(shortage=shortage, replanned=replanned)
            self._staffed = self.plan
            self._make_up(self.state.make_ups)

        self._change(actor, "day.staff", edit)

    def make_up(
        self, actor: str, missed_on: dt.date, kerbs: Sequence[str], *, now: bool
    ) -> MakeUpOrder:
        """By a spare machine that sets out `now`, or else in the day's own shifts if they can."""

        def edit() -> None:
            if self.number is None:
                raise Problem(409, "day.nobody_works", date=str(self.date))
            orders = [order for order in self.state.make_ups if order.plan_id == self.version.id]
            ordered = {kerb for o in orders if o.missed_on == missed_on for kerb in o.kerbs}
            if not (wanted := tuple(kerb for kerb in kerbs if kerb not in ordered)):
                raise Problem(409, "gps.nothing_missed")
            start = f"{self.calendar.local(utc_now()):%H:%M}" if now else None
            order = MakeUpOrder(new_id(), self.version.id, missed_on, wanted, start, MakeUp())
            self._make_up([*orders, order], kept=len(orders))

        self._change(actor, "day.make_up", edit)
        return self.state.make_ups[-1]

    def withdraw_make_ups(self, actor: str, missed_on: dt.date) -> None:
        def edit() -> None:
            self._make_up([o for o in self.state.make_ups if o.missed_on != missed_on])

        self._change(actor, "day.withdraw_make_up", edit)

    def _make_up(self, orders: Sequence[MakeUpOrder], kept: int = 0) -> None:
        """Routes all but the first `kept` again. A machine that has set out keeps its route."""
        from pipeline.dispatch.make_up import make_up

        self.plan, routed = self._staffed, []
        own = [order for order in orders if order.plan_id == self.version.id]
        taken = {route.crew for order in own if order.start_time for route in order.work.routes}
        for place, order in enumerate(own):
            if self.number and place >= kept and not (order.start_time and order.work.routes):
                town = load_town(self.version.map, self.published.settings)
                plans = self.published, self.plan
                work = make_up(town, *plans, self.number, order.kerbs, order.start_time, taken)
                order = replace(order, work=work)
            self.plan = order.work.added_to(self.plan)
            routed.append(order)
        self._update(make_ups=tuple(routed))

    def set_on_call(self, actor: str, vehicles: Iterable[OnCall]) -> None:
        named = identify_on_call(self.published, vehicles)
        self._change(actor, "day.on_call", lambda: self._update(on_call=named))

    def add_call_out(self, actor: str, id: str, request: CallOut) -> None:
        """Adding the same one under the same id again changes nothing."""

        def edit() -> None:
            if self.state.call_outs.get(id, request) != request:
                raise Problem(422, "api.key_reused")
            self._add({id: request})

        self._change(actor, "day.call_out", edit)

    def import_call_outs(self, actor: str, requests: Sequence[CallOut]) -> None:
        """Rows that the day already has are skipped, so a growing table can be sent again."""

        def edit() -> None:
            new = Counter(requests) - Counter(self.state.call_outs.values())
            self._add({new_id()[:12]: request for request in new.elements()})

        self._change(actor, "day.import_call_outs", edit)

    def remove_call_out(self, actor: str, id: str) -> None:
        def edit() -> None:
            self._request(id)
            self._update(call_outs={k: v for k, v in self.state.call_outs.items() if k != id})

        self._change(actor, "day.remove_call_out", edit)

    def mark(self, actor: str, id: str, *, done: bool) -> None:
        """Tick on the crew's behalf. Other call-outs keep their times, unless one is reopened."""
        request, now = self._request(id), utc_now()
        key = {"lineage_id": self.lineage_id, "date": self.date, "kind": "call_out", "task": id}
        said = {"done": done, "ticked_at": now, "received_at": now}
        lock_lineage(self.session, self.lineage_id)
        if not rows_changed(self.session, update(Tick).filter_by(**key).values(said)) and done:
            crews = [booking.crew for booking in self.state.rounds.bookings if booking.id == id]
            crews += [v.id for v in (*self.on_call(), usual_on_call(self.published, ()))]
            where = {"longitude": request.at[0], "latitude": request.at[1]}
            self.session.add(
                Tick(crew=crews[0], place=request.note or None, **key, **said, **where)
            )
        record(self.session, actor, "day.mark_call_out", self.version.id, self._title())
        self.session.commit()
        if not done and self.date >= self.calendar.today():
            self._change(actor, "day.reopen_call_out", lambda: None)

    def _title(self) -> str:
        return f"{self.version.name} · {self.date}"

    def _request(self, id: str) -> CallOut:
        if id not in self.state.call_outs:
            raise Problem(404, "day.no_such_call_out")
        return self.state.call_outs[id]

    def _update(self, **members: object) -> None:
        self.state = self.state.model_copy(update=members)

    def _add(self, requests: Mapping[str, CallOut]) -> None:
        self._update(call_outs={**self.state.call_outs, **requests})
        if len(self.state.call_outs) > MOST_CALL_OUTS:
            raise Problem(422, "day.too_many_call_outs", limit=MOST_CALL_OUTS)

    def _change(self, actor: str, action: str, edit: Callable[[], None]) -> None:
        """Planning holds no database lock. If another server wrote meanwhile, it starts again."""
        if self.date < self.calendar.today():
            raise Problem(409, "day.past", date=str(self.date))
        with _turns_guard:
            turn = _turns.setdefault((self.lineage_id, self.date), Lock())
        with turn:
            for _ in range(_ATTEMPTS):
                self._read()
                edit()
                self._route()
                if self._store():
                    record(self.session, actor, action, self.version.id, self._title())
                    self.session.commit()
                    return
                self.session.rollback()
        raise Problem(409, "day.busy")

    def _route(self) -> None:
        from pipeline.dispatch.call_outs import SoFar, route_call_outs

        state, clock = self.state, self.calendar.local(utc_now())
        now = clock.hour * 60 + clock.minute if clock.date() == self.date else 0
        vehicles = [v for v in self.on_call() if v.id not in state.shortage.trucks_out]
        so_far = SoFar(now, state.rounds.bookings, self.done())
        town = load_town(self.version.map, self.published.settings)
        rounds = route_call_outs(town, self.plan, self.number, state.call_outs, vehicles, so_far)
        self._update(rounds=rounds)

    def _store(self) -> bool:
        crews = [route.crew for route in self.plan.routes] + [v.id for v in self.on_call()]
        ensure_links(self.session, self.lineage_id, crews)  # It also locks the lineage.
        key = {"lineage_id": self.lineage_id, "date": self.date}
        if self.session.scalar(select(DayRow.revision).filter_by(**key)) != self._revision:
            return False
        state = self.state.model_dump(mode="json")
        self.session.merge(DayRow(**key, revision=new_id(), state=state, result=self._result))
        return True
