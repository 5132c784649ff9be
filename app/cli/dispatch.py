"""`sweepplan dispatch`."""

import re
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.connection import ACTOR, connected
from app.cli.output import language, show, tell, words
from app.cli.tables import ColumnOptions, HeaderOptions, SheetOptions, TableReading
from pipeline.core.errors import InputError

if TYPE_CHECKING:
    from app.dispatch.public import DayPublic
    from pipeline.dispatch.orders import OnCall


def dispatch(
    plan: Annotated[str, typer.Argument(help="A published plan's id.")],
    date: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Default: today in the town.")
    ] = None,
    absent: Annotated[
        list[str] | None, typer.Option(help="A sweeper's id or name. Repeat it for each.")
    ] = None,
    truck_out: Annotated[
        list[str] | None,
        typer.Option("--truck-out", "--machine-out", help="A vehicle's id. Repeatable."),
    ] = None,
    overtime: Annotated[
        int | None, typer.Option(min=0, max=240, help="Minutes for each sweeper present.")
    ] = None,
    reset: Annotated[
        bool, typer.Option("--reset", help="First forget absences, trucks out and overtime.")
    ] = False,
    on_call: Annotated[
        list[str] | None, typer.Option(help="A vehicle, as T1 or T1=06:00-14:00. Repeatable.")
    ] = None,
    call_outs: Annotated[Path | None, typer.Option(help="A CSV or XLSX table to add.")] = None,
    done: Annotated[list[str] | None, typer.Option(help="A call-out that is done.")] = None,
    remove: Annotated[list[str] | None, typer.Option(help="A call-out to withdraw.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the day as REST does.")] = False,
    column: ColumnOptions = None,
    sheet: SheetOptions = None,
    header_row: HeaderOptions = None,
) -> None:
    """Re-plan one day for absences and call-outs, and show it. Crews' links follow at once."""
    from app.dispatch.day import Day
    from app.dispatch.public import show_day
    from app.models import PlanRow
    from pipeline.dispatch.orders import Shortage
    from pipeline.dispatch.table import import_call_outs

    vehicles = [_vehicle(given) for given in on_call or ()]
    with connected(create=False) as (_, database), database.session() as session:
        row = session.get(PlanRow, plan)
        if row is None:
            raise InputError("api.no_such_plan")
        day = Day(session, row.lineage_id, date.date() if date else None)
        reading = TableReading(column, sheet, header_row)
        table = call_outs and import_call_outs(call_outs, day.date, reading.choices(call_outs))
        requests = reading.accept(call_outs, table) if call_outs and table else ()
        if absent or truck_out or overtime is not None or reset:
            before = Shortage() if reset else day.state.shortage
            changes = {
                "absent": (*before.absent, *(absent or ())),
                "trucks_out": (*before.trucks_out, *(truck_out or ())),
                "overtime_minutes": before.overtime_minutes if overtime is None else overtime,
            }
            day.set_shortage(ACTOR, before.model_copy(update=changes))
        for id in done or ():
            day.mark(ACTOR, id, done=True)
        for id in remove or ():
            day.remove_call_out(ACTOR, id)
        if vehicles:
            day.set_on_call(ACTOR, vehicles)
        if requests:
            day.import_call_outs(ACTOR, requests)
        shown = show_day(day, language())
    if as_json:
        print(shown.model_dump_json())
    else:
        _print(shown)


def _vehicle(given: str) -> "OnCall":
    from pipeline.dispatch.orders import OnCall

    try:
        words_given = re.split(r"=|(?<=:\d\d)-", given, maxsplit=2)
        return OnCall.model_validate(dict(zip(("id", "start", "end"), words_given, strict=False)))
    except ValueError:
        raise InputError("day.bad_on_call", given=given) from None


def _print(day: "DayPublic") -> None:
    staff = day.staff
    absent, trucks = (", ".join(ids) or "-" for ids in (staff.absent, staff.trucks_out))
    show(f"{day.name} · {day.date}")
    show(words("day.shortage", absent=absent, trucks=trucks, overtime=staff.overtime_minutes))
    if (priority := day.priority) and priority.due:
        swept, unchanged = (
            round(100 * p / priority.due) for p in (priority.swept, priority.unchanged)
        )
        show(words("day.priority", swept=swept, unchanged=unchanged))
    for block in day.unswept:
        show(words("day.unswept"), block.block, block.beat, ", ".join(block.streets))
    for each in day.call_outs:
        when = each.reason_text or f"{each.vehicle or ''} {each.time or ''}"
        kind = words(f"dispatch.kind_{each.kind}")
        show(words(f"day.status_{each.status}"), each.id, kind, each.note, when)
    for warning in [words("day.stale")] if day.stale else day.warnings:
        tell(warning)
