"""Plans of hand-built maps."""

from pipeline.model.plan import Zone
from pipeline.model.request import PlanRequest
from pipeline.planning.planner import make_plan


def plan_of(town, zones=(), effort="quick", seed=0):
    return make_plan(town, PlanRequest(town.settings, tuple(zones), effort, seed))


def box(sketch, west, south, east, north):
    """The corners of a rectangle that is given in the sketch's metres."""
    corners = (west, south), (east, south), (east, north), (west, north), (west, south)
    return tuple(sketch.place(*corner) for corner in corners)


def zone(sketch, name, *sides):
    return Zone(name, ((box(sketch, *sides),),))


def codes(notices):
    return {notice.code for notice in notices}


def kerbs_of(beat):
    return {kerb for step in beat.steps for kerb in step.kerbs}


def truck_routes(plan):
    return [route for route in plan.routes if route.vehicle == "truck"]
