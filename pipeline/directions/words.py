"""Distances, times and days, as a crew reads them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from itertools import groupby

from pipeline.core.messages import Language, say
from pipeline.core.units import MINUTES_PER_DAY, Units, shown_in, to_km
from pipeline.model.calendar import FORTNIGHT, Calendar, Days, Season

_MOST_DATES_LISTED = 4


def decimal(number: float, language: Language) -> str:
    return f"{number:.1f}".replace(".", say("directions.decimal_mark", language))


def distance(metres: float, language: Language, units: Units = "metric") -> str:
    """Rounded to what someone on the way could judge."""
    short, unit = shown_in(units, metres, "m")
    if short >= 995:
        long, unit = shown_in(units, to_km(metres), "km")
        return f"{decimal(long, language)} {unit}"
    return f"{max(5, 5 * round(short / 5)) if short < 100 else 10 * round(short / 10)} {unit}"


def duration(minutes: float) -> str:
    hours, rest = divmod(round(minutes), 60)
    return f"{hours} h {rest:02} min" if hours else f"{rest} min"


def clock(minute: float) -> str:
    hours, minutes = divmod(round(minute) % MINUTES_PER_DAY, 60)
    return f"{hours:02}:{minutes:02}"


def weekday(day: int, language: Language, calendar: Calendar = FORTNIGHT) -> str:
    """The short name of a day of the cycle."""
    return say("directions.weekdays", language).split()[calendar.weekday_of(day)]


def _whole_week(language: Language, calendar: Calendar) -> str:
    first, last = calendar.weekdays[0], calendar.weekdays[-1]
    names = say("directions.long_weekdays", language).split()
    if len(calendar.weekdays) == len(names):
        return say("directions.every_day", language)
    if len(calendar.weekdays) == last - first + 1 > 2:
        return say("directions.from_to", language, first=names[first], last=names[last])
    return ", ".join(names[each] for each in calendar.weekdays)


def _month(number: int, language: Language) -> str:
    return say("directions.months", language).split()[number - 1]


def date_name(when: date, language: Language) -> str:
    """Such as "3 Mar 2027", which reads the same in every country."""
    return f"{when.day} {_month(when.month, language)} {when.year}"


def season_name(season: Season, language: Language) -> str:
    """Its own name, or else its dates."""
    spans = (
        "–".join(f"{day} {_month(month, language)}" for month, day in span) for span in season.spans
    )
    return season.name or ", ".join(spans)


def weeks_name(weeks: Sequence[int], language: Language, calendar: Calendar) -> str:
    """Such as "Week 2", "Odd weeks" or "1st, 3rd of the month"."""
    if calendar.counting == "parity":
        return say("directions.odd_weeks" if weeks[0] == 1 else "directions.even_weeks", language)
    if calendar.counting == "month":
        ordinals = say("directions.ordinals", language).split()
        listed = ", ".join(ordinals[week - 1] for week in weeks)
        return say("directions.week_of_month", language, week=listed)
    return say("directions.week", language, week=", ".join(map(str, weeks)))


def days(worked: Days, language: Language, calendar: Calendar = FORTNIGHT) -> str:
    """Such as "Monday to Friday", "Tue, Thu", "Week 1: Mon; Week 2: Tue" or "Tue (Autumn)"."""
    if calendar.dates:
        names = [date_name(calendar.dates[day - 1], language) for day in sorted(worked)]
        if len(names) <= _MOST_DATES_LISTED:
            return ", ".join(names)
        span = {"first": names[0], "last": names[-1]}
        return say("directions.many_dates", language, count=len(names), **span)
    seasons = {
        season: _in_season(list(own), set(worked), language, calendar)
        for season, own in groupby(calendar.days, calendar.season_of)
    }
    return "; ".join(
        f"{text} ({season_name(season, language)})" if season else text
        for season, text in seasons.items()
        if text
    )


def _in_season(own: list[int], worked: set[int], language: Language, calendar: Calendar) -> str:
    if worked.issuperset(own):
        return _whole_week(language, calendar)
    alike: dict[str, list[int]] = defaultdict(list)
    for week, group in groupby(own, calendar.week_of):
        alike[", ".join(weekday(d, language, calendar) for d in group if d in worked)].append(week)
    if len(alike) == 1:
        return next(iter(alike))
    return "; ".join(
        f"{weeks_name(weeks, language, calendar)}: {names}"
        for names, weeks in alike.items()
        if names
    )
