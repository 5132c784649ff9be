"""Distances, times and days, as a crew reads them."""

from pipeline.messages import Language, say
from pipeline.plan import EVERY_DAY, Days


def decimal(number: float, language: Language) -> str:
    return f"{number:.1f}".replace(".", say("directions.decimal_mark", language))


def distance(metres: float, language: Language) -> str:
    if metres >= 995:
        return f"{decimal(metres / 1000, language)} km"
    return f"{max(5, 5 * round(metres / 5)) if metres < 100 else 10 * round(metres / 10)} m"


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min"


def clock(minute: float) -> str:
    hours, minutes = divmod(round(minute) % 1440, 60)
    return f"{hours:02}:{minutes:02}"


def weekday(day: int, language: Language) -> str:
    """The short name of a day of the cycle."""
    return say("directions.weekdays", language).split()[(day - 1) % 5]


def days(worked: Days, language: Language) -> str:
    if set(worked) == set(EVERY_DAY):
        return say("directions.every_day", language)
    first, second = (
        ", ".join(weekday(day, language) for day in sorted(worked) if (day - 1) // 5 == week)
        for week in (0, 1)
    )
    if first == second:
        return first
    return "; ".join(
        say("directions.in_week", language, week=week, days=names)
        for week, names in enumerate((first, second), 1)
        if names
    )
