"""The hours in which a crew's phone may record where it is."""

import datetime as dt
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sqlalchemy.orm import Session

from app.crews.day import work_day
from app.crews.publishing import calendar_of, version_on
from pipeline.model.settings import minute_of_day
from pipeline.model.shifts import in_shift
from pipeline.model.working_dates import moment_of

_MARGIN_MINUTES = 15


class Shift(NamedTuple):
    starts: dt.datetime
    ends: dt.datetime


def shifts_on(session: Session, lineage_id: str, when: dt.date) -> dict[str, Shift]:
    """For each crew with work: from its planned start, for as long as its shift may last."""
    calendar = calendar_of(session, lineage_id)
    work, day = (
        work_day(session, version_on(session, lineage_id, when), when),
        calendar.day_of(when),
    )
    settings_of, spans = cache(work.plan.settings.for_zone), list[tuple[str, float, float]]()
    for beat in (beat for beat in work.plan.beats if day in beat.days):
        sweepers = in_shift(settings_of(beat.zone), beat.shift).sweepers
        spans.append((beat.sweeper, minute_of_day(sweepers.start_time), sweepers.max_minutes))
    for route in (route for route in work.plan.routes if day in route.days):
        own = settings_of(route.zone)
        shift = (own.machine if route.vehicle == "machine" else own.trucks).shift_minutes
        minutes = shift if route.trip == 1 else route.end_minute - route.start_minute
        spans.append((route.crew, route.start_minute, minutes))
    spans += [(visit.crew, visit.minute, visit.minutes) for visit in work.call_outs]
    zone, shifts = ZoneInfo(calendar.time_zone), dict[str, Shift]()
    for crew, start, minutes in spans:
        starts = moment_of(when, start - _MARGIN_MINUTES, zone)
        ends = moment_of(when, start + minutes + _MARGIN_MINUTES, zone)
        known = shifts.get(crew, Shift(starts, ends))
        shifts[crew] = Shift(min(starts, known.starts), max(ends, known.ends))
    return shifts
