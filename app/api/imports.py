"""Turns a planner's files into the JSON that a plan request takes. Nothing is stored."""

import datetime
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any, Literal, Self, TypeVar

from fastapi import APIRouter, Form, UploadFile
from pydantic import BaseModel, Field

from app.api.deps import LanguageDep, Planner, ReadyMap, ServedConfig
from app.api.schemas import Body, GivenSettings, NoticePublic
from app.api.table_accounts import Accounted, ChoicesDep, TablePreview
from app.config import Config
from app.jobs.zones import propose_zones_apart
from app.problems import Problem
from pipeline.core.messages import Language, Notice
from pipeline.export.geojson import Json, zone_feature
from pipeline.inputs.account import Imported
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


class ImportedZones(ZonesPublic):
    name_field: str | None = Field(description="The field that named the zones.")
    name_fields: dict[str, list[str]] = Field(description="Those that could, with first values.")


class RulesPublic(Accounted):
    rules: tuple[Rule, ...]


class RosterPublic(Accounted):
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
def convert_zones(
    _: Planner,
    file: UploadFile,
    language: LanguageDep,
    name_field: Annotated[
        str | None, Form(description="Default: the field that tells the zones apart.")
    ] = None,
) -> ImportedZones:
    """Read GeoJSON, GeoPackage, KML, a zipped shapefile or the like, in any coordinate system."""
    from pipeline.inputs.zones import import_zones

    read = read_upload(file, lambda path: import_zones(path, name_field))
    zones = ZonesPublic.of(read.zones, read.notices, language)
    return ImportedZones(**dict(zones), name_field=read.name_field, name_fields=read.fields)


@router.post("/imports/rules", response_model_exclude_none=True)
def convert_rules(
    _: Planner, file: UploadFile, language: LanguageDep = "en", choices: ChoicesDep = None
) -> RulesPublic:
    """Read a CSV or XLSX table of services, frequencies and efforts, for `settings.rules`."""
    from pipeline.inputs.tables import import_rules

    table = read_upload(file, lambda path: import_rules(path, choices))
    return RulesPublic(rules=table.accepted(), **Accounted.members(table.account, language))


@router.post("/imports/roster", response_model_exclude_none=True)
def convert_roster(
    _: Planner, file: UploadFile, language: LanguageDep = "en", choices: ChoicesDep = None
) -> RosterPublic:
    """Read a CSV or XLSX list of sweepers, for `settings.roster`."""
    from pipeline.inputs.tables import import_roster

    table = read_upload(file, lambda path: import_roster(path, choices))
    return RosterPublic(roster=table.accepted(), **Accounted.members(table.account, language))


@router.post("/imports/{kind}/preview")
def preview_table(
    _: Planner,
    kind: Literal["rules", "roster", "call-outs"],
    file: UploadFile,
    language: LanguageDep,
    choices: ChoicesDep = None,
    date: Annotated[datetime.date | None, Form(description="The call-outs' day.")] = None,
) -> TablePreview:
    """How a table would be read, column by column, also where its import would be refused."""
    from pipeline.dispatch.table import import_call_outs
    from pipeline.inputs.tables import import_roster, import_rules

    readers: dict[str, Callable[[Path], Imported[Any]]] = {
        "rules": lambda path: import_rules(path, choices),
        "roster": lambda path: import_roster(path, choices),
        "call-outs": lambda path: import_call_outs(path, date, choices),
    }
    return TablePreview.of(read_upload(file, readers[kind]), language)


@router.post("/maps/{map_id}/zones/propose")
def suggest_zones(
    _: Planner,
    row: ReadyMap,
    given: ZoneProposal,
    language: LanguageDep,
    config: ServedConfig = None,
) -> ZonesPublic:
    """Divide the map into zones with about the same work."""
    zones = propose_zones_apart(row, config or Config(), given.settings or Settings(), given.count)
    return ZonesPublic.of(zones, (), language)
