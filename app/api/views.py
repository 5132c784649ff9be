"""Maps and plans for a screen: only what is in view, and only the detail that shows."""

import gzip
import math
from threading import Condition
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

from cachetools import LRUCache, cached
from fastapi import APIRouter, Depends, Query, Request, Response
from pydantic import BaseModel, Field

from app.api.deps import LanguageDep, ReadyMap, ReadyPlan
from app.api.schemas import Body, GeoJsonResponse, GivenSettings, NoticePublic, read_given_zones
from app.caches import load_plan, load_town
from app.models import MapRow, PlanRow
from app.models.base import Json
from app.problems import Problem
from app.views.details import LAYERS, LayerName
from app.views.layer import FULL_DETAIL_ZOOM, Box, Layer
from app.views.streets import Streets
from pipeline.export.geojson import CREDIT
from pipeline.model import settings

if TYPE_CHECKING:
    from app.views.kerbs import Kerbs

router = APIRouter(tags=["views"], default_response_class=GeoJsonResponse)
MOST_KERBS = 16_000


def _box(
    bbox: Annotated[
        str | None,
        Query(description="West, south, east, north.", examples=["-59.15,-37.34,-59.12,-37.31"]),
    ] = None,
) -> Box | None:
    if bbox is None:
        return None
    try:
        west, south, east, north = map(float, bbox.split(","))
    except ValueError as error:
        raise Problem(422, "version.bad_box") from error
    if not (west <= east and south <= north and math.isfinite(east - west + north - south)):
        raise Problem(422, "version.bad_box")
    return west, south, east, north


BoxDep: TypeAlias = Annotated[Box | None, Depends(_box)]
Zoom: TypeAlias = Annotated[int, Query(ge=0, le=24, description="Lower is coarser, as on tiles.")]


class KerbsWanted(Body):
    settings: GivenSettings | None = None
    zones: Json | None = Field(None, description="The area that is counted.", examples=[None])


class KerbsPublic(BaseModel):
    type: Literal["FeatureCollection"] = "FeatureCollection"
    attribution: str = CREDIT
    features: list[Json]
    too_many: bool = Field(description=f"The box holds over {MOST_KERBS} kerbs, so none is listed.")
    km_by_service: dict[str, float] = Field(description="In the zones, or else the whole map.")
    blocks: int = Field(0, description="Closed blocks there with a kerb to sweep by hand.")
    closed: list[Json] = Field(description="The lines that `settings.closures` shut to vehicles.")
    notices: list[NoticePublic] = Field(description="Rules, closures and turns that miss the map.")


@cached(LRUCache(maxsize=4), key=lambda row: row.id, condition=Condition())
def _streets(row: MapRow) -> Streets:
    assert row.streets is not None, "a ready map has its streets"
    return Streets(row.streets)


@cached(LRUCache(maxsize=2), key=lambda row, streets: (row.id, streets), condition=Condition())
def _kerbs(row: MapRow, streets: settings.Streets) -> "Kerbs":
    from app.views.kerbs import Kerbs

    return Kerbs(load_town(row, settings.Settings(streets=streets)))


@cached(LRUCache(maxsize=9), key=lambda row, name: (row.id, name), condition=Condition())
def _layer(row: PlanRow, name: LayerName) -> Layer:
    return LAYERS[name](load_plan(row))


@router.get("/maps/{map_id}/streets", response_model=Json)
def view_streets(row: ReadyMap, box: BoxDep, zoom: Zoom = FULL_DETAIL_ZOOM) -> Response:
    """The base map: centrelines with their `street` and `highway`."""
    return GeoJsonResponse(_streets(row).layer.view(box, zoom))


@router.get("/maps/{map_id}/streets/search", response_model=Json)
def search_streets(
    row: ReadyMap,
    q: Annotated[str, Query(min_length=1, max_length=200, examples=["mitre"])],
    limit: Annotated[int, Query(ge=1, le=50)] = 8,
) -> Response:
    """Streets by name, best first. Letter case and accents do not matter."""
    return GeoJsonResponse(_streets(row).search(q, limit))


@router.post("/maps/{map_id}/kerbs")
def view_kerbs(
    row: ReadyMap,
    given: KerbsWanted,
    box: BoxDep,
    language: LanguageDep,
    zoom: Zoom = FULL_DETAIL_ZOOM,
) -> KerbsPublic:
    """Each kerb's service, frequency and effort under these settings. Nothing is stored."""
    chosen, (zones, _) = given.settings or settings.Settings(), read_given_zones(given.zones)
    kerbs = _kerbs(row, chosen.streets.model_copy(update={"only_listed": False}))
    too_many = kerbs.count(box) > MOST_KERBS
    closed, notices = kerbs.closed_streets(chosen)
    km_by_service, blocks = kerbs.figures(chosen, zones)
    return KerbsPublic(
        features=[] if too_many else kerbs.view(chosen, zones, box, zoom),
        too_many=too_many,
        km_by_service=km_by_service,
        blocks=blocks,
        closed=closed,
        notices=[NoticePublic.of(n.in_units(chosen.display.units), language) for n in notices],
    )


@router.get("/plans/{plan_id}/overview", response_model=Json)
def view_overview(row: ReadyPlan, request: Request) -> Response:
    """Zones, beats with their colours, piles and routes, simplified; also the sweepers' rota."""
    assert row.overview is not None, "a ready plan has its overview"
    if "gzip" not in request.headers.get("accept-encoding", ""):
        return Response(gzip.decompress(row.overview), media_type=GeoJsonResponse.media_type)
    headers = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
    return Response(row.overview, headers=headers, media_type=GeoJsonResponse.media_type)


@router.get("/plans/{plan_id}/layers/{layer}", response_model=Json)
def view_layer(
    row: ReadyPlan, layer: LayerName, box: BoxDep, zoom: Zoom = FULL_DETAIL_ZOOM
) -> Response:
    """The blocks, kerbs or steps that touch the box, each whole."""
    return GeoJsonResponse(_layer(row, layer).view(box, zoom))
