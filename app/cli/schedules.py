"""The part of `plan` and `report` that puts a city's schedule on the map."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

import typer

from app.cli.output import language, tell, words
from app.cli.tables import TableReading
from pipeline.core.messages import Notice, say

if TYPE_CHECKING:
    from pipeline.model.plan import Zone
    from pipeline.model.settings import Settings
    from pipeline.schedule.placing import PlacedSchedule

MapSigns: TypeAlias = Annotated[
    bool,
    typer.Option("--map-signs", help="Keep the street-cleaning parking bans in the map's tags."),
]

_ROWS_SHOWN = 10


def with_schedules(
    map_file: Path,
    settings: "Settings",
    reading: TableReading,
    zones: Sequence["Zone"] = (),
    *,
    map_signs: bool = False,
) -> tuple["Settings", dict[str, "PlacedSchedule"]]:
    """The settings with the rules of the schedules that were read, and each one by its file."""
    if not (reading.schedules or map_signs):
        return settings, {}
    from app.planning import read_town
    from pipeline.schedule.map_signs import entries_in_map
    from pipeline.schedule.placing import place_schedule

    town = read_town(map_file, settings)
    sources = ({map_file: entries_in_map(town.network)} if map_signs else {}) | reading.schedules
    placed = {str(path): place_schedule(town, entries, zones) for path, entries in sources.items()}
    for name, schedule in placed.items():
        settings = schedule.added_to(settings, language())
        reading.notices += schedule.remarks
        _describe(Path(name).name, schedule)
    if not settings.streets.only_listed:
        tell(say("schedule.others_swept", language()))
    return settings, placed


def rows_table(schedules: dict[str, "PlacedSchedule"]) -> bytes:
    """schedule.csv: what became of every row."""
    from pipeline.export.csv import write_table
    from pipeline.export.tables import Cell, Table
    from pipeline.schedule.placing import label_of

    rows: list[tuple[Cell, ...]] = [
        (
            Path(name).name,
            own.entry.row,
            say(f"schedule.status_{own.status}", language()),
            label_of(own.entry.place, language()),
            "; ".join(own.entry.whens) or own.entry.frequency or "",
            own.entry.route or "",
            " ".join(note.text(language()) for note in own.notes),
            own.at[0] if own.at else None,
            own.at[1] if own.at else None,
            len(own.kerbs),
        )
        for name, schedule in schedules.items()
        for own in schedule.placements
    ]
    return write_table(
        Table("schedule", tuple(say("schedule.headings", language()).split(",")), rows)
    )


def _describe(name: str, schedule: "PlacedSchedule") -> None:
    tell(f"{name}: {schedule.summary.text(language())}")
    rows = [
        Notice("schedule.row", own.model_dump(include={"row", "place", "problem"}))
        for own in schedule.rows_to_check(language())
    ]
    for notice in (*schedule.remarks, *rows[:_ROWS_SHOWN]):
        tell(words("cli.warning", text=f"{name}: {notice.text(language())}"))
    if len(rows) > _ROWS_SHOWN:
        tell(say("schedule.more_rows", language(), count=len(rows) - _ROWS_SHOWN))
