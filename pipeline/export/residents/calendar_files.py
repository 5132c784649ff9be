"""An iCalendar file (RFC 5545) for a side of a street."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from math import gcd
from typing import Any, TypeAlias
from zoneinfo import ZoneInfo

from icalendar import Alarm, Calendar, Event, Timezone, vText

from pipeline.core.messages import LANGUAGES, Language, say
from pipeline.export.dates import WorkingDates
from pipeline.export.markup import printable
from pipeline.export.residents.sides import StreetSide, Timetable

Window: TypeAlias = tuple[int, int] | None

_WARNING = timedelta(hours=-12)
"""In time to move a car the evening before."""


class CalendarFiles:
    """Times are on the wall clock: in the town's time zone, or in the reader's if none is known.

    Sweeps are weekly series with exceptions, since some calendar programs ignore lists of dates.
    """

    def __init__(self, dates: WorkingDates, language: Language) -> None:
        self._dates, self._language = dates, language
        self._zone = ZoneInfo(dates.time_zone) if dates.time_zone else None
        self._stamp = datetime.now(UTC).replace(microsecond=0)
        self._series = cache(self._all_series)
        self._zone_rules = []
        if self._zone and dates.days:
            first, last = min(dates.days) - timedelta(1), max(dates.days) + timedelta(3)
            self._zone_rules = [Timezone.from_tzinfo(self._zone, dates.time_zone, first, last)]

    def write(self, side: StreetSide) -> bytes | None:
        """None for a side with no sweep on any of the dates."""
        if not (series := self._series(side.timetable)):
            return None
        titles = {
            language: printable(say("residents.event", language, street=side.name(language)))
            for language in LANGUAGES
        }
        title, where = titles[self._language], printable(side.where(self._language))
        about = "\n".join(printable(f"{titles[each]}. {side.where(each)}.") for each in LANGUAGES)
        calendar = Calendar(version="2.0", prodid="-//Sweepplan//Residents//EN")
        calendar.add("x-wr-calname", vText(f"{title} ({where})"))
        calendar.subcomponents += self._zone_rules
        for name, timing in series.items():
            event = timing.copy()
            event.subcomponents = timing.subcomponents
            event.add("uid", f"{side.key}-{name}@sweepplan")
            event.add("summary", title)
            event.add("location", where)
            event.add("description", about)
            calendar.add_component(event)
        return bytes(calendar.to_ical())

    def _all_series(self, timetable: Timetable) -> dict[str, Any]:
        """An event for each weekday and window, as yet without its street."""
        windows: dict[int, list[Window]] = defaultdict(list)
        for visit in timetable:
            timed = visit.opens is not None and visit.closes is not None
            windows[visit.day].append((visit.opens or 0, visit.closes or 0) if timed else None)
        series: dict[tuple[int, Window], list[date]] = defaultdict(list)
        for when, day in sorted(self._dates.days.items()):
            for window in windows.get(day, ()):
                series[when.weekday(), window].append(when)
        return {
            "-".join(map(str, (weekday, *(window or ())))): self._event(dates, window)
            for (weekday, window), dates in series.items()
        }

    def _event(self, dates: Sequence[date], window: Window) -> Any:
        def start(when: date) -> date:
            return self._moment(when, window[0]) if window else when

        event = Event(transp="TRANSPARENT")
        event.add("dtstamp", self._stamp)
        event.add("dtstart", start(dates[0]))
        event.add("dtend", self._moment(dates[0], window[1]) if window else dates[0] + timedelta(1))
        if apart := gcd(*((when - dates[0]).days for when in dates)):
            every = list(_every(dates[0], dates[-1], apart))
            event.add("rrule", {"freq": "weekly", "interval": apart // 7, "count": len(every)})
            if skipped := sorted(set(every) - set(dates)):
                kind = {} if window else {"value": "DATE"}
                event.add("exdate", [*map(start, skipped)], parameters=kind)
        if window:
            alarm = Alarm(action="DISPLAY", description=say("residents.reminder", self._language))
            alarm.add("trigger", _WARNING)
            event.add_component(alarm)
        return event

    def _moment(self, when: date, minute: int) -> datetime:
        return datetime.combine(when, time(), self._zone) + timedelta(minutes=minute)


def _every(first: date, last: date, days: int) -> Iterator[date]:
    return (first + timedelta(n) for n in range(0, (last - first).days + 1, days))
