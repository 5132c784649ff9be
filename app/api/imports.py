"""Turns a planner's files into the JSON that a plan request takes. Nothing is stored."""

import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal, Self, TypeVar

from fastapi import APIRouter, UploadFile
from pydantic import BaseModel, Field

from app.api.deps import LanguageDep, Planner, ReadyMap
from app.api.schemas import Body, GivenSettings, NoticePublic
from app.caches import load_town
from app.problems import Problem
from pipeline.core.messages import Language, Notice
from pipeline.export.geojson import Json, zone_feature
from pipeline.inputs.limits import MAX_ZONE_FILE_BYTES, MEGABYTE
from pipeline.model.plan import Zone
from pipeline.model.settings import Person, Rule, Settings

router = APIRouter(tags=["imports"])
T = TypeVar("T")


class ZonesPublic(BaseModel):
    """Use it as a plan's `zones`."""

    type: Literal["FeatureCollection"] = "FeatureCollection"
    features: list[Json]
    notices: list[NoticePublic] = Field(description="What was repaired or left out.")

    @classmethod
    def of(cls, zones: Iterable[Zone], notices: Iterable[Notice], language: Language) -> Self:
        return cls(
            features=[zone_feature(zone) for zone in zones],
            notices=[NoticePublic.of(notice, language) for notice in notices],
        )


class RulesPublic(BaseModel):
    rules: tuple[Rule, ...]


class RosterPublic(BaseModel):
    roster: tuple[Person, ...]


class ZoneProposal(Body):
    count: int = Field(ge=1, le=200, examples=[3])
    settings: GivenSettings | None = None


def read_upload(file: UploadFile, reader: Callable[[Path], T]) -> T:
    """Give a small upload to a reader that wants a path."""
    if (file.size or 0) > MAX_ZONE_FILE_BYTES:
        raise Problem(413, "api.too_large", megabytes=MAX_ZONE_FILE_BYTES / MEGABYTE)
    with TemporaryDirectory(prefix="sweepplan-") as folder:
        path = Path(folder) / "upload"
        with path.open("wb") as copy:
            shutil.copyfileobj(file.file, copy)
        return reader(path)


@router.post("/imports/zones")
def convert_zones(_: Planner, file: UploadFile, language: LanguageDep) -> ZonesPublic:
    """Read GeoJSON, GeoPackage, KML or a zipped shapefile, in any coordinate system."""
    from pipeline.inputs.zones import read_zones

    return ZonesPublic.of(*read_upload(file, read_zones), language)


@router.post("/imports/rules", response_model_exclude_none=True)
def convert_rules(_: Planner, file: UploadFile) -> RulesPublic:
    """Read a CSV or XLSX table of services, frequencies and efforts, for `settings.rules`."""
    from pipeline.inputs.tables import read_rules

    return RulesPublic(rules=read_upload(file, read_rules))


@router.post("/imports/roster", response_model_exclude_none=True)
def convert_roster(_: Planner, file: UploadFile) -> RosterPublic:
    """Read a CSV or XLSX list of sweepers, for `settings.roster`."""
    from pipeline.inputs.tables import read_roster

    return RosterPublic(roster=read_upload(file, read_roster))


@router.post("/maps/{map_id}/zones/propose")
def suggest_zones(
    _: Planner, row: ReadyMap, given: ZoneProposal, language: LanguageDep
) -> ZonesPublic:
    """Divide the map into zones with about the same work."""
    from pipeline.planning.zoning import propose_zones

    town = load_town(row, given.settings or Settings())
    return ZonesPublic.of(propose_zones(town, given.count), (), language)
