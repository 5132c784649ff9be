"""Maps: uploaded, fetched from Overpass or made up, and what was found in them."""

import hashlib
from io import BytesIO
from pathlib import PureWindowsPath
from typing import IO, Annotated, Any, Self

from fastapi import APIRouter, UploadFile
from pydantic import BaseModel, ConfigDict, Field, model_validator
from pydantic_core import PydanticCustomError
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from app.api.deps import (
    ConfigDep,
    LanguageDep,
    MapDep,
    Planner,
    ReadyMap,
    SessionDep,
    Viewer,
    require_room_in_queue,
)
from app.api.idempotency import Creation, Idempotent
from app.api.paging import Page, Paging
from app.api.schemas import Body, Label, NoticePublic, Rename, TrackedPublic, tracked_fields
from app.api.table_accounts import ChoicesDep, TablePreview
from app.config import Config
from app.jobs import ledger
from app.jobs.centrelines import bundle_apart, preview_apart
from app.jobs.maps import FETCH_MAP, READ_MAP
from app.models import MapRow, PlanRow
from app.models.audit import record
from app.models.base import stored_notice
from app.models.maps import MapSource, store_map_file
from app.problems import Problem
from pipeline.core.messages import Language, say
from pipeline.core.units import Units
from pipeline.model.settings import Service, Side
from pipeline.osm.overpass_queries import box_filter

router = APIRouter(prefix="/maps", tags=["maps"])

Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]


class MapFetch(Body):
    """Give either `place` or `bbox`."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"place": "Tandil, Argentina"}]})

    place: Label | None = Field(None, description="A region or country may follow a comma.")
    bbox: tuple[Longitude, Latitude, Longitude, Latitude] | None = Field(
        None, description="West, south, east, north."
    )
    name: Label | None = None

    @model_validator(mode="after")
    def _names_one_area(self) -> Self:
        if (self.place is None) == (self.bbox is None):
            raise PydanticCustomError("api.place_or_bbox", "Give either place or bbox.")
        return self


class MapPublic(TrackedPublic):
    name: str = Field(examples=["town.osm.pbf"])
    source: MapSource
    size_bytes: int
    created_by: str
    summary: dict[str, Any] | None = Field(description="The report without its problems.")

    @classmethod
    def of(cls, session: Session, row: MapRow, language: Language) -> Self:
        return cls(
            **tracked_fields(session, row, language),
            name=row.name,
            source=row.source,
            size_bytes=row.size_bytes,
            created_by=row.created_by,
            summary=row.summary,
        )


class MapReportPublic(BaseModel):
    km_by_service: dict[Service, float] = Field(
        examples=[{"manual": 84.5, "machine": 9, "none": 2}]
    )
    km_by_reason: dict[str, float] = Field(description="Why kerbs are not swept.")
    blocks: int = Field(description="Closed blocks with a kerb to sweep by hand.")
    medians: int
    bounds: tuple[float, float, float, float] = Field(description="West, south, east, north.")
    driving_side: Side | None = Field(description="As the map shows it, where it does.")
    problems: list[NoticePublic]


def _file_label(filename: str | None) -> str:
    name = PureWindowsPath(filename or "").name  # It splits at either kind of slash.
    return "".join(filter(str.isprintable, name)).strip()[:200] or "map"


def _add_file(creation: Creation, config: Config, row: MapRow, file: IO[bytes]) -> MapRow:
    def create() -> MapRow:
        require_room_in_queue(creation.session, config)
        ledger.add_job(creation.session, READ_MAP, row)
        file.seek(0)
        store_map_file(creation.session, row, file)
        return row

    content = hashlib.sha256()
    while creation.idempotency_key and (chunk := file.read(1 << 20)):
        content.update(chunk)
    return creation.once(MapRow, content.hexdigest(), create)


@router.post("", status_code=202)
def upload_map(
    planner: Planner,
    file: UploadFile,
    creation: Idempotent,
    config: ConfigDep,
    language: LanguageDep,
    choices: ChoicesDep = None,
) -> MapPublic:
    """Store an OpenStreetMap extract or a city's street centrelines, and queue the reading.

    The format is told by the content. `choices` correct the fields guessed in centrelines.
    """
    content = file.file
    if choices and (choices.columns or choices.sheet):
        content = BytesIO(bundle_apart(config, content, choices))
    row = MapRow(name=_file_label(file.filename), source="upload", created_by=planner.name)
    return MapPublic.of(creation.session, _add_file(creation, config, row, content), language)


@router.post("/preview")
def preview_centrelines(
    _: Planner, file: UploadFile, config: ConfigDep, language: LanguageDep, choices: ChoicesDep
) -> TablePreview:
    """How the fields of a centreline file would be read. Nothing is stored."""
    table = preview_apart(config, file.file, choices)
    # Most of a city's columns are of no use here, so they get no notice each.
    notices = [NoticePublic.of(notice, language) for notice in table.account.remarks]
    return TablePreview.of(table, language).model_copy(update={"notices": notices})


@router.post("/sample", status_code=202)
def add_sample_map(
    planner: Planner, creation: Idempotent, config: ConfigDep, language: LanguageDep
) -> MapPublic:
    """Add a made-up boulevard town that plans in a few seconds."""
    from pipeline.osm.sample import sample_town_osm

    row = MapRow(name=say("api.sample_town", language), source="sample", created_by=planner.name)
    row = _add_file(creation, config, row, BytesIO(sample_town_osm()))
    return MapPublic.of(creation.session, row, language)


@router.post("/fetch", status_code=202)
def fetch_map(
    planner: Planner,
    given: MapFetch,
    creation: Idempotent,
    session: SessionDep,
    config: ConfigDep,
    language: LanguageDep,
) -> MapPublic:
    """Queue a download from the Overpass server that the operator chose; 409 if there is none."""
    if config.overpass_url is None:
        raise Problem(409, "api.no_overpass")
    if given.bbox:
        box_filter(given.bbox)  # Refuses a reversed or huge box now, and not in a job.

    def create() -> MapRow:
        require_room_in_queue(session, config)
        name = given.name or given.place or ", ".join(f"{edge:g}" for edge in given.bbox or ())
        row = MapRow(name=name, source="overpass", created_by=planner.name)
        area = {"place": given.place, "bbox": given.bbox}
        ledger.add_job(session, FETCH_MAP, row, server=config.overpass_url, share=0.5, **area)
        return row

    return MapPublic.of(session, creation.once(MapRow, given.model_dump_json(), create), language)


@router.get("")
def list_maps(
    _: Viewer, paging: Paging, session: SessionDep, language: LanguageDep
) -> Page[MapPublic]:
    """Newest first."""
    query = select(MapRow).order_by(MapRow.created_at.desc(), MapRow.id)
    return paging.page(session, query, lambda row: MapPublic.of(session, row, language))


@router.get("/{map_id}")
def read_map(row: MapDep, session: SessionDep, language: LanguageDep) -> MapPublic:
    """Poll this until `status` is `ready` or `failed`."""
    return MapPublic.of(session, row, language)


@router.get("/{map_id}/report")
def read_map_report(
    row: ReadyMap, language: LanguageDep, units: Units = "metric"
) -> MapReportPublic:
    """Kilometres by service and reason, blocks, medians and problems, under default settings.

    `units` applies only to the problems' words.
    """
    notices = (stored_notice(each).in_units(units) for each in row.problems or ())
    problems = [NoticePublic.of(notice, language) for notice in notices]
    return MapReportPublic.model_validate({**(row.summary or {}), "problems": problems})


@router.patch("/{map_id}")
def rename_map(
    _: Planner, row: MapDep, given: Rename, session: SessionDep, language: LanguageDep
) -> MapPublic:
    """The name is only a label."""
    row.name = given.name
    session.commit()
    return MapPublic.of(session, row, language)


@router.delete("/{map_id}", status_code=204)
def delete_map(planner: Planner, row: MapDep, session: SessionDep) -> None:
    """Also stops its reading. A map that has plans is refused with 409."""
    if plans := session.scalar(select(func.count()).where(PlanRow.map_id == row.id)):
        raise Problem(409, "api.map_in_use", plans=plans)
    ledger.cancel(session, row)
    record(session, planner.name, "map.delete", row.id, row.name)
    session.delete(row)
    session.commit()
