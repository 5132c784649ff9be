"""`sweepplan export`."""

import re
import sys
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from app.cli import output
from app.cli.connection import connected
from pipeline.core.errors import InputError

if TYPE_CHECKING:
    from pipeline.model.plan import Plan

_FORMATS = "geojson, pdf, gpkg, shp, gpx, kml, osm, csv, xlsx, html or residents."


def export(
    plan: Annotated[str, typer.Argument(help="A plan.geojson, its folder, or a stored plan's id.")],
    format: Annotated[str | None, typer.Option(help=f"{_FORMATS} Default: as --out ends.")] = None,
    out: Annotated[Path | None, typer.Option(help="The file; - is standard output.")] = None,
    zone: Annotated[str | None, typer.Option(help="Only this zone.")] = None,
    beat: Annotated[str | None, typer.Option(help="Only this beat.")] = None,
    truck: Annotated[str | None, typer.Option(help="Only this truck, machine or trip.")] = None,
    day: Annotated[int | None, typer.Option(min=1, help="Only this cycle day.")] = None,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="A published plan's work that day."),
    ] = None,
    language: Annotated[Literal["en", "es"] | None, typer.Option()] = None,
    paper: Annotated[Literal["a4", "letter"], typer.Option()] = "a4",
    max_points: Annotated[
        int | None, typer.Option(help="Thin each GPX track to this many points.")
    ] = None,
    start: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="The first date on the residents' page."),
    ] = None,
) -> None:
    """Write a plan as a route book, a GIS file, a spreadsheet, a map or a page for residents."""
    from pipeline.export import formats
    from pipeline.export.dates import unpublished_dates
    from pipeline.export.geojson import read_plan
    from pipeline.export.narrow import Selection

    format = format.lower() if format else formats.format_named_by(out.name if out else "")
    suffix = formats.find_format(format).suffix
    selection, language = Selection(zone, beat, truck, day), language or output.language()
    source = Path(plan, "plan.geojson") if Path(plan).is_dir() else Path(plan)
    out = out or Path(f"plan{suffix}")
    out = out / f"plan{suffix}" if out.is_dir() else out
    first = start.date() if start else None
    if re.fullmatch("[0-9a-f]{32}", plan) and not source.exists():
        from app.caches import load_plan
        from app.exporting import StoredExport
        from app.models import PlanRow

        with connected() as (config, database), database.session() as session:
            row = session.get(PlanRow, plan)
            if row is None or row.status != "ready":
                raise InputError("api.plan_not_ready" if row else "api.no_such_plan")
            when = date.date() if date else None
            site = config.public_url
            wanted = StoredExport(format, selection, when, language, paper, site, max_points, first)
            content = wanted.write(session, row)
            if format == "pdf":
                _tell_of_respelling(load_plan(row))
            if format == "pdf" and row.published_at and not config.public_url:
                output.tell(output.words("crew.book_without_codes"))
    elif date is not None:
        raise InputError("crew.date_needs_stored_plan")
    elif out.exists() and out.samefile(source):
        raise InputError("crew.would_overwrite_plan", path=str(out))
    else:
        whole = read_plan(source.read_bytes())
        dates = unpublished_dates(whole, first) if first else None
        content = formats.export(
            whole,
            format,
            selection,
            language=language,
            paper=paper,
            max_points=max_points,
            dates=dates,
        )
        if format == "pdf":
            _tell_of_respelling(whole)
    _write(out, content)


def _tell_of_respelling(plan: "Plan") -> None:
    from pipeline.export.book.spelling import unprintable_streets

    if names := unprintable_streets(plan):
        output.tell(output.words("export.respelt_streets", count=len(names)))


def _write(out: Path, content: bytes) -> None:
    if str(out) == "-":
        sys.stdout.buffer.write(content)
        return
    with output.replacing(out) as draft:
        draft.write_bytes(content)
    print(output.printable(str(out)))
