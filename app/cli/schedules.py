"""The part of `plan` and `report` that puts a city's schedule on the map."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

import typer

from app.cli.files import write_file
from app.cli.output import language, show, tell, words
from app.cli.tables import TableReading
from pipeline.core.errors import InputError
from pipeline.core.messages import Notice

if TYPE_CHECKING:
    from pipeline.model.plan import Plan, Zone
    from pipeline.model.settings import Settings
    from pipeline.schedule.placing import PlacedSchedule
    from pipeline.streets.town import Town

MapSigns: TypeAlias = Annotated[
    bool,
    typer.Option("--map-signs", help="Keep the street-cleaning parking bans in the map's tags."),
]

SignChanges: TypeAlias = Annotated[
    bool,
    typer.Option(
        "--savings",
        help="Find the sign changes that would save most. Implied where rules name today's routes.",
    ),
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
        tell(words("schedule.others_swept"))
    elif not settings.rules:
        raise InputError("schedule.none_placed")
    return settings, placed


def report_savings(town: "Town", plan: "Plan", out: Path) -> None:
    """On standard output, and in full in savings.json."""
    from pipeline.schedule.savings import find_savings

    savings = find_savings(town, plan)

    def line(code: str, money: float, values: dict[str, Any]) -> None:
        yearly = words("schedule.a_year", money=money, currency=savings.currency) if money else ""
        show(" ".join((words(code, **values) + yearly).split()))

    if found := savings.comparison:
        for code, cost in (
            ("schedule.cost_today", found.today),
            ("schedule.cost_plan", found.plan),
        ):
            line(code, cost.yearly_cost, cost.model_dump() | {"routes": found.routes})
    for change in savings.sign_changes:
        values = change.model_dump() | {"streets": ", ".join(change.streets)}
        line("schedule.sign_change", change.yearly_saving, values)
    if not savings.sign_changes:
        show(words("schedule.no_sign_change"))
    write_file(out / "savings.json", savings.model_dump_json(exclude_none=True).encode())
    show(words("cli.wrote", path=str(out / "savings.json")))


def rows_table(schedules: dict[str, "PlacedSchedule"]) -> bytes:
    """schedule.csv: what became of every row."""
    from pipeline.export.csv import write_table
    from pipeline.export.tables import Cell, Table
    from pipeline.schedule.placing import label_of

    rows: list[tuple[Cell, ...]] = [
        (
            Path(name).name,
            own.entry.row,
            words(f"schedule.status_{own.status}"),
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
    return write_table(Table("schedule", tuple(words("schedule.headings").split(",")), rows))


def _describe(name: str, schedule: "PlacedSchedule") -> None:
    tell(f"{name}: {schedule.summary.text(language())}")
    rows = [
        Notice("schedule.row", own.model_dump(include={"row", "place", "problem"}))
        for own in schedule.rows_to_check(language())
    ]
    for notice in (*schedule.remarks, *rows[:_ROWS_SHOWN]):
        tell(words("cli.warning", text=f"{name}: {notice.text(language())}"))
    if len(rows) > _ROWS_SHOWN:
        tell(words("schedule.more_rows", count=len(rows) - _ROWS_SHOWN))
