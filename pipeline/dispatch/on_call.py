"""When and from where the on-call vehicles are free."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from pipeline.dispatch.orders import OnCall
from pipeline.model.plan import Plan, Point
from pipeline.model.settings import Trucks, minute_of_day
from pipeline.streets.vehicles import size_of


@dataclass(frozen=True)
class Spell:
    """A stretch of the day, in minutes after midnight, that starts and ends at `base`."""

    crew: str
    base: Point
    start: float
    end: float


def usual_on_call(plan: Plan, out: Collection[str]) -> OnCall:
    """The first truck in service, or a vehicle of its own where there is none."""
    trucks = (r.crew for r in plan.routes if r.vehicle == "truck" and r.crew not in out)
    return OnCall(id=next(trucks, "C1"))


def spells_of(vehicle: OnCall, plan: Plan, day: int | None) -> list[Spell]:
    """Its hours on call, less the time from its first trip of the day to its last."""
    own = [route for route in plan.routes if route.crew == vehicle.id]
    trips = [route for route in own if day in route.days]
    start, end = minute_of_day(vehicle.start), minute_of_day(vehicle.end)
    hours: list[tuple[float, float]] = [(start, end)]
    if trips:
        leaves, is_back = min(t.start_minute for t in trips), max(t.end_minute for t in trips)
        hours = [(start, min(end, leaves)), (max(start, is_back), end)]
    starts = [route.line[0] for route in (*own, *plan.routes) if route.starts_at == "depot"]
    base = vehicle.at or next(iter(starts), None) or plan.settings.trucks.depot or _middle(plan)
    return [Spell(vehicle.id, base, first, last) for first, last in hours if first < last]


def strictest_trucks(vehicles: Sequence[OnCall], plan: Plan) -> Trucks:
    """A size, speed, hours and turn rules that hold for all the vehicles, whatever their zones."""
    zones = {route.crew: route.zone for route in plan.routes}
    each = [plan.settings.for_zone(zones.get(vehicle.id, "")).trucks for vehicle in vehicles]
    upper = ("height_metres", "width_metres", "weight_tonnes", "no_cross_turn_at_signals")
    limits = {name: max(getattr(trucks, name) for trucks in each) for name in upper}
    for name in ("length_metres", "axle_load_tonnes"):
        limits[name] = max(getattr(size_of(trucks), name) for trucks in each)
    start = min((vehicle.start for vehicle in vehicles), key=minute_of_day)
    minutes = max(minute_of_day(vehicle.end) for vehicle in vehicles) - minute_of_day(start)
    limits |= {"start_time": start, "shift_minutes": minutes}
    return each[0].model_copy(update=limits | {"speed_kmh": min(t.speed_kmh for t in each)})


def _middle(plan: Plan) -> Point:
    return sorted(kerb.line[0] for kerb in plan.kerbs)[len(plan.kerbs) // 2]
