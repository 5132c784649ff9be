"""New versions of a plan, by hand or by planning again, and what changed between two."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field
from sqlalchemy.orm import Session

from app.api.deps import (
    ConfigDep,
    LanguageDep,
    Planner,
    ReadyPlan,
    SessionDep,
    Viewer,
    find_ready_map,
    find_ready_plan,
    require_room_in_queue,
)
from app.api.idempotency import Idempotent
from app.api.plans import PlanPublic
from app.api.schemas import Body, GivenSettings, Label, NoticePublic, read_given_zones
from app.caches import load_plan, load_town
from app.models import PlanRow
from app.models.base import Json
from app.packing import PackedPlan
from app.problems import Problem
from app.versions import latest_version, save_version, start_replan
from app.views.edited_overview import edited_overview
from app.views.preview import changed_features, edited_plan, moved_blocks
from pipeline.model.edits import Edit
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Effort
from pipeline.model.summary import Summary
from pipeline.revision.changes import Changes, compare_plans

router = APIRouter(prefix="/plans/{plan_id}", tags=["versions"])


class Edits(Body):
    edits: list[Edit] = Field(
        [],
        max_length=500,
        description="Applied in order.",
        examples=[[{"action": "lock_beat", "beat": "B1"}]],
    )


class _NextVersion(Body):
    latest_id: str | None = Field(
        None,
        max_length=64,
        description="The latest version that you know of, if it is not this one. "
        "If there is a later one, the answer is 409.",
    )


class VersionCreate(Edits, _NextVersion):
    pass


class Replan(_NextVersion):
    """What is left out stays as it was in this version."""

    keep: Literal["most", "locked"] = Field(
        "most", description="As many beats as possible, or only those locked.", examples=["most"]
    )
    name: Label | None = None
    map_id: str | None = Field(None, max_length=64)
    settings: GivenSettings | None = None
    zones: Json | None = Field(None, description="A FeatureCollection; an empty one for no zones.")
    effort: Effort | None = None
    seed: int | None = Field(None, ge=0, lt=2**31)


class Preview(BaseModel):
    broken: list[NoticePublic] = Field(description="Limits broken. While any is, saving fails.")
    notices: list[NoticePublic]
    summary: Summary
    overview: Json = Field(description="As from `GET /plans/{plan_id}/overview`.")
    moved_blocks: dict[str, str] = Field(description="The new beat of each block that moved.")
    features: list[Json] = Field(description="The steps and routes of the crews that are affected.")


def _require_latest(session: Session, row: PlanRow, given: _NextVersion) -> PlanRow:
    latest = latest_version(session, row.lineage_id) or row
    if latest.id != (given.latest_id or row.id):
        raise Problem(409, "version.not_latest", name=latest.created_by, version=latest.version)
    return latest


@router.post("/preview")
def preview_edits(_: Planner, row: ReadyPlan, given: Edits, language: LanguageDep) -> Preview:
    """The plan as these edits would leave it. Nothing is stored."""
    plan, broken = edited_plan(row, given.edits)
    return Preview(
        broken=[NoticePublic.of(notice, language) for notice in broken],
        notices=[NoticePublic.of(notice, language) for notice in plan.notices],
        summary=plan.summary,
        overview=edited_overview(row, plan),
        moved_blocks=moved_blocks(load_plan(row), plan),
        features=changed_features(load_plan(row), plan),
    )


@router.post("/versions", status_code=201)
def create_version(
    planner: Planner,
    row: ReadyPlan,
    given: VersionCreate,
    creation: Idempotent,
    session: SessionDep,
    language: LanguageDep,
) -> PlanPublic:
    """Save edits as the next version. With no edits, bring this older version back as the next."""
    from pipeline.check import check_plan

    plan = load_plan(row)
    if given.edits:
        plan, broken = edited_plan(row, given.edits)
        if broken:
            raise Problem(422, "version.breaks_limit", reason=broken[0].text(language))
        check_plan(load_town(row.map, plan.settings), plan)
    packed = PackedPlan.of(plan)

    def create() -> PlanRow:
        if _require_latest(session, row, given).id == row.id and not given.edits:
            raise Problem(422, "version.nothing_to_save")
        origin: Literal["edit", "restore"] = "edit" if given.edits else "restore"
        return save_version(session, row, packed, actor=planner.name, origin=origin)

    return PlanPublic.of(session, creation.once(PlanRow, given.model_dump_json(), create), language)


@router.post("/replan", status_code=202)
def replan(
    planner: Planner,
    row: ReadyPlan,
    given: Replan,
    creation: Idempotent,
    session: SessionDep,
    config: ConfigDep,
    language: LanguageDep,
) -> PlanPublic:
    """Queue the next version, for a new map, new settings or new zones."""
    before = row.request
    zones, notices = (before.zones, ()) if given.zones is None else read_given_zones(given.zones)
    seed = before.seed if given.seed is None else given.seed
    settings, effort = given.settings or before.settings, given.effort or before.effort
    request = PlanRequest(settings, zones, effort, seed)

    def create() -> PlanRow:
        map_row = find_ready_map(given.map_id or row.map_id, session, planner)
        require_room_in_queue(session, config)
        _require_latest(session, row, given)
        version = start_replan(
            session, row, map_row, request, keep=given.keep, actor=planner.name, notices=notices
        )
        version.name = given.name or row.name
        return version

    return PlanPublic.of(session, creation.once(PlanRow, repr(given), create), language)


@router.get("/changes")
def read_changes(
    viewer: Viewer,
    row: ReadyPlan,
    session: SessionDep,
    since: Annotated[
        str | None, Query(description="Any ready plan; by default the parent.")
    ] = None,
) -> Changes:
    """The beats kept, changed, added and removed. A first version is compared with itself."""
    earlier = find_ready_plan(since or row.parent_id or row.id, session, viewer)
    return compare_plans(load_plan(earlier), load_plan(row))
