"""Every file a plan can be written as. A format's libraries are imported only when it is used."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module

from pipeline.errors import InputError
from pipeline.export.job import ExportJob, Paper
from pipeline.export.narrow import narrow
from pipeline.messages import Language
from pipeline.plan import Plan


@dataclass(frozen=True)
class Format:
    """`module`, under pipeline.export, has a function `write(job) -> bytes`."""

    media_type: str
    suffix: str
    module: str


FORMATS: Mapping[str, Format] = {
    "geojson": Format("application/geo+json", ".geojson", "plan_file"),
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
}


def find_format(name: str) -> Format:
    if name not in FORMATS:
        raise InputError("export.unknown_format", name=name, known=", ".join(FORMATS))
    return FORMATS[name]


def export(
    plan: Plan,
    format: str,
    *,
    zone: str | None = None,
    beat: str | None = None,
    truck: str | None = None,
    day: int | None = None,
    language: Language = "en",
    title: str | None = None,
    paper: Paper = "a4",
    links: Mapping[str, str] | None = None,
) -> bytes:
    """The plan as a file, whole or narrowed to a zone, a beat, a vehicle or a day of the cycle.

    `links` maps crew ids to the addresses that the route book prints as QR codes.
    """
    writer = import_module(f"pipeline.export.{find_format(format).module}")
    part = narrow(plan, zone=zone, beat=beat, truck=truck, day=day)
    one_crew = beat is not None or truck is not None
    content: bytes = writer.write(
        ExportJob(part, plan, language, title or "Sweepplan", paper, links or {}, one_crew)
    )
    return content
