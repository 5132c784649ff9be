"""Distances, times and days, as a crew reads them."""

from pipeline.core.messages import Language, say
from pipeline.core.units import MINUTES_PER_DAY, to_km
from pipeline.model.calendar import FORTNIGHT, Calendar, Days


def decimal(number: float, language: Language) -> str:
    return f"{number:.1f}".replace(".", say("directions.decimal_mark", language))


def distance(metres: float, language: Language) -> str:
    if metres >= 995:
        return f"{decimal(to_km(metres), language)} km"
    return f"{max(5, 5 * round(metres / 5)) if metres < 100 else 10 * round(metres / 10)} m"


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min"


def clock(minute: float) -> str:
    hours, minutes = divmod(round(minute) % MINUTES_PER_DAY, 60)
    return f"{hours:02}:{minutes:02}"


def weekday(day: int, language: Language, calendar: Calendar = FORTNIGHT) -> str:
    """The short name of a day of the cycle."""
    return say("directions.weekdays", language).split()[calendar.weekday_of(day)]


def days(worked: Days, language: Language, calendar: Calendar = FORTNIGHT) -> str:
    if set(worked) == set(calendar.days):
        return say("directions.every_day", language)
    weeks = [
        ", ".join(
            weekday(d, language, calendar) for d in sorted(worked) if calendar.week_of(d) == n
        )
        for n in range(1, calendar.weeks + 1)
    ]
    if len(set(weeks)) == 1:
        return weeks[0]
    return "; ".join(
        say("directions.in_week", language, week=week, days=names)
        for week, names in enumerate(weeks, 1)
        if names
    )
