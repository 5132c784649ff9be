"""The route book: for each zone an overview, the rota, and a sheet for each beat and trip."""

from collections.abc import Iterator

from pipeline.directions import words
from pipeline.directions.driving import route_directions
from pipeline.directions.places import Places
from pipeline.directions.walking import beat_directions
from pipeline.directions.work import call_out_parts
from pipeline.export.book.overview import draw_overview
from pipeline.export.book.paper import MARGIN, blank_paper
from pipeline.export.book.rota import draw_rota
from pipeline.export.book.sheets import Sheet, draw_sheet
from pipeline.export.captions import trip_figures, trip_title
from pipeline.export.job import ExportJob
from pipeline.export.narrow import Selection, narrow, zone_names
from pipeline.export.tables import swept_metres
from pipeline.model.plan import Beat, Route


def write(job: ExportJob) -> bytes:
    places = Places(job.whole, job.language)
    with blank_paper(job) as paper:
        for zone in zone_names(job.plan):
            part = narrow(job.plan, Selection(zone=zone))
            if (part.beats or part.routes) and not job.one_crew:
                draw_overview(paper, job.zone(zone), part, places.streets)
                if not job.one_day:
                    draw_rota(paper, job.zone(zone), part)
            for beat in part.beats:
                draw_sheet(paper, _beat_sheet(job, beat, places), places)
            for route in part.routes:
                draw_sheet(paper, _trip_sheet(job, route, places), places)
        for sheet in _call_out_sheets(job, places):
            draw_sheet(paper, sheet, places)
        if not paper.page:
            paper.add_page()
            paper.put(MARGIN, MARGIN, job.say("empty_book"), 12)
        return bytes(paper.output())


def _beat_sheet(job: ExportJob, beat: Beat, places: Places) -> Sheet:
    name = next((each.name for each in job.plan.sweepers if each.id == beat.sweeper), None)
    who = job.say("sweeper_title", id=beat.sweeper)
    settings = job.plan.settings.for_zone(beat.zone)
    starts = {shift.name: shift.start_time for shift in settings.calendar.shifts}
    facts = (
        " · ".join(filter(None, (who, name, job.zone(beat.zone)))),
        " · ".join(filter(None, (job.days(beat.days), beat.shift))),
        job.say(
            "beat_facts",
            time=starts.get(beat.shift or "", settings.sweepers.start_time),
            duration=words.duration(beat.minutes),
            distance=job.distance(swept_metres(beat)),
        ),
    )
    steps = beat_directions(beat, places)
    title = job.say("beat_title", id=beat.id)
    return Sheet(title, facts, beat.sweeper, steps, settings.trucks.driving_side)


def _trip_sheet(job: ExportJob, route: Route, places: Places) -> Sheet:
    title, days = trip_title(job, route), job.days(route.days)
    facts = (job.zone(route.zone), days, trip_figures(job, route))
    keep = job.plan.settings.for_zone(route.zone).trucks.driving_side
    ends_at = route.ends_at if route.ends_at != route.starts_at else None
    steps = route_directions(route, places)
    return Sheet(title, facts, route.crew, steps, keep, ends_at, days, route.vehicle == "machine")


def _call_out_sheets(job: ExportJob, places: Places) -> Iterator[Sheet]:
    keep = job.plan.settings.trucks.driving_side
    for crew in dict.fromkeys(visit.crew for visit in job.call_outs):
        early, late = call_out_parts(crew, job.call_outs, job.plan.routes, places)
        for part in (*early, *late):
            yield Sheet(f"{part.title} · {crew}", (job.title,), crew, part.steps, keep)
