"""The map and settings options that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

import typer

from app.cli.tables import TableReading

if TYPE_CHECKING:
    from pipeline.model.settings import Settings

MapFile: TypeAlias = Annotated[
    Path,
    typer.Argument(
        metavar="MAP",
        help="OSM XML, PBF or Overpass JSON, or street centrelines as a shapefile, GeoPackage or "
        "GeoJSON; plain, gzip, bzip2 or zip.",
    ),
]
SettingsFile: TypeAlias = Annotated[
    Path | None, typer.Option("--settings", metavar="FILE.toml", help="What differs from defaults.")
]
TableFiles: TypeAlias = Annotated[
    list[Path] | None,
    typer.Option(
        "--table",
        metavar="FILE",
        help="A city's schedule, as CSV, XLSX, a GIS file or CurbLR; or a table of streets with "
        "their service, frequency or effort. Repeatable.",
    ),
]


def gather_settings(
    settings_file: Path | None,
    tables: Sequence[Path] | None = None,
    roster: Path | None = None,
    time_limit: float | None = None,
    reading: TableReading | None = None,
) -> "Settings":
    """The settings file, with rules and people from tables added after its own.

    A schedule needs the map, so it is left in `reading` for `schedules.with_schedules`.
    """
    from pipeline.inputs.settings_file import parse_settings, read_settings
    from pipeline.model.settings import Settings

    settings = read_settings(settings_file) if settings_file else Settings()
    if not (tables or roster or time_limit is not None):
        return settings
    from pipeline.inputs.tables import import_roster, import_rules
    from pipeline.schedule.table import import_schedule, is_schedule

    reading = reading or TableReading()
    files = [*(tables or ()), *([roster] if roster else ())]
    rules, people = list(settings.rules), list(settings.roster)
    for table in tables or ():
        choices = reading.choices(table, files)
        if is_schedule(table, choices):
            rows = reading.accept(table, import_schedule(table, choices))
            reading.schedules[table] = [entry for row in rows for entry in row]
        else:
            rules += reading.accept(table, import_rules(table, choices))
    if roster:
        people += reading.accept(roster, import_roster(roster, reading.choices(roster, files)))
    merged = settings.model_dump(mode="json", exclude_unset=True)
    merged["rules"] = [rule.model_dump(mode="json") for rule in rules]
    merged["roster"] = [person.model_dump(mode="json") for person in people]
    if time_limit is not None:
        merged.setdefault("solver", {})["time_limit_seconds"] = time_limit
    # Checked as a whole: a roster may name a base that the settings lack.
    return parse_settings(merged)
