"""A date as the REST API and the command line show it."""

import datetime as dt
from collections import Counter, defaultdict
from typing import Literal

from pydantic import BaseModel, Field

from app.dispatch.day import Day
from pipeline.core.messages import Language, say
from pipeline.directions.words import clock
from pipeline.dispatch.crew_names import machine_ids, truck_ids
from pipeline.dispatch.on_call import spells_of
from pipeline.dispatch.orders import CallOut, OnCall, Shortage
from pipeline.dispatch.outcome import LeftOutReason
from pipeline.dispatch.priority import due_blocks
from pipeline.model.calendar import Frequency
from pipeline.model.plan import Line, Plan, Point
from pipeline.model.shifts import kerbs_by_block


class SweeperToday(BaseModel):
    id: str
    name: str | None
    zone: str
    beat: str
    absent: bool
    minutes: float
    blocks_kept: int = Field(description="Of their own beat.")
    blocks_given_up: int
    blocks_added: int


class UnsweptBlock(BaseModel):
    block: str
    beat: str
    zone: str
    streets: list[str]
    location: Point
    minutes: float
    frequency: Frequency
    days_overdue: int = Field(description="Working days since it was first missed; 0 if today.")
    priority: float


class Priority(BaseModel):
    due: float
    swept: float
    unchanged: float = Field(description="Swept if everyone present kept to their own beat.")


class VehicleToday(OnCall):
    out: bool
    free: list[tuple[str, str]] = Field(description="Its hours on call, less its own trips.")


class CallOutToday(CallOut):
    id: str
    status: Literal["booked", "done", "left_out"]
    vehicle: str | None
    time: str | None = Field(description="When the work starts.", examples=["09:40"])
    street: str | None = Field(description="Where the vehicle stops.")
    way: Line = Field(description="The drive from the vehicle's stop before.")
    reason: LeftOutReason | None
    reason_text: str | None


class DayPublic(BaseModel):
    plan_id: str = Field(description="The version in force on that date.")
    map_id: str
    name: str
    date: dt.date
    today: dt.date
    time_zone: str
    day: int | None = Field(description="Of the two-week cycle; null on a day off.")
    stale: bool = Field(description="A version was published since; send `staff` again.")
    staff: Shortage
    sweepers: list[SweeperToday]
    trucks: list[str]
    machines: list[str] = []
    priority: Priority | None = Field(description="Null where the day runs as published.")
    unswept: list[UnsweptBlock]
    warnings: list[str] = Field(description="Trucks to find, and piles or kerb that is left.")
    on_call: list[VehicleToday]
    call_outs: list[CallOutToday] = Field(description="Left out first, then by time.")


def show_day(day: Day, language: Language) -> DayPublic:
    staffing, priority = day.state.staffing_for(day.version), None
    if staffing:
        priority = Priority(
            due=staffing.priority_due,
            swept=staffing.priority_swept,
            unchanged=staffing.priority_unchanged,
        )
    return DayPublic(
        plan_id=day.version.id,
        map_id=day.version.map_id,
        name=day.version.name,
        date=day.date,
        today=day.calendar.today(),
        time_zone=day.calendar.time_zone,
        day=day.number,
        stale=day.state.replanned is not None and staffing is None,
        staff=day.state.shortage,
        sweepers=_sweepers(day),
        trucks=truck_ids(day.published),
        machines=machine_ids(day.published),
        priority=priority,
        unswept=_unswept(day),
        warnings=_warnings(day, language),
        on_call=[_vehicle(day, vehicle) for vehicle in day.on_call()],
        call_outs=_call_outs(day, language),
    )


def _warnings(day: Day, language: Language) -> list[str]:
    new = [notice for notice in day.plan.notices if notice not in day.published.notices]
    shown = ("result.stranded_pile", "machine.left_today")
    warnings = [notice.text(language) for notice in new if notice.code in shown]
    if further := [id for id in truck_ids(day.plan) if id not in truck_ids(day.published)]:
        warnings.append(say("day.further_trucks", language, trucks=", ".join(further)))
    return warnings


def _sweepers(day: Day) -> list[SweeperToday]:
    due, staffing = due_blocks(day.published, day.number or 0), day.state.staffing_for(day.version)
    minutes = {beat.id: beat.minutes for beat in day.plan.beats}
    shown = []
    for sweeper in day.published.sweepers:
        if day.number is None or (beat := sweeper.rota[day.number - 1]) is None:
            continue
        own, absent = set(due[beat]), sweeper.id in day.state.shortage.absent
        blocks = set() if absent else set(staffing.blocks.get(beat, ())) if staffing else own
        shown.append(
            SweeperToday(
                id=sweeper.id, name=sweeper.name, zone=sweeper.zone, beat=beat, absent=absent,
                minutes=minutes[beat] if blocks else 0, blocks_kept=len(own & blocks),
                blocks_given_up=len(own - blocks), blocks_added=len(blocks - own),
            )
        )  # fmt: skip
    return shown


def _streets_of_blocks(plan: Plan) -> dict[str | None, Counter[str]]:
    streets: dict[str | None, Counter[str]] = defaultdict(Counter)
    for block, kerbs in kerbs_by_block(plan).items():
        for kerb in kerbs:
            if kerb.street:
                streets[block][kerb.street] += round(kerb.metres)
    return streets


def _unswept(day: Day) -> list[UnsweptBlock]:
    if not (staffing := day.state.staffing_for(day.version)):
        return []
    plan, streets = day.published, _streets_of_blocks(day.published)
    blocks, beats = {b.id: b for b in plan.blocks}, {b.id: b for b in plan.beats}
    return [
        UnsweptBlock(
            block=block.id,
            beat=block.beat,
            zone=block.zone,
            streets=[street for street, _ in streets[block.id].most_common(4)],
            location=block.shape[0][0][0],
            minutes=block.minutes,
            frequency=beats[block.beat].frequency,
            days_overdue=left.days_overdue,
            priority=left.priority,
        )
        for left in staffing.unswept
        for block in [blocks[left.block]]
    ]


def _vehicle(day: Day, vehicle: OnCall) -> VehicleToday:
    out = vehicle.id in day.state.shortage.trucks_out
    spells = [] if out else spells_of(vehicle, day.plan, day.number)
    free = [(clock(spell.start), clock(spell.end)) for spell in spells]
    return VehicleToday(**vehicle.model_dump(), out=out, free=free)


def _call_outs(day: Day, language: Language) -> list[CallOutToday]:
    rounds, done = day.state.rounds, day.done()
    bookings, shown = {booking.id: booking for booking in rounds.bookings}, []
    for id, request in day.state.call_outs.items():
        booking = bookings.get(id)
        reason = None if booking or id in done else rounds.left_out.get(id, "window_passed")
        shown.append(
            CallOutToday(
                **request.model_dump(),
                id=id,
                status="done" if id in done else "booked" if booking else "left_out",
                vehicle=booking.crew if booking else None,
                time=clock(booking.minute) if booking else None,
                street=booking.legs[-1].street if booking and booking.legs else None,
                way=booking.line if booking else (),
                reason=reason,
                reason_text=reason and say(f"dispatch.left_out_{reason}", language),
            )
        )
    return sorted(shown, key=lambda each: (each.status != "left_out", each.time or ""))
