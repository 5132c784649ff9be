"""The parts of request and response bodies that several resources share."""

from datetime import datetime
from typing import Annotated, Any, Self, TypeAlias

from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field, PlainValidator, StringConstraints
from sqlalchemy.orm import Session

from app.jobs.ledger import progress_of
from app.models.base import Json, Status, Tracked, stored_notice
from pipeline.core.messages import Language, Notice
from pipeline.model.plan import Zone
from pipeline.model.settings import Settings

Label: TypeAlias = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=200),
    Field(examples=["Town centre"]),
]


def _parse_settings(data: object) -> Settings:
    from pipeline.inputs.settings_file import parse_settings

    return parse_settings(data)


GivenSettings: TypeAlias = Annotated[
    Settings,
    PlainValidator(_parse_settings, json_schema_input_type=Settings),
    Field(examples=[{"sweepers": {"max_minutes": 330}, "trucks": {"count": 1}}]),
]
"""Settings in a request body, checked like a settings file."""


class GeoJsonResponse(JSONResponse):
    media_type = "application/geo+json"


class Body(BaseModel):
    """A request body. A misspelt member is an error, never ignored."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class Rename(Body):
    name: Label


class NoticePublic(BaseModel):
    code: str = Field(examples=["job.out_of_time"])
    text: str = Field(description="In the language asked for.")
    location: tuple[float, float] | None = Field(description="Longitude and latitude.")
    osm: str | None = Field(examples=["way/12"])

    @classmethod
    def of(cls, notice: Notice, language: Language) -> Self:
        return cls(
            code=notice.code, text=notice.text(language), location=notice.location, osm=notice.osm
        )


class ProgressPublic(BaseModel):
    stage: str | None = Field(examples=["beats"])
    done: float = Field(description="From 0 to 1.", examples=[0.4])


class TrackedPublic(BaseModel):
    id: str = Field(examples=["5f0c1c7e9a2b4d6f8e1a3b5c7d9e0f12"])
    status: Status
    progress: ProgressPublic
    error: str | None = Field(description="Why it failed, in the language asked for.")
    error_code: str | None
    created_at: datetime
    finished_at: datetime | None


def tracked_fields(session: Session, row: Tracked, language: Language) -> dict[str, Any]:
    """The members of TrackedPublic."""
    stage, done = progress_of(session, row)
    error = stored_notice(row.error) if row.error else None
    return {
        "id": row.id,
        "status": row.status,
        "progress": ProgressPublic(stage=stage, done=done),
        "error": error and error.text(language),
        "error_code": error and error.code,
        "created_at": row.created_at,
        "finished_at": row.finished_at,
    }


def read_given_zones(document: Json | None) -> tuple[tuple[Zone, ...], tuple[Notice, ...]]:
    """The `zones` member of a request. An empty collection means no zones."""
    if document is None or document.get("features") == []:
        return (), ()
    from pipeline.inputs.zones import zones_from_geojson

    return zones_from_geojson(document)
