"""A zone's rota: who does what on each day of the cycle."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby
from typing import TypeAlias

from pipeline.directions import words
from pipeline.export.book.paper import DARK, GREY, MARGIN, PALE, WHITE, Paper
from pipeline.model.calendar import Calendar
from pipeline.model.plan import Plan

Row: TypeAlias = tuple[str, list[str]]
"""A name, and a cell for each day of the cycle."""

_ROW, _NAME_WIDTH, _TOP = 15, 140, MARGIN + 64
_WEEKS_A_PAGE, _DATES_A_PAGE = 2, 10


def draw_rota(paper: Paper, zone: str, part: Plan) -> None:
    """A row for each sweeper with the day's beat, and for each vehicle with its number of trips."""
    rows, calendar = _rows(paper, part), part.calendar
    per_page = int((paper.bottom - _TOP) // _ROW)
    for count, (_, group) in enumerate(groupby(calendar.days, partial(_page_of, calendar))):
        days = list(group)
        season = calendar.season_of(days[0])
        name = f"{zone} · {words.season_name(season, paper.job.language)}" if season else zone
        for first in range(0, len(rows), per_page):
            paper.titled_page(paper.job.say("rota", zone=name), bookmark=not (count or first))
            _draw_table(paper, rows[first : first + per_page], days, calendar)


def _page_of(calendar: Calendar, day: int) -> tuple[object, int]:
    if calendar.dates:
        return calendar.season_of(day), (day - 1) // _DATES_A_PAGE
    return calendar.season_of(day), (calendar.week_of(day) - 1) // _WEEKS_A_PAGE


def _headings(paper: Paper, calendar: Calendar, day: int) -> tuple[str, str]:
    """That of the day's group of columns, and its own."""
    language = paper.job.language
    weekday = words.weekday(day, language, calendar)
    if calendar.dates:
        number, month = words.date_name(calendar.dates[day - 1], language).split(" ", 1)
        return month, f"{weekday} {number}"
    return words.weeks_name([calendar.week_of(day)], language, calendar), weekday


def _rows(paper: Paper, part: Plan) -> list[Row]:
    rows = [
        (" · ".join(filter(None, (each.id, each.name))), [beat or "–" for beat in each.rota])
        for each in part.sweepers
    ]
    for crew, vehicle in {route.crew: route.vehicle for route in part.routes}.items():
        own = [route for route in part.routes if route.crew == crew]
        trips = [sum(day in route.days for route in own) for day in part.calendar.days]
        cells = [paper.job.say("trip_count", n=n) if n else "–" for n in trips]
        rows.append((paper.job.say(f"{vehicle}_title", id=crew), cells))
    return rows


def _draw_table(paper: Paper, rows: Sequence[Row], days: Sequence[int], calendar: Calendar) -> None:
    width = (paper.right - MARGIN - _NAME_WIDTH) / len(days)
    centres = {day: MARGIN + _NAME_WIDTH + (n + 0.5) * width for n, day in enumerate(days)}
    for index, (name, cells) in enumerate(rows):
        y = _TOP + index * _ROW
        paper.pen(GREY, 0.3, WHITE if index % 2 else PALE + 15)
        paper.rect(MARGIN, y, paper.right - MARGIN, _ROW, "DF")
        paper.put(MARGIN + 4, y + 3, paper.shortened(name, 9, _NAME_WIDTH - 8), 9)
        for day, x in centres.items():
            size = min(9, (width - 4) / paper.measure(cells[day - 1], 1))
            paper.put(x, y + (_ROW - size) / 2, cells[day - 1], size, align="centre")
    for heading, group in groupby(days, lambda day: _headings(paper, calendar, day)[0]):
        own = [centres[day] for day in group]
        paper.put(sum(own) / len(own), _TOP - 27, heading, 9, bold=True, align="centre")
        paper.pen(DARK, 0.8)
        paper.line(own[0] - width / 2, _TOP - 28, own[0] - width / 2, _TOP + len(rows) * _ROW)
    for day, x in centres.items():
        paper.put(x, _TOP - 13, _headings(paper, calendar, day)[1], 9, align="centre")
