"""Traces against a plan, from start to finish, with no server."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo

from pipeline.core.errors import InputError
from pipeline.core.messages import Notice
from pipeline.model.needs import night_minutes
from pipeline.model.plan import Plan
from pipeline.model.working_dates import day_worked_on, moment_of, public_holidays
from pipeline.streets.town import Town
from pipeline.tracking.coverage import Covered, cover, due_kerbs, windows_on
from pipeline.tracking.evidence import Followed, Passage, remarks_on
from pipeline.tracking.passages import follow
from pipeline.tracking.roads import Roads
from pipeline.tracking.speeds import MeasuredSpeed, measured_speeds
from pipeline.tracking.traces import Trace, merged


@dataclass(frozen=True)
class Verification:
    """`covered` has the kerbs that were due or passed, and `due` the crew of each that was due."""

    plan: Plan
    zone: tzinfo
    when: date | None
    due: Mapping[str, str]
    covered: Mapping[str, Covered]
    followed: tuple[Followed, ...]
    speeds: tuple[MeasuredSpeed, ...]
    notices: tuple[Notice, ...]

    @property
    def planned_metres(self) -> float:
        return sum(kerb.metres for kerb in self.plan.kerbs if kerb.id in self.due)

    def swept_metres(self, due: bool = True) -> float:
        """Of the kerbs that were due, or of the others."""
        kerbs = (k for k in self.plan.kerbs if k.id in self.covered and (k.id in self.due) == due)
        return sum(kerb.metres * self.covered[kerb.id].swept for kerb in kerbs)


def verify(
    plan: Plan,
    traces: Iterable[Trace],
    zone: tzinfo,
    when: date | None = None,
    day: int | None = None,
    town: Town | None = None,
) -> Verification:
    """Without a date, every trace counts against every kerb, and windows are not judged.

    With one, `day` says which day of the cycle it was. Unset, it is the one that fits best.
    `town` adds the streets between the plan's, and tells which are one-way.
    """
    if day is not None and day not in plan.calendar.days:
        raise InputError("trace.no_such_day", day=day, last=len(plan.calendar.days))
    traces = merged(traces)
    if when:
        traces = _on_date(traces, when, night_minutes(plan.settings), zone)
    roads = Roads(plan, town)
    followed = tuple(follow(roads, trace) for trace in traces)
    passages = [passage for each in followed for passage in each.passages]
    notices = list(remarks_on(followed))
    if when and day is None:
        days = _possible_days(plan, when)
        day = max(days, key=lambda day: _fit(plan, day, passages), default=0)
        if len(days) != 1:
            code = "trace.day_assumed" if days else "trace.day_off"
            notices.append(Notice(code, {"date": when.isoformat(), "day": day}))
    due = due_kerbs(plan, day)
    covered = cover(plan.kerbs, passages, due, windows_on(plan, day, when, zone) if when else None)
    speeds = tuple(measured_speeds(plan, passages))
    return Verification(plan, zone, when, due, covered, followed, speeds, tuple(notices))


def _on_date(traces: Sequence[Trace], when: date, night: int, zone: tzinfo) -> list[Trace]:
    start, end = (moment_of(when + timedelta(n), night, zone).timestamp() for n in (0, 1))
    own = [part for trace in traces if len(part := trace.between(start, end))]
    if traces and not own:
        times = [time for trace in traces for time in trace.times[[0, -1]]]
        first, last = (str(datetime.fromtimestamp(f(times), zone).date()) for f in (min, max))
        raise InputError("trace.none_that_day", date=str(when), first=first, last=last)
    return own


def _possible_days(plan: Plan, when: date) -> list[int]:
    """A plan does not say in which week its cycle began."""
    table, calendar = plan.settings.calendar, plan.calendar
    holidays = public_holidays(table.country, table.region)
    mondays = (when - timedelta(when.weekday(), weeks=n) for n in range(calendar.weeks))
    days = (day_worked_on(calendar, when, monday, holidays, table.holidays) for monday in mondays)
    return sorted(set(filter(None, days)))


def _fit(plan: Plan, day: int, passages: Sequence[Passage]) -> float:
    due, swept = set(due_kerbs(plan, day)), {p.kerb for p in passages if p.verdict == "swept"}
    return len(due & swept) / max(1, len(due | swept))
