"""`sweepplan convert`, and the options that correct how a centreline file is read."""

import atexit
import shutil
from pathlib import Path
from tempfile import mkdtemp
from typing import Annotated, TypeAlias

import typer

from app.cli.files import write_file
from app.cli.output import language, show, tell, words
from app.cli.tables import TableReading

MapColumns: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        "--map-column",
        metavar="HEADING=FIELD",
        help="What a centreline file's column holds: name, class, one_way, level, id and so on; "
        "or ignore. Repeatable.",
    ),
]
MapLayer: TypeAlias = Annotated[
    str | None, typer.Option(metavar="NAME", help="The centreline file's layer of streets.")
]


def corrected_map(path: Path, columns: list[str] | None, layer: str | None) -> Path:
    """The map itself or, until the command ends, a copy that carries these corrections."""
    if not (columns or layer):
        return path
    from pipeline.centrelines.files import bundled

    choices = TableReading(columns, [layer] if layer else None).choices(path)
    copy = Path(mkdtemp(prefix="sweepplan-"), path.name)
    atexit.register(shutil.rmtree, copy.parent, ignore_errors=True)
    copy.write_bytes(bundled(path, choices))
    return copy


def convert(
    centrelines: Annotated[
        Path,
        typer.Argument(
            metavar="CENTRELINES", help="A shapefile, GeoPackage or GeoJSON of streets."
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="MAP.osm", help="The OSM XML file to write.")],
    map_column: MapColumns = None,
    map_layer: MapLayer = None,
) -> None:
    """Write a city's street centrelines as the OSM map that `plan` makes of them."""
    from pipeline.centrelines.files import require_centrelines
    from pipeline.centrelines.reader import read_centrelines

    require_centrelines(centrelines)
    streets = read_centrelines(corrected_map(centrelines, map_column, map_layer))
    for notice in streets.notices:
        place = notice.location and f"  {notice.location[1]:.6f},{notice.location[0]:.6f}  "
        tell(f"{place or ''}{notice.text(language())}")
    write_file(out, streets.to_xml())
    show(words("cli.wrote", path=str(out)))
