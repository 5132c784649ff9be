"""`sweepplan verify`."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from app.cli import output
from app.cli.files import require_writable, write_files
from app.cli.tables import ColumnOptions, HeaderOptions, SheetOptions, TableReading
from pipeline.core.errors import InputError


def verify(
    plan: Annotated[Path, typer.Argument(help="A plan.geojson, or its folder.")],
    traces: Annotated[list[Path], typer.Argument(help="GPX, CSV or XLSX files of positions.")],
    out: Annotated[Path, typer.Option(help="The folder for coverage.geojson and report.html.")],
    map: Annotated[
        Path | None, typer.Option(help="The plan's map, to follow the driving between kerbs too.")
    ] = None,
    date: Annotated[
        datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="Only this date's work, with its time windows."),
    ] = None,
    day: Annotated[
        int | None, typer.Option(min=1, help="The day of the cycle that was due.")
    ] = None,
    time_zone: Annotated[
        str | None, typer.Option(help="The town's, such as America/Bogota. Default: the nearest.")
    ] = None,
    vehicle: Annotated[list[str] | None, typer.Option(help="Only this one. Repeatable.")] = None,
    on_foot: Annotated[bool, typer.Option("--on-foot", help="The traces are walkers'.")] = False,
    column: ColumnOptions = None,
    sheet: SheetOptions = None,
    header_row: HeaderOptions = None,
) -> None:
    """Show from GPS traces which of a plan's kerbs were swept."""
    from pipeline.api import load_plan
    from pipeline.export.coverage_file import write_coverage
    from pipeline.export.coverage_page import headline, write_report
    from pipeline.tracking import clocks, verification
    from pipeline.tracking.reading import read_traces
    from pipeline.tracking.traces import Trace

    require_writable(out)
    whole = load_plan(plan / "plan.geojson" if plan.is_dir() else plan)
    if not whole.kerbs:
        raise InputError("streets.none")
    near, language = whole.kerbs[0].line[0], output.language()
    zone = clocks.zone_named(time_zone) if time_zone else clocks.likely_zone(near)
    reading = TableReading(column, sheet, header_row)
    found: list[Trace] = []
    # The files of one fleet are alike, so options that name no file are for them all.
    options = " ".join((*(column or ()), *(sheet or ()), *(header_row or ())))
    among = traces if any(f"{path.name}:" in options for path in traces) else []
    stems = [path.stem for path in traces]
    for path in traces:
        try:
            name = str(path) if stems.count(path.stem) > 1 else None
            table = read_traces(path, near, zone, reading.choices(path, among), name)
            found += reading.accept(path, table) if table.account.columns else table.items
        except InputError as error:
            raise InputError(
                "trace.in_file", file=path.name, problem=error.text(language)
            ) from None
        if not table.account.columns:
            for notice in table.account.notices:
                output.tell(output.words("cli.warning", text=notice.text(language)))
    names = sorted({trace.vehicle for trace in found})
    for unknown in set(vehicle or ()) - set(names):
        raise InputError("trace.no_such_vehicle", vehicle=unknown, vehicles=", ".join(names[:40]))
    chosen = [replace(t, on_foot=on_foot) for t in found if t.vehicle in (vehicle or names)]
    town = None
    if map:
        from pipeline.centrelines.reader import read_any_map
        from pipeline.streets.town import build_town

        town = build_town(read_any_map(map), whole.settings)
    result = verification.verify(whole, chosen, zone, date.date() if date else None, day, town)
    files = {
        out / "coverage.geojson": write_coverage(result),
        out / "report.html": write_report(result, language),
    }
    write_files(files)
    for notice in result.notices:
        output.tell(output.words("cli.warning", text=notice.text(language)))
    output.show(headline(result, language))
    for path in files:
        output.show(output.words("cli.wrote", path=str(path)))
