"""Applies what a rule says of time, and tells the planner where the calendar had to give."""

from dataclasses import replace

from pipeline.core.messages import Notice
from pipeline.core.units import to_km
from pipeline.model.calendar import WEEKDAYS, Calendar
from pipeline.model.cycle import visits_of
from pipeline.model.settings import Rule, Settings
from pipeline.streets.kerbs import Duty


def retimed(duty: Duty, rule: Rule, settings: Settings) -> Duty:
    """Fixed times add up, as the signs on one pole do. A later frequency replaces them all."""
    timing = duty.timing
    if rule.when:
        visits = {*(timing.visits or ()), *visits_of(rule.when, settings.cycle)[0]}
        ordered = tuple(sorted(visits, key=lambda v: (v.day, v.opens or 0, v.closes or 0)))
        frequency = replace(timing, visits=ordered).need("daily", settings).frequency
        return replace(duty, frequency=frequency, timing=replace(timing, visits=ordered))
    if rule.season:
        own = dict(timing.seasonal) | {rule.season: None if rule.service else rule.frequency}
        visits_left = timing.visits and tuple(
            visit
            for visit in timing.visits
            for season in [settings.cycle.season_of(visit.day)]
            if not (rule.service and season and season.name == rule.season)
        )
        timing = replace(timing, visits=visits_left, seasonal=tuple(sorted(own.items())))
        return replace(duty, timing=timing)
    if rule.shifts:
        shifts = {settings.calendar.shift_number(name) for name in rule.shifts}
        timing = replace(timing, shifts=tuple(sorted(shifts)))
    if rule.frequency:
        return replace(duty, frequency=rule.frequency, timing=replace(timing, visits=None))
    return replace(duty, timing=timing)


def is_never_due(duty: Duty, settings: Settings) -> bool:
    return not duty.timing.need(duty.frequency or "daily", settings).choices[0]


def refitting_notices(settings: Settings) -> list[Notice]:
    """Says how the cycle differs from the one that was set, if it does."""
    cycle, table = settings.cycle, settings.calendar
    if cycle.dates:
        values = {"first": str(cycle.dates[0]), "last": str(cycle.dates[-1])}
        dated = Notice("calendar.refitted_dates", {"count": len(cycle.dates), **values})
        return [] if table.dates else [dated]
    if table.weeks == "month":
        return []
    if cycle.counting != "weeks":
        return [Notice(f"calendar.refitted_{cycle.counting}")]
    longer = Notice("calendar.refitted_weeks", {"weeks": cycle.weeks})
    return [longer] if cycle.weeks != table.weeks else []


def unworked_notice(when: str, metres: float, cycle: Calendar) -> Notice:
    dates = visits_of(when, cycle)[1]
    days = (
        map(str, dates)
        if cycle.dates
        else (WEEKDAYS[n] for n in sorted(d.weekday() for d in dates))
    )
    values = {"when": when[:80], "days": ", ".join(days)}
    return Notice("calendar.not_a_working_day", {**values, "km": round(to_km(metres), 2)})
