"""Drafts: the settings and zones of a plan that has not been asked for yet."""

from datetime import datetime
from typing import Annotated, TypeAlias

from fastapi import APIRouter, Depends
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import select, update

from app.api.deps import Planner, SessionDep, Viewer, find_map, find_plan
from app.api.idempotency import Idempotent
from app.api.paging import Page, Paging
from app.api.schemas import Body, Label
from app.database import rows_changed
from app.models import Draft
from app.models.base import Json, utc_now
from app.problems import Problem
from pipeline.model.settings import Effort

router = APIRouter(prefix="/drafts", tags=["drafts"])


class DraftContent(Body):
    settings: Json = Field(
        {},
        description="Not checked until they are used in a plan.",
        examples=[{"trucks": {"count": 1}}],
    )
    zones: Json | None = None
    effort: Effort = "normal"
    seed: int = Field(0, ge=0, lt=2**31)


class _DraftFields(Body):
    name: Label
    map_id: str = Field(max_length=64, examples=["5f0c1c7e9a2b4d6f8e1a3b5c7d9e0f12"])
    content: DraftContent = DraftContent()


class DraftCreate(_DraftFields):
    plan_id: str | None = Field(None, max_length=64, description="The version to re-plan, if any.")


class DraftUpdate(_DraftFields):
    revision: int = Field(ge=0, lt=2**31 - 1, description="The revision that this one replaces.")


class DraftListed(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    name: str = Field(examples=["Town centre"])
    map_id: str
    plan_id: str | None
    revision: int
    updated_at: datetime
    updated_by: str


class DraftPublic(DraftListed):
    content: DraftContent


def _find_draft(draft_id: str, session: SessionDep, _: Viewer) -> Draft:
    draft = session.get(Draft, draft_id)
    if draft is None:
        raise Problem(404, "version.no_such_draft")
    return draft


DraftDep: TypeAlias = Annotated[Draft, Depends(_find_draft)]


@router.post("", status_code=201)
def create_draft(
    planner: Planner, given: DraftCreate, creation: Idempotent, session: SessionDep
) -> DraftPublic:
    """A draft is deleted with its map, or with the version that it would re-plan."""

    def create() -> Draft:
        find_map(given.map_id, session, planner)
        if given.plan_id is not None:
            find_plan(given.plan_id, session, planner)
        draft = Draft(**given.model_dump(), updated_by=planner.name)
        session.add(draft)
        return draft

    return DraftPublic.model_validate(creation.once(Draft, given.model_dump_json(), create))


@router.get("")
def list_drafts(
    _: Viewer, paging: Paging, session: SessionDep, plan_id: str | None = None
) -> Page[DraftListed]:
    """Last changed first."""
    query = select(Draft).order_by(Draft.updated_at.desc(), Draft.id)
    if plan_id is not None:
        query = query.where(Draft.plan_id == plan_id)
    return paging.page(session, query, DraftListed.model_validate)


@router.get("/{draft_id}")
def read_draft(draft: DraftDep) -> DraftPublic:
    """With its content."""
    return DraftPublic.model_validate(draft)


@router.put("/{draft_id}")
def replace_draft(
    planner: Planner, draft: DraftDep, given: DraftUpdate, session: SessionDep
) -> DraftPublic:
    """Refused with 409 if someone has saved it since `revision`."""
    find_map(given.map_id, session, planner)
    unchanged = update(Draft).where(Draft.id == draft.id, Draft.revision == given.revision)
    stamp = {"revision": given.revision + 1, "updated_at": utc_now(), "updated_by": planner.name}
    replaced = rows_changed(session, unchanged.values(given.model_dump() | stamp))
    session.expire(draft)
    if not replaced:
        raise Problem(409, "version.draft_changed", name=draft.updated_by)
    saved = DraftPublic.model_validate(draft)
    session.commit()
    return saved


@router.delete("/{draft_id}", status_code=204)
def delete_draft(_: Planner, draft: DraftDep, session: SessionDep) -> None:
    """Its map stays."""
    session.delete(draft)
    session.commit()
