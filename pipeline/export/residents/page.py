"""index.html: the search and the map, with all that they need inside, so that no server is."""

import json
import re
from collections import defaultdict
from collections.abc import Container, Sequence
from pathlib import Path
from typing import Any

from xstatic.pkg import leaflet

from pipeline.core.messages import LANGUAGES, Language, say
from pipeline.directions import words
from pipeline.export.dates import WorkingDates
from pipeline.export.job import ExportJob
from pipeline.export.residents.sides import StreetSide, Timetable
from pipeline.model.calendar import Calendar
from pipeline.model.plan import Plan

_HERE = Path(__file__).parent
_PAGE_WORDS = (
    "title", "search", "hint", "no_match", "more_streets", "not_swept", "no_more_dates", "next",
    "later", "any_time", "add", "map", "signs", "language",
)  # fmt: skip
_BODY = """<header><h1 data-say="title"></h1><button id="language" type="button"></button></header>
<main><div id="find"><label for="search" data-say="search"></label>
<input id="search" type="search" autocomplete="off"></div>
<div id="map" role="region"></div><div id="results" aria-live="polite"></div></main>
<footer><p data-say="signs"></p><p data-say="dates"></p></footer>"""


def write_page(
    job: ExportJob, sides: Sequence[StreetSide], dates: WorkingDates, files: Container[str]
) -> str:
    """In both languages; it opens in the browser's. `files` are the calendars that exist."""
    timetables = {own: n for n, own in enumerate(dict.fromkeys(side.timetable for side in sides))}
    west = sides[0].line[0][0] - 180 if sides else 0  # Keeps a town on the antimeridian whole.
    content = {
        "language": job.language,
        "words": {language: _words(job.whole, dates, language) for language in LANGUAGES},
        "dates": [(when.isoformat(), day) for when, day in sorted(dates.days.items())],
        "timetables": [_timetable(own, job.whole.calendar) for own in timetables],
        "sides": [
            {
                "street": side.street,
                "where": {language: side.where(language) for language in LANGUAGES},
                "line": [(round(y, 6), round(west + (x - west) % 360, 6)) for x, y in side.line],
                "timetable": timetables[side.timetable],
                "file": side.file if side.file in files else None,
            }
            for side in sides
        ],
    }
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    library = Path(leaflet.BASE_DIR)
    styles = (library / "leaflet.css", _HERE / "page.css")
    return "\n".join(
        (
            f'<!doctype html><html lang="{job.language}"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<title>{say("residents.title", job.language)}</title><link rel="icon" href="data:,">',
            *(f"<style>{path.read_text('utf-8')}</style>" for path in styles),
            _BODY,
            f"<noscript>{say('residents.no_script', job.language)}</noscript>",
            f'<script type="application/json" id="content">{data}</script>',
            f"<script>{(library / 'leaflet.js').read_text('utf-8')}</script>",
            f"<script type=module>{(_HERE / 'page.js').read_text('utf-8')}</script>",
        )
    )


def _words(plan: Plan, dates: WorkingDates, language: Language) -> dict[str, str]:
    notes = []
    if dates.days:
        notes.append(
            say("residents.until", language, date=words.date_name(max(dates.days), language))
        )
    if plan.settings.calendar.country:
        notes.append(say(f"residents.holidays_{plan.settings.calendar.holidays}", language))
    if dates.is_provisional:
        notes.append(say("residents.provisional", language))
    return {key: say(f"residents.{key}", language) for key in (*_PAGE_WORDS, "unnamed")} | {
        "dates": " ".join(notes),
        "credit": say(_credit(plan), language),
    }


def _credit(plan: Plan) -> str:
    """A centreline file is the city's, unless its fields show that it came from OpenStreetMap."""
    fields = [str(n.values["columns"]) for n in plan.notices if n.code == "centrelines.read"]
    is_own = fields and not re.search(r"\b(highway|fclass|osm_?id) →", fields[0])
    return "residents.own_streets" if is_own else "export.credit"


def _timetable(timetable: Timetable, calendar: Calendar) -> list[dict[str, Any]]:
    """Each window with its days, which are put in words where a resident could count them."""
    days = defaultdict(list)
    for visit in sorted(timetable, key=lambda visit: (visit.day, visit.opens or 0)):
        days[visit.opens, visit.closes].append(visit.day)
    return [
        {
            "opens": opens,
            "closes": closes,
            "days": own,
            "words": {each: words.days(tuple(own), each, calendar) for each in LANGUAGES}
            if _can_be_counted(own, calendar)
            else None,
        }
        for (opens, closes), own in days.items()
    ]


def _can_be_counted(days: Sequence[int], calendar: Calendar) -> bool:
    """Nobody outside the depot knows which is "week 2" of a cycle."""
    if calendar.dates or calendar.counting != "weeks":
        return not calendar.dates
    kinds = {(calendar.weekday_of(day), calendar.season_of(day)) for day in days}
    return len(days) == len(kinds) * calendar.weeks
