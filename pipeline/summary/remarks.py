"""A plan's warnings: all that a planner should know before handing it out."""

from collections import Counter
from collections.abc import Iterator, Sequence

from pipeline.core.messages import Notice, Value
from pipeline.districts.district import WHOLE_TOWN
from pipeline.inputs.names import nearest
from pipeline.machine.figures import machine_remarks
from pipeline.model.calendar import FREQUENCIES
from pipeline.model.plan import Plan, Zone
from pipeline.model.settings import Settings, minute_of_day
from pipeline.model.shifts import kerbs_by_block
from pipeline.model.summary import ZoneSummary
from pipeline.streets.report import driving_side_doubt
from pipeline.streets.town import Town
from pipeline.summary.beat_remarks import beat_remarks

_MOST_NAMED = 12


def is_about_result(notice: Notice) -> bool:
    """These follow from the plan's contents, and are made afresh after each edit."""
    return notice.code.startswith("result.")


def map_remarks(town: Town, settings: Settings, zones: Sequence[Zone]) -> Iterator[Notice]:
    names = [zone.name for zone in zones] or [WHOLE_TOWN]
    for side in sorted({settings.for_zone(name).trucks.driving_side for name in names}):
        yield from driving_side_doubt(town, side)
    yield from town.notices
    # How a centreline file was read. The places to check stay in the map's report.
    yield from (p for p in town.osm.problems if not (p.location or p.osm))
    for code, placed in (("schedule.rows_unplaced", False), ("schedule.rows_doubtful", True)):
        rows = (str(own.row) for own in settings.rows_to_check if own.placed == placed)
        yield from _listing(code, list(dict.fromkeys(rows)))
    for name in settings.zones:
        if name not in names:
            yield Notice(
                "planning.idle_overrides", {"zone": name, "nearest": nearest(name, names) or "–"}
            )
    faulty = Counter(osm.partition("/")[0] for osm in {p.osm for p in town.osm.problems} if osm)
    if faulty["way"]:
        yield Notice("planning.ways_with_gaps", {"count": faulty["way"]})
    if faulty["relation"]:
        yield Notice("planning.broken_restrictions", {"count": faulty["relation"]})


def result_remarks(town: Town, plan: Plan) -> Iterator[Notice]:
    for zone in plan.summary.zones:
        yield from _staff_remarks(plan, zone)
        yield from beat_remarks(town, plan, zone)
        yield from _truck_remarks(plan, zone)
    yield from _idle_people(plan)
    yield from _promotions(plan)
    if plan.settings.bases:
        yield from _listing("result.far_from_bases", [b.id for b in plan.beats if b.base is None])
    for pile in plan.piles:
        if pile.stranded:
            yield Notice("result.stranded_pile", {"pile": pile.id, "name": pile.name}, pile.point)
    yield from machine_remarks(town, plan)


def _staff_remarks(plan: Plan, zone: ZoneSummary) -> Iterator[Notice]:
    shortest = plan.settings.for_zone(zone.name).sweepers.min_minutes
    short = [beat.id for beat in plan.beats if beat.zone == zone.name and beat.minutes < shortest]
    yield from _listing("result.short_beats", short, minutes=round(shortest))
    values: dict[str, Value] = {"zone": zone.name, "count": zone.staff_missing}
    if zone.staff_missing and zone.overtime_minutes:
        yield Notice("result.staff_or_overtime", values | {"minutes": zone.overtime_minutes})
    elif zone.staff_missing:
        yield Notice("result.staff_missing", values)


def _truck_remarks(plan: Plan, zone: ZoneSummary) -> Iterator[Notice]:
    trucks = plan.settings.for_zone(zone.name).trucks
    if zone.trucks > trucks.count:
        yield Notice(
            "result.more_trucks", {"zone": zone.name, "used": zone.trucks, "count": trucks.count}
        )
    if apart := [route for route in plan.routes if route.zone == zone.name and route.apart]:
        areas = len({route.line[0] for route in apart})
        yield Notice("result.islands", {"zone": zone.name, "count": areas}, apart[0].line[0])
    if trucks.start_time:
        start = minute_of_day(trucks.start_time)
        routes = [r for r in plan.routes if r.zone == zone.name and r.vehicle == "truck"]
        late = dict.fromkeys(r.crew for r in routes if r.trip == 1 and r.start_minute > start)
        yield from _listing("result.trucks_wait", list(late), time=trucks.start_time)


def _idle_people(plan: Plan) -> Iterator[Notice]:
    working = {sweeper.name for sweeper in plan.sweepers}
    yield from _listing(
        "result.in_reserve", [p.name for p in plan.settings.roster if p.name not in working]
    )


def _promotions(plan: Plan) -> Iterator[Notice]:
    given = {beat.id: beat.frequency for beat in plan.beats}
    if len({*given.values(), *(kerb.frequency for kerb in plan.kerbs if kerb.block)}) < 2:
        return
    asked = kerbs_by_block(plan)
    for block in plan.blocks:
        kerbs = asked[block.id]
        highest = min(FREQUENCIES.index(kerb.frequency or "weekly") for kerb in kerbs)
        if FREQUENCIES.index(given[block.beat]) < highest:
            street = next((kerb.street for kerb in kerbs if kerb.street), block.id)
            yield Notice(
                "result.promoted", {"street": street, "beat": block.beat}, kerbs[0].line[0]
            )


def _listing(code: str, names: Sequence[str], **values: Value) -> Iterator[Notice]:
    if names:
        shown = ", ".join(names[:_MOST_NAMED]) + ("…" if len(names) > _MOST_NAMED else "")
        yield Notice(code, {"count": len(names), "names": shown, **values})
