"""All that a plan's first screen needs. It is stored beside the plan, which is slow to read."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict

import shapely

from app.views.layer import area_of, collection, features, lines_of, pack, simplified
from app.views.machines import OVERVIEW_ZOOM, left_features, machine_kerbs, minutes_on_duty, passes
from pipeline.export.colours import beat_colours, machine_colours
from pipeline.export.geojson import Json, pile_feature, zone_feature
from pipeline.export.machines import is_left, metres_with_brooms_down, territories
from pipeline.model.plan import Beat, Plan, Point, Route
from pipeline.model.settings import Settings

_LONG_LISTS = {"rules", "roster", "rows_to_check"}


def _label_points(plan: Plan) -> dict[str, Point]:
    """Inside each beat's most central block, where its name hides no street or pile."""
    closed = [block for block in plan.blocks if block.closed and block.shape]
    inside: dict[str, list[Point]] = defaultdict(list)
    for block in closed:
        spot = shapely.Polygon(block.shape[0][0]).point_on_surface()
        inside[block.beat].append((round(spot.x, 6), round(spot.y, 6)))
    return {
        beat: min(points, key=lambda point: sum(math.dist(point, other) for other in points))
        for beat, points in inside.items()
    }


def _beat(beat: Beat, colour: str, label_at: Point | None) -> Json:
    shown = ("id", "zone", "days", "frequency", "sweeper", "base", "locked", "shift")
    return {"kind": "beat"} | {name: getattr(beat, name) for name in shown} | {
        "minutes": round(beat.minutes, 1),
        "swept_metres": round(sum(step.metres for step in beat.steps if step.action == "sweep")),
        "walked_metres": round(sum(step.metres for step in beat.steps if step.action == "walk")),
        "piles": list(dict.fromkeys(step.drop for step in beat.steps if step.drop)),
        "colour": colour,
        "label_at": label_at,
    }  # fmt: skip


def _route(route: Route) -> Json:
    shown = ("id", "vehicle", "crew", "zone", "trip", "days", "piles", "starts_at", "ends_at")
    rounded = ("metres", "start_minute", "end_minute")
    return (
        {"kind": "route"}
        | {name: getattr(route, name) for name in shown}
        | {name: round(getattr(route, name), 1) for name in rounded}
    )


def _halts(route: Route, settings: Settings) -> Json:
    """From and to minutes, for the day's chart."""
    machine, end = settings.machine, route.end_minute
    tipped = end + settings.trucks.minutes_at_tip * bool(route.stops)
    tipped += machine.minutes_at_tip * route.empties
    halts = [
        *(("wait", g.minute - g.yield_minutes, g.minute) for g in route.legs if g.minute),
        ("wait", end - route.queue_minutes, end),
        ("tip", end, tipped),
        ("water", tipped, tipped + machine.minutes_at_water * route.refills),
    ]
    return {"halts": [(kind, round(a, 2), round(b, 2)) for kind, a, b in halts if b > a]}


def _routes(plan: Plan) -> Iterator[Json]:
    kerbs = machine_kerbs(plan)
    colours = machine_colours(territories(plan.routes), over_beats=bool(plan.beats))
    for route in plan.routes:
        shown = _route(route)
        if plan.summary.timetable:
            shown |= _halts(route, plan.settings.for_zone(route.zone))
        if route.vehicle == "machine":
            shown |= {
                "colour": colours[route.crew],
                "swept_metres": round(metres_with_brooms_down(route)),
                "free_minute": round(route.start_minute + minutes_on_duty([route], plan), 1),
                "passes": passes(route, kerbs),
            }
        yield shown


def overview(plan: Plan) -> Json:
    colours, labels = beat_colours(plan.beats), _label_points(plan)
    beats = (_beat(beat, colours[beat.id], labels.get(beat.id)) for beat in plan.beats)
    areas = [area_of(beat.shape) for beat in plan.beats]
    lines = lines_of([route.line for route in plan.routes])
    members = [
        *map(zone_feature, plan.zones),
        *features(simplified(areas, OVERVIEW_ZOOM), beats),
        *map(pile_feature, plan.piles),
        *features(simplified(lines, OVERVIEW_ZOOM), _routes(plan)),
        *left_features([k for k in plan.kerbs if is_left(k)]),
    ]
    worked = [
        *areas,
        *(line for line, r in zip(lines, plan.routes, strict=True) if r.vehicle == "machine"),
    ]
    worked = worked or list(lines_of([kerb.line for kerb in plan.kerbs]))
    return (
        collection(members)
        | ({"bbox": shapely.total_bounds(worked).tolist()} if worked else {})
        | {
            "calendar": plan.calendar.as_json(),
            "sweepers": [asdict(sweeper) for sweeper in plan.sweepers],
            "settings": plan.settings.model_dump(mode="json", exclude=_LONG_LISTS),
            "has_signs": any(rule.when or rule.route for rule in plan.settings.rules),
        }
    )


def pack_overview(plan: Plan) -> bytes:
    return pack(overview(plan))
