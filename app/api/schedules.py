"""A city's own schedule: its import onto a map, and what a plan saves on it."""

import json
from threading import Condition
from typing import Annotated, Any

from cachetools import LRUCache, cached
from fastapi import APIRouter, Form, UploadFile
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from app.api.deps import ConfigDep, LanguageDep, Planner, ReadyMap, ReadyPlan, SessionDep
from app.api.imports import read_upload
from app.api.schemas import NoticePublic, read_given_zones
from app.api.table_accounts import AccountPublic, ChoicesDep, TablePreview
from app.caches import load_town
from app.config import Config
from app.jobs.savings import find_savings_apart
from app.models import PlanRow
from app.models.base import Json
from pipeline.core.errors import InputError
from pipeline.inputs.settings_file import parse_settings
from pipeline.model.savings import Savings

router = APIRouter(tags=["schedules"])


class PlacedPublic(BaseModel):
    settings: Json = Field(
        description="Those given, with the schedule's `rules` and `rows_to_check` after their own."
    )
    rows: int
    placed: int
    doubtful: int = Field(description="Among those placed.")
    unplaced: int
    notices: list[NoticePublic] = Field(description="What was ignored, or assumed of all rows.")
    account: AccountPublic | None = Field(description="Null for the map's own signs.")


@router.post("/imports/schedule/preview")
def preview_schedule(
    _: Planner, file: UploadFile, language: LanguageDep, choices: ChoicesDep = None
) -> TablePreview:
    """How a schedule's columns would be read, and which rows have times that cannot be."""
    from pipeline.schedule.table import import_schedule, unread_rows

    table = read_upload(file, lambda path: import_schedule(path, choices))
    return TablePreview.of(table.remarking(unread_rows(table.items)), language)


@router.post("/maps/{map_id}/schedule")
def place_on_map(
    _: Planner,
    row: ReadyMap,
    language: LanguageDep,
    file: UploadFile | None = None,
    choices: ChoicesDep = None,
    settings: Annotated[str, Form(description="JSON: the plan's settings so far.")] = "{}",
    zones: Annotated[str, Form(description="GeoJSON: the districts that rows name.")] = "{}",
) -> PlacedPublic:
    """Turn a schedule into rules for this map: CSV, XLSX, a GIS file or CurbLR.

    With no file, the street-cleaning parking bans in the map's own tags are taken. Nothing is
    stored: use the answer's `settings` for a plan.
    """
    from pipeline.schedule.map_signs import entries_in_map
    from pipeline.schedule.placing import place_schedule
    from pipeline.schedule.table import import_schedule

    given = parse_settings(_object("settings", settings))
    districts = read_given_zones(_object("zones", zones) or None)[0]
    table = read_upload(file, lambda path: import_schedule(path, choices)) if file else None
    entries = [entry for own in table.accepted() for entry in own] if table else []
    town = load_town(row, given)
    placed = place_schedule(town, entries if table else entries_in_map(town.network), districts)
    notices = (*(table.account.notices if table else ()), *placed.remarks)
    return PlacedPublic.model_validate(
        {
            "settings": placed.added_to(given, language).model_dump(
                mode="json", exclude_unset=True
            ),
            "notices": [NoticePublic.of(notice, language) for notice in notices],
            "account": AccountPublic.of(table.account) if table else None,
            **placed.summary.values,
        }
    )


@router.get("/plans/{plan_id}/savings", response_model_exclude_none=True)
def read_savings(_: Planner, row: ReadyPlan, session: SessionDep, config: ConfigDep) -> Savings:
    """Today's routes beside the plan's, and the few sign changes that would save the most.

    The first request routes them all, which takes seconds for a district and minutes for a city.
    """
    return _savings(row, session, config)


@cached(LRUCache(maxsize=8), key=lambda row, *_: row.id, condition=Condition())
def _savings(row: PlanRow, session: Session, config: Config) -> Savings:
    return find_savings_apart(session, config, row)


def _object(name: str, text: str) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise InputError("schedule.not_json", field=name)
    return value
