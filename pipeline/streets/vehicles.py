"""A vehicle of the settings, as the map's restrictions see it: its size and its hours."""

from datetime import date, timedelta

from pipeline.model.cycle import visits_of
from pipeline.model.plan import Point
from pipeline.model.settings import Service, Settings, Trucks, minute_of_day
from pipeline.model.when import LEAP_YEAR
from pipeline.osm.hours import DAYS_AHEAD, WorkingHours
from pipeline.osm.model import TruckSize

_DRIVE_OUT_MINUTES = 60


def size_of(trucks: Trucks, hours: WorkingHours | None = None) -> TruckSize:
    """With no `hours`, a restriction that holds at any time binds it."""
    return TruckSize(
        trucks.height_metres,
        trucks.width_metres,
        trucks.weight_tonnes,
        trucks.length_metres or 0,
        trucks.axle_load_tonnes or 0,
        hours,
    )


def driving_hours(trucks: Trucks, settings: Settings, place: Point) -> WorkingHours:
    """Its shift, widened to when it may really be out.

    One that keeps a collection truck's hours may first wait for the sweepers. A machine sets
    out when the rules' times need it to.
    """
    shift, zones = (trucks.start_time, trucks.shift_minutes), _each_zone(settings)
    starts: list[float] = [minute_of_day(trucks.start_time)] if trucks.start_time else []
    for own in zones:
        if not trucks.start_time or (own.trucks.start_time, own.trucks.shift_minutes) == shift:
            first, last = _sweeping_span(own)
            starts += [max(last, starts[0])] if trucks.start_time else [first, last]
    if trucks.start_time:
        fixed = [*_windows(settings, "machine"), *(s.hours for s in settings.calendar.shifts)]
        starts += [max(0, opens - early) for opens, _ in fixed for early in (0, _DRIVE_OUT_MINUTES)]
    return _hours(settings, int(min(starts)), max(starts) + trucks.shift_minutes, place)


def walking_hours(settings: Settings, place: Point) -> WorkingHours:
    """From the first sweeper's start to the last one's end."""
    firsts, lasts = zip(*map(_sweeping_span, _each_zone(settings)), strict=True)
    return _hours(settings, int(min(firsts)), max(lasts), place)


def _each_zone(settings: Settings) -> list[Settings]:
    return [settings, *map(settings.for_zone, settings.zones)]


def _sweeping_span(settings: Settings) -> tuple[float, float]:
    start = minute_of_day(settings.sweepers.start_time)
    spans: list[tuple[float, float]] = [shift.hours for shift in settings.calendar.shifts]
    spans = spans or [(start, start + settings.sweepers.max_minutes)]
    spans += _windows(settings, "manual")
    return min(first for first, _ in spans), max(last for _, last in spans)


def _windows(settings: Settings, service: Service) -> list[tuple[int, int]]:
    whens = {
        rule.when
        for rule in settings.rules
        if rule.when and (rule.service or settings.streets.service) == service
    }
    visits = (visit for when in whens for visit in visits_of(when, settings.cycle)[0])
    return [(v.opens, v.closes) for v in visits if v.opens is not None and v.closes is not None]


def _hours(settings: Settings, start: int, end: float, place: Point) -> WorkingHours:
    cycle, as_of = settings.cycle, settings.streets.as_of
    if cycle.dates:
        weekdays = tuple(sorted({day.weekday() for day in cycle.dates}))
        listed = frozenset((day.month, day.day) for day in cycle.dates)
        is_a_year = (cycle.dates[-1] - cycle.dates[0]).days < DAYS_AHEAD
        return WorkingHours(
            weekdays, start, round(end), cycle.dates[0], place, listed if is_a_year else None
        )
    first_day = date.fromisoformat(as_of) if as_of else date.today()
    year = [date(LEAP_YEAR, 1, 1) + timedelta(n) for n in range(366 if cycle.seasons else 0)]
    in_season = frozenset((d.month, d.day) for d in year if any(s.holds(d) for s in cycle.seasons))
    return WorkingHours(cycle.weekdays, start, round(end), first_day, place, in_season or None)
