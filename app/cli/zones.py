"""`sweepplan zones`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from app.cli.files import write_file
from app.cli.inputs import MapFile, SettingsFile, TableFiles, gather_settings
from app.cli.output import show, words
from app.cli.schedules import with_schedules
from app.cli.tables import ColumnOptions, HeaderOptions, SheetOptions, TableReading


def zones(
    map_file: MapFile,
    count: Annotated[int, typer.Option(min=1, max=200, help="How many zones.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="The GeoJSON file to write.")],
    settings_file: SettingsFile = None,
    tables: TableFiles = None,
    column: ColumnOptions = None,
    sheet: SheetOptions = None,
    header_row: HeaderOptions = None,
) -> None:
    """Propose zones with about the same work, to edit in a GIS and give to `plan --zones`."""
    from app.planning import read_town
    from pipeline.export.geojson import CREDIT, zone_feature
    from pipeline.planning.zoning import propose_zones

    reading = TableReading(column, sheet, header_row)
    settings = gather_settings(settings_file, tables, reading=reading)
    town = read_town(map_file, with_schedules(map_file, settings, reading)[0])
    features = [zone_feature(zone) for zone in propose_zones(town, count)]
    collection = {"type": "FeatureCollection", "attribution": CREDIT, "features": features}
    write_file(out, json.dumps(collection).encode())
    show(words("cli.wrote", path=str(out)))
