"""One date's orders and what came of them, as stored."""

import datetime as dt
import gzip
from dataclasses import dataclass, replace
from threading import Condition

from cachetools import LRUCache, cached
from pydantic import BaseModel, ConfigDict

from app.caches import load_plan
from app.models import DayRow, PlanRow
from pipeline.dispatch.orders import CallOut, OnCall, Shortage
from pipeline.dispatch.outcome import MakeUp, Rounds, Staffing
from pipeline.export.geojson import read_plan
from pipeline.model.plan import Plan


@dataclass(frozen=True)
class Replanned:
    id: str
    plan_id: str
    """The published version that it was made from."""
    staffing: Staffing


@dataclass(frozen=True)
class MakeUpOrder:
    """Kerbs that were missed on one date, and the routes that sweep them on this one."""

    id: str
    plan_id: str
    missed_on: dt.date
    kerbs: tuple[str, ...]
    start_time: str | None
    """That of a spare machine's own route. None where the day's shifts take what they can."""
    work: MakeUp


class DayState(BaseModel):
    model_config = ConfigDict(frozen=True)

    shortage: Shortage = Shortage()
    replanned: Replanned | None = None
    on_call: tuple[OnCall, ...] | None = None
    """None where the foreman has not chosen any for this date."""
    call_outs: dict[str, CallOut] = {}
    rounds: Rounds = Rounds()
    make_ups: tuple[MakeUpOrder, ...] = ()

    def staffing_for(self, version: PlanRow) -> Staffing | None:
        """None also where a later version has been published, whose blocks may be others."""
        current = self.replanned and self.replanned.plan_id == version.id
        return self.replanned.staffing if self.replanned and current else None


def state_of(row: DayRow | None) -> DayState:
    return DayState.model_validate(row.state) if row else DayState()


def plan_of_day(version: PlanRow, row: DayRow | None, state: DayState) -> Plan:
    """With the date's absences, and the make-up routes that were made on this version."""
    plan = plan_as_staffed(version, row, state)
    for order in state.make_ups:
        if order.plan_id == version.id:
            plan = order.work.added_to(plan)
    return plan


def plan_as_staffed(version: PlanRow, row: DayRow | None, state: DayState) -> Plan:
    if row and state.replanned and state.staffing_for(version):
        return _read(state.replanned.id, row)
    plan, missing = load_plan(version), state.shortage
    if state.replanned is None:
        return plan
    # Until the day is re-planned on the new version, nobody covers for those who are missing.
    return replace(
        plan,
        beats=tuple(beat for beat in plan.beats if beat.sweeper not in missing.absent),
        routes=tuple(route for route in plan.routes if route.crew not in missing.trucks_out),
    )


@cached(LRUCache(maxsize=4), key=lambda id, row: id, condition=Condition())
def _read(id: str, row: DayRow) -> Plan:
    assert row.result is not None, "a re-planned day has a result"
    return read_plan(gzip.decompress(row.result))
