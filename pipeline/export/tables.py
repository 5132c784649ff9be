"""A plan as tables, which the spreadsheet and GIS formats all write."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from pipeline.core.messages import say
from pipeline.directions.driving import route_directions
from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.directions.walking import beat_directions
from pipeline.directions.words import clock
from pipeline.export.job import ExportJob
from pipeline.export.machines import metres_with_brooms_down
from pipeline.model.calendar import Days
from pipeline.model.plan import Beat, Route

Cell: TypeAlias = str | int | float | None
Geometry: TypeAlias = Literal["Point", "LineString", "MultiPolygon"]


@dataclass(frozen=True)
class Table:
    """Column names fit a shapefile's ten letters. `shapes` holds each row's GeoJSON coordinates."""

    name: str
    columns: tuple[str, ...]
    rows: list[tuple[Cell, ...]]
    geometry: Geometry | None = None
    shapes: tuple[Any, ...] = ()


def _days(days: Days) -> str:
    return " ".join(map(str, days))


def kerbs(job: ExportJob) -> Table:
    beat_of = {block.id: block.beat for block in job.whole.blocks}
    machine_of = {k: r.crew for r in job.whole.routes for leg in r.legs for k in leg.kerbs}
    columns: tuple[str, ...] = (
        "id", "street", "side", "metres", "service", "reason", "zone", "beat", "frequency",
        "machine",
    )  # fmt: skip
    rows: list[tuple[Cell, ...]] = [
        (k.id, k.street, k.side, round(k.metres, 1), k.service,
         k.reason and say(f"reason.{k.reason}", job.language), k.zone,
         beat_of.get(k.block or ""), k.frequency, machine_of.get(k.id))
        for k in job.plan.kerbs
    ]  # fmt: skip
    if any(k.segment for k in job.whole.kerbs):
        rows = [(*row, k.segment) for row, k in zip(rows, job.plan.kerbs, strict=True)]
        columns += ("segment",)
    return Table("kerbs", columns, rows, "LineString", tuple(k.line for k in job.plan.kerbs))


def beats(job: ExportJob) -> Table:
    names = {sweeper.id: sweeper.name for sweeper in job.plan.sweepers}
    columns = ("id", "zone", "sweeper", "name", "minutes", "metres", "frequency", "days", "base")
    rows: list[tuple[Cell, ...]] = [
        (b.id, b.zone, b.sweeper, names.get(b.sweeper), round(b.minutes, 1),
         round(swept_metres(b), 1), b.frequency, _days(b.days), b.base)
        for b in job.plan.beats
    ]  # fmt: skip
    return Table("beats", columns, rows, "MultiPolygon", tuple(b.shape for b in job.plan.beats))


def swept_metres(beat: Beat) -> float:
    return sum(step.metres for step in beat.steps if step.action == "sweep")


def piles(job: ExportJob) -> Table:
    columns = ("id", "name", "zone", "litres", "stranded", "longitude", "latitude")
    rows: list[tuple[Cell, ...]] = [
        (p.id, p.name, p.zone, round(p.litres, 1), int(p.stranded), *p.point)
        for p in job.plan.piles
    ]
    return Table("piles", columns, rows, "Point", tuple(p.point for p in job.plan.piles))


def routes(job: ExportJob) -> Table:
    columns = (
        "id", "vehicle", "crew", "zone", "trip", "days", "metres", "starts", "ends", "stops",
        "swept_m", "empties", "refills",
    )  # fmt: skip
    rows: list[tuple[Cell, ...]] = [
        (r.id, r.vehicle, r.crew, r.zone, r.trip, _days(r.days), round(r.metres, 1),
         clock(r.start_minute), clock(r.end_minute), len(r.stops),
         round(metres_with_brooms_down(r), 1), int(r.empties or bool(r.stops)), int(r.refills))
        for r in job.plan.routes
    ]  # fmt: skip
    lines = tuple(two_points(r.line) for r in job.plan.routes)
    return Table("routes", columns, rows, "LineString", lines)


def zones(job: ExportJob) -> Table:
    rows: list[tuple[Cell, ...]] = [(zone.name,) for zone in job.plan.zones]
    return Table("zones", ("name",), rows, "MultiPolygon", tuple(z.shape for z in job.plan.zones))


def rota(job: ExportJob) -> Table:
    columns = ("sweeper", "name", "zone", *(f"day_{day}" for day in job.plan.calendar.days))
    return Table("rota", columns, [(s.id, s.name, s.zone, *s.rota) for s in job.plan.sweepers])


def directions(job: ExportJob) -> Table:
    """Numbered as on the printed sheets. Longitude and latitude are where a step ends."""
    columns = (
        "crew", "work", "zone", "days", "number", "action", "street", "side", "metres", "pile",
        "time", "text", "longitude", "latitude",
    )  # fmt: skip
    rows: list[tuple[Cell, ...]] = []
    lines = []
    for crew, work, steps in _all_directions(job):
        for number, step in enumerate(steps, 1):
            time = None if step.minute is None else clock(step.minute)
            rows.append(
                (crew, work.id, work.zone, _days(work.days), number, step.action, step.street,
                 step.side, round(step.metres, 1), step.pile, time, step.text, *step.line[-1])
            )  # fmt: skip
            lines.append(two_points(step.line))
    return Table("directions", columns, rows, "LineString", tuple(lines))


def _all_directions(job: ExportJob) -> Iterator[tuple[str, Beat | Route, Iterable[Direction]]]:
    places = Places(job.whole, job.language)
    for beat in job.plan.beats:
        yield beat.sweeper, beat, beat_directions(beat, places)
    for route in job.plan.routes:
        yield route.crew, route, route_directions(route, places)


def two_points(line: tuple[Any, ...]) -> tuple[Any, ...]:
    """A stop without driving has one point, which no format accepts as a line."""
    return line if len(line) > 1 else line * 2


def map_tables(job: ExportJob) -> list[Table]:
    """The tables that have a geometry and at least one row."""
    tables = (make(job) for make in (zones, beats, kerbs, directions, routes, piles))
    return [table for table in tables if table.rows]
