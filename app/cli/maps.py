"""`sweepplan sample` and `sweepplan fetch`: a map for someone who has none."""

from pathlib import Path
from typing import Annotated, TypeAlias

import typer

from app.cli.files import write_file
from app.cli.output import replacing, show, words
from pipeline.core.errors import InputError

_MapOut: TypeAlias = Annotated[Path, typer.Option(metavar="FILE", help="The map file to write.")]


def sample(out: _MapOut = Path("sample.osm")) -> None:
    """Write a made-up boulevard town that plans in a few seconds."""
    from pipeline.osm.sample import sample_town_osm

    write_file(out, sample_town_osm())
    show(words("cli.wrote", path=str(out)))


def fetch(
    out: _MapOut,
    place: Annotated[str | None, typer.Option(help="A town's name in OpenStreetMap.")] = None,
    bbox: Annotated[
        str | None, typer.Option(metavar="WEST,SOUTH,EAST,NORTH", help="In degrees.")
    ] = None,
    server: Annotated[
        str | None,
        typer.Option(
            metavar="URL", envvar="SWEEPPLAN_OVERPASS_URL", help="An Overpass interpreter."
        ),
    ] = None,
) -> None:
    """Download the streets of a place or a bounding box from an Overpass server."""
    from pipeline.osm.overpass import fetch_area

    if (place is None) == (bbox is None):
        raise InputError("cli.place_or_bbox")
    edges = None if bbox is None else _parse_bbox(bbox)
    if not server:
        raise InputError("cli.no_overpass")
    with replacing(out) as draft:
        fetch_area(server, place=place, bbox=edges, into=draft)
    show(words("cli.wrote", path=str(out)))


def _parse_bbox(text: str) -> tuple[float, float, float, float]:
    try:
        west, south, east, north = map(float, text.replace(",", " ").split())
    except ValueError as error:
        raise InputError("cli.bad_bbox", given=text) from error
    return west, south, east, north
