"""Every file a plan can be written as. A format's libraries are imported only when it is used."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module

from pipeline.core.errors import InputError
from pipeline.core.messages import Language
from pipeline.directions.call_outs import CallOutVisit
from pipeline.export.dates import WorkingDates
from pipeline.export.job import FEWEST_POINTS, ExportJob, Paper
from pipeline.export.narrow import DAY_OFF, WHOLE, Selection, narrow
from pipeline.model.plan import Plan


@dataclass(frozen=True)
class Format:
    """`module`, under pipeline.export, has a function `write(job) -> bytes`."""

    media_type: str
    suffix: str
    module: str


FORMATS: Mapping[str, Format] = {
    "geojson": Format("application/geo+json", ".geojson", "plan_file"),
    "pdf": Format("application/pdf", ".pdf", "pdf"),
    "gpkg": Format("application/geopackage+sqlite3", ".gpkg", "gpkg"),
    "shp": Format("application/zip", ".shp.zip", "shp"),
    "gpx": Format("application/gpx+xml", ".gpx", "gpx"),
    "kml": Format("application/vnd.google-earth.kml+xml", ".kml", "kml"),
    "osm": Format("application/vnd.openstreetmap.data+xml", ".osm", "osm"),
    "csv": Format("text/csv; charset=utf-8", ".csv", "csv"),
    "xlsx": Format(
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", ".xlsx", "xlsx"
    ),
    "html": Format("text/html; charset=utf-8", ".html", "html"),
    "residents": Format("application/zip", ".residents.zip", "residents"),
}


def find_format(name: str) -> Format:
    if name not in FORMATS:
        raise InputError("export.unknown_format", name=name, known=", ".join(FORMATS))
    return FORMATS[name]


def format_named_by(file_name: str) -> str:
    for name, each in FORMATS.items():
        if file_name.lower().endswith(each.suffix):
            return name
    raise InputError("export.no_format", known=", ".join(FORMATS))


def export(
    plan: Plan,
    format: str,
    selection: Selection = WHOLE,
    *,
    language: Language = "en",
    title: str | None = None,
    paper: Paper = "a4",
    links: Mapping[str, str] | None = None,
    call_outs: Sequence[CallOutVisit] = (),
    max_points: int | None = None,
    dates: WorkingDates | None = None,
) -> bytes:
    """The plan as a file, whole or narrowed to a zone, a beat, a vehicle or a day of the cycle.

    `links` maps crew ids to the addresses that the route book prints as QR codes. The book
    also prints `call_outs`, those of its own vehicles if it is narrowed. No GPX track has more
    than `max_points` points. `dates` are those that the residents' page lists.
    """
    if max_points is not None and max_points < FEWEST_POINTS:
        raise InputError("export.too_few_points", least=FEWEST_POINTS)
    writer = import_module(f"pipeline.export.{find_format(format).module}")
    on_call = {visit.crew for visit in call_outs} & {selection.truck}
    routed = {r.crew for r in plan.routes if selection.day is None or selection.day in r.days}
    nobody_sweeps = not (plan.beats or plan.routes)
    only_call_outs = on_call - routed or (call_outs and nobody_sweeps)
    part = narrow(plan, Selection(day=DAY_OFF) if only_call_outs else selection)
    crews = {route.crew for route in part.routes} | on_call
    narrowed = selection.one_crew or selection.zone is not None
    job = ExportJob(
        plan=part,
        whole=plan,
        language=language,
        title=title or "Sweepplan",
        paper=paper,
        links=links or {},
        one_crew=selection.one_crew,
        one_day=selection.day is not None,
        call_outs=[visit for visit in call_outs if not narrowed or visit.crew in crews],
        max_points=max_points,
        dates=dates,
    )
    content: bytes = writer.write(job)
    return content
