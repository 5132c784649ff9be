"""`sweepplan plan`."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from app.cli.centrelines import MapColumns, MapLayer, corrected_map
from app.cli.files import require_writable, write_files
from app.cli.inputs import MapFile, SettingsFile, TableFiles, gather_settings
from app.cli.light_imports import import_folium_lightly
from app.cli.output import language, show, tell, words
from app.cli.progress import shown_progress
from app.cli.schedules import MapSigns, SignChanges, report_savings, rows_table, with_schedules
from app.cli.tables import ColumnOptions, HeaderOptions, SheetOptions, TableReading

if TYPE_CHECKING:
    from pipeline.model.plan import Plan

_WARNINGS_SHOWN = 10


def plan(
    map_file: MapFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Gets plan.geojson and map.html.")],
    settings_file: SettingsFile = None,
    zones_file: Annotated[
        Path | None,
        typer.Option(
            "--zones",
            metavar="FILE",
            help="Named polygons: GeoJSON, GeoPackage, KML or a zipped shapefile.",
        ),
    ] = None,
    tables: TableFiles = None,
    roster: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="CSV or XLSX of sweepers, with pace, base and zone."),
    ] = None,
    effort: Annotated[
        Literal["quick", "normal", "thorough"], typer.Option(help="How long to search.")
    ] = "normal",
    seed: Annotated[
        int, typer.Option(min=0, max=2**31 - 1, help="The same seed gives the same plan.")
    ] = 0,
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop searching then, and keep the best valid plan."),
    ] = None,
    column: ColumnOptions = None,
    sheet: SheetOptions = None,
    header_row: HeaderOptions = None,
    zone_name: Annotated[
        str | None, typer.Option(metavar="FIELD", help="The zone file's field that names zones.")
    ] = None,
    map_signs: MapSigns = False,
    savings: SignChanges = False,
    write_models: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Gets the published method's models, as LP files."),
    ] = None,
    map_column: MapColumns = None,
    map_layer: MapLayer = None,
) -> None:
    """Plan a map: beats, walks, piles, and truck and machine routes."""
    from app.planning import read_town, with_notices
    from pipeline.core.errors import InputError
    from pipeline.inputs.zones import read_zones
    from pipeline.model.request import PlanRequest

    require_writable(out)
    map_file = corrected_map(map_file, map_column, map_layer)
    reading = TableReading(column, sheet, header_row)
    settings = gather_settings(settings_file, tables, roster, time_limit, reading)
    if write_models:
        require_writable(write_models)
        if settings.solver.method != "published":
            raise InputError("solver.no_models")
    zones, notices = read_zones(zones_file, zone_name) if zones_file else ((), ())
    settings, schedules = with_schedules(map_file, settings, reading, zones, map_signs=map_signs)
    with shown_progress() as progress, TemporaryDirectory(prefix="sweepplan-") as drafts:
        town = read_town(map_file, settings)
        # Imported last, so that a bad file is refused before the solvers load.
        from pipeline.planning.planner import make_plan

        request = PlanRequest(settings, zones, effort, seed)
        models = Path(drafts) if write_models else None
        result = with_notices(make_plan(town, request, progress, models), notices)
        # The tables' notices were told as they were read, so they go only into the files.
        _write(with_notices(result, reading.notices), out, title=map_file.name)
        if write_models:
            for model in Path(drafts).iterdir():
                write_files({write_models / model.name: model.read_bytes()})
    _describe(result, out)
    if write_models:
        show(words("cli.wrote", path=str(write_models)))
    if schedules:
        write_files({out / "schedule.csv": rows_table(schedules)})
        show(words("cli.wrote", path=str(out / "schedule.csv")))
    if savings or any(rule.route for rule in settings.rules):
        report_savings(town, result, out)


def _write(result: "Plan", out: Path, title: str) -> None:
    from pipeline.export.formats import export
    from pipeline.export.geojson import write_plan

    import_folium_lightly()
    page = export(result, "html", language=language(), title=title)
    write_files({out / "plan.geojson": write_plan(result), out / "map.html": page})


def _describe(result: "Plan", out: Path) -> None:
    for notice in result.notices[:_WARNINGS_SHOWN]:
        tell(words("cli.warning", text=notice.text(language())))
    if len(result.notices) > _WARNINGS_SHOWN:
        tell(words("cli.more_warnings", count=len(result.notices) - _WARNINGS_SHOWN))
    figures = result.summary.model_dump(exclude={"zones"}) | result.settings.display.model_dump()
    if result.beats:
        show(words("cli.plan_summary", **figures))
    if result.summary.machine_km:
        show(words("cli.plan_machines", **figures))
    show(words("cli.wrote", path=str(out / "plan.geojson")))
    show(words("cli.wrote", path=str(out / "map.html")))
