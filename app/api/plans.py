"""Plans: asking for one, following it, publishing it and deleting it."""

from datetime import datetime
from typing import Annotated, Self

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field
from sqlalchemy import select, update
from sqlalchemy.orm import Session, undefer

from app.api.crew_deps import ServedCrews, prepare_sheets
from app.api.deps import (
    ConfigDep,
    LanguageDep,
    PlanDep,
    Planner,
    ReadyPlan,
    SessionDep,
    Viewer,
    find_map,
    require_room_in_queue,
)
from app.api.idempotency import Idempotent
from app.api.paging import Page, Paging
from app.api.schemas import (
    Body,
    GivenSettings,
    Label,
    NoticePublic,
    Rename,
    TrackedPublic,
    read_given_zones,
    tracked_fields,
)
from app.caches import drop_kept_plan, load_plan
from app.crews.publishing import forget_if_gone, open_to_crews
from app.database import rows_changed
from app.jobs import ledger
from app.models import PlanRow
from app.models.audit import record
from app.models.base import Json, Status, stored_notice, utc_now
from app.models.plans import Origin
from app.problems import Problem
from app.versions import start_plan
from pipeline.core.messages import Language
from pipeline.export.geojson import zone_feature
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Effort, Settings
from pipeline.model.summary import Summary

router = APIRouter(prefix="/plans", tags=["plans"])


class PlanCreate(Body):
    map_id: str = Field(max_length=64, examples=["5f0c1c7e9a2b4d6f8e1a3b5c7d9e0f12"])
    name: Label | None = None
    settings: GivenSettings | None = None
    zones: Json | None = Field(
        None,
        description="A FeatureCollection of polygons, each with a `name`.",
        examples=[{"type": "FeatureCollection", "features": []}],
    )
    effort: Effort = "normal"
    seed: int = Field(0, ge=0, lt=2**31, description="The same seed gives the same plan.")


class PlanRequestPublic(BaseModel):
    """Post it back, changed or not, to plan again."""

    map_id: str
    settings: Settings
    zones: Json | None
    effort: Effort
    seed: int


class PlanPublic(TrackedPublic):
    name: str = Field(examples=["Town centre"])
    map_id: str
    created_by: str
    lineage_id: str = Field(description="Shared by all versions of a plan.")
    parent_id: str | None = Field(description="The version that this one was made from.")
    version: int
    origin: Origin
    published_at: datetime | None
    published_by: str | None
    summary: Summary | None
    warnings: list[str]
    notices: list[NoticePublic] = Field(description="The warnings, with codes and places.")

    @classmethod
    def of(cls, session: Session, row: PlanRow, language: Language) -> Self:
        notices = [NoticePublic.of(stored_notice(each), language) for each in row.notices]
        return cls(
            **tracked_fields(session, row, language),
            name=row.name,
            map_id=row.map_id,
            created_by=row.created_by,
            lineage_id=row.lineage_id,
            parent_id=row.parent_id,
            version=row.version,
            origin=row.origin,
            published_at=row.published_at,
            published_by=row.published_by,
            summary=Summary.model_validate(row.summary) if row.summary else None,
            warnings=[notice.text for notice in notices],
            notices=notices,
        )


@router.post("", status_code=202)
def create_plan(
    planner: Planner,
    given: PlanCreate,
    creation: Idempotent,
    session: SessionDep,
    config: ConfigDep,
    language: LanguageDep,
) -> PlanPublic:
    """Queue a plan. An uploaded map need not be ready yet; a fetched one must have arrived."""
    zones, notices = read_given_zones(given.zones)
    request = PlanRequest(given.settings or Settings(), zones, given.effort, given.seed)

    def create() -> PlanRow:
        map_row = find_map(given.map_id, session, planner)
        if map_row.status == "failed" or not map_row.size_bytes:
            raise Problem(409, "api.map_not_ready")
        require_room_in_queue(session, config)
        name = given.name or map_row.name
        return start_plan(session, map_row, request, name=name, actor=planner.name, notices=notices)

    return PlanPublic.of(session, creation.once(PlanRow, repr(given), create), language)


@router.get("")
def list_plans(
    _: Viewer,
    paging: Paging,
    session: SessionDep,
    language: LanguageDep,
    map_id: str | None = None,
    lineage_id: str | None = None,
    status: Status | None = None,
    published: bool | None = None,
    latest: Annotated[bool, Query(description="Only the last version of each plan.")] = False,
) -> Page[PlanPublic]:
    """Newest first."""
    equal = {"map_id": map_id, "lineage_id": lineage_id, "status": status}
    query = select(PlanRow).filter_by(**{name: value for name, value in equal.items() if value})
    if published is not None:
        query = query.where(PlanRow.published_at.is_not(None) == published)
    if latest:
        other = PlanRow.__table__.alias().c
        newer = (other.lineage_id == PlanRow.lineage_id) & (other.version > PlanRow.version)
        query = query.where(~select(other.id).where(newer).exists())
    query = query.options(undefer(PlanRow.notices)).order_by(PlanRow.created_at.desc(), PlanRow.id)
    return paging.page(session, query, lambda row: PlanPublic.of(session, row, language))


@router.get("/{plan_id}")
def read_plan(row: PlanDep, session: SessionDep, language: LanguageDep) -> PlanPublic:
    """Poll this until `status` is `ready`, `failed` or `cancelled`."""
    return PlanPublic.of(session, row, language)


@router.get("/{plan_id}/request")
def read_plan_request(row: PlanDep) -> PlanRequestPublic:
    """What was asked for, with every default filled in."""
    request = row.request
    zones = {"type": "FeatureCollection", "features": [*map(zone_feature, request.zones)]}
    return PlanRequestPublic(
        map_id=row.map_id,
        settings=request.settings,
        zones=zones if request.zones else None,
        effort=request.effort,
        seed=request.seed,
    )


@router.patch("/{plan_id}")
def rename_plan(
    _: Planner, row: PlanDep, given: Rename, session: SessionDep, language: LanguageDep
) -> PlanPublic:
    """A published version never changes, so it is refused with 409."""
    if not _change_unpublished(session, row, name=given.name):
        raise Problem(409, "api.plan_published")
    session.commit()
    return PlanPublic.of(session, row, language)


@router.post("/{plan_id}/cancel")
def cancel_plan(_: Planner, row: PlanDep, session: SessionDep, language: LanguageDep) -> PlanPublic:
    """Stop the solvers. A plan that is already ready or failed is refused with 409."""
    if not ledger.cancel(session, row) and row.status != "cancelled":
        raise Problem(409, "api.plan_finished")
    session.commit()
    return PlanPublic.of(session, row, language)


@router.post("/{plan_id}/publish")
def publish_plan(
    planner: Planner,
    row: ReadyPlan,
    session: SessionDep,
    language: LanguageDep,
    crews: ServedCrews = None,
) -> PlanPublic:
    """Make this the version that crews work to. Publishing it again changes nothing."""
    load_plan(row)  # A city takes seconds to read, which must not be spent holding the write lock.
    if _change_unpublished(session, row, published_at=utc_now(), published_by=planner.name):
        record(session, planner.name, "plan.publish", row.id, row.name)
        open_to_crews(session, row)
    session.commit()
    prepare_sheets(crews, row.lineage_id)
    return PlanPublic.of(session, row, language)


@router.delete("/{plan_id}", status_code=204)
def delete_plan(planner: Planner, row: PlanDep, session: SessionDep) -> None:
    """Delete one version, stopping it if it runs. Only an admin may delete a published one."""
    ledger.cancel(session, row)
    if row.published_at and not planner.may_act_as("admin"):
        raise Problem(403, "api.published_needs_admin")
    record(session, planner.name, "plan.delete", row.id, row.name)
    drop_kept_plan(row)
    session.delete(row)
    forget_if_gone(session, row.lineage_id)
    session.commit()


def _change_unpublished(session: Session, row: PlanRow, **values: object) -> bool:
    unpublished = update(PlanRow).where(PlanRow.id == row.id, PlanRow.published_at.is_(None))
    changed = rows_changed(session, unpublished.values(**values))
    session.refresh(row)
    return bool(changed)
