"""Parts of a plan: one beat, one route, its piles, or how it is shown."""

from collections.abc import Iterable

from fastapi import APIRouter
from fastapi.responses import JSONResponse

from app.api.deps import ReadyPlan
from app.api.schemas import GeoJsonResponse
from app.caches import load_plan
from app.problems import Problem
from app.views.machines import machine_kerbs, with_sides
from pipeline.export import geojson
from pipeline.model.plan import Plan

router = APIRouter(
    prefix="/plans/{plan_id}", tags=["plans"], default_response_class=GeoJsonResponse
)


def _collection(features: Iterable[geojson.Json]) -> geojson.Json:
    return {"type": "FeatureCollection", "attribution": geojson.CREDIT, "features": [*features]}


def _piles(plan: Plan, ids: Iterable[str | None]) -> list[geojson.Json]:
    wanted = set(ids)
    return [geojson.pile_feature(pile) for pile in plan.piles if pile.id in wanted]


@router.get("/beats/{beat_id}")
def read_beat(row: ReadyPlan, beat_id: str) -> geojson.Json:
    """The beat, its steps in order, and the piles where its cart is emptied."""
    plan = load_plan(row)
    beat = next((beat for beat in plan.beats if beat.id == beat_id), None)
    if beat is None:
        raise Problem(404, "api.no_such_beat", id=beat_id)
    piles = _piles(plan, (step.drop for step in beat.steps))
    return _collection([geojson.beat_feature(beat), *geojson.step_features(beat), *piles])


@router.get("/routes/{route_id}")
def read_route(row: ReadyPlan, route_id: str) -> geojson.Json:
    """One trip such as `T1-1`, or all the trips of a vehicle such as `T1`, with their piles."""
    plan = load_plan(row)
    routes = [route for route in plan.routes if route_id in (route.id, route.crew)]
    if not routes:
        raise Problem(404, "api.no_such_route", id=route_id)
    piles = _piles(plan, (pile for route in routes for pile in route.piles))
    kerbs = machine_kerbs(plan)
    return _collection([*(with_sides(route, kerbs) for route in routes), *piles])


@router.get("/display", response_class=JSONResponse)
def read_display(row: ReadyPlan) -> geojson.Json:
    """What a page needs to word days and lengths: plan.geojson's `calendar`, and the `units`."""
    plan = load_plan(row)
    return {"calendar": plan.calendar.as_json(), "units": plan.settings.display.units}


@router.get("/piles")
def read_piles(row: ReadyPlan) -> geojson.Json:
    """Every pile of the plan."""
    return _collection(map(geojson.pile_feature, load_plan(row).piles))
