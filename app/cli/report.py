"""`sweepplan report`."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.centrelines import MapColumns, MapLayer, corrected_map
from app.cli.inputs import MapFile, SettingsFile, TableFiles, gather_settings
from app.cli.output import language, show, words
from app.cli.schedules import with_schedules
from app.cli.tables import ColumnOptions, HeaderOptions, SheetOptions, TableReading

if TYPE_CHECKING:
    from pipeline.streets.report import MapReport


def report(
    map_file: MapFile,
    settings_file: SettingsFile = None,
    tables: TableFiles = None,
    as_json: Annotated[bool, typer.Option("--json", help="As the REST API gives it.")] = False,
    column: ColumnOptions = None,
    sheet: SheetOptions = None,
    header_row: HeaderOptions = None,
    map_column: MapColumns = None,
    map_layer: MapLayer = None,
) -> None:
    """List what a map holds and what is wrong with it, without planning it."""
    from app.planning import read_town
    from pipeline.streets.report import report_map

    map_file = corrected_map(map_file, map_column, map_layer)
    reading = TableReading(column, sheet, header_row)
    settings = gather_settings(settings_file, tables, reading=reading)
    found = report_map(read_town(map_file, with_schedules(map_file, settings, reading)[0]))
    if as_json:
        problems = [
            {"code": p.code, "text": p.text(language()), "location": p.location, "osm": p.osm}
            for p in found.problems
        ]
        print(json.dumps(found.model_dump(mode="json") | {"problems": problems}, indent=2))
    else:
        show("\n".join(_lines(found)))


def _lines(found: "MapReport") -> Iterator[str]:
    for service, km in found.km_by_service.items():
        yield f"{km:9.2f} km  {words(f'cli.service_{service}')}"
    for reason, km in sorted(found.km_by_reason.items(), key=lambda entry: -entry[1]):
        yield f"{km:9.2f} km    {words(f'reason.{reason}')}"
    yield words("cli.report_counts", blocks=found.blocks, medians=found.medians)
    yield words("cli.report_problems", count=len(found.problems))
    for problem in found.problems:
        # Latitude first, which is what the search box of a web map takes.
        place = problem.location and f"{problem.location[1]:.6f},{problem.location[0]:.6f}"
        yield "  " + "  ".join(filter(None, (problem.osm, place, problem.text(language()))))
