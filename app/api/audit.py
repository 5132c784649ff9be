"""The record of who published, deleted or granted what."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel, ConfigDict, Field
from sqlalchemy import select

from app.api.deps import Admin, SessionDep
from app.api.paging import Page, Paging
from app.models import AuditEntry

router = APIRouter(tags=["accounts"])


class AuditPublic(BaseModel):
    model_config = ConfigDict(from_attributes=True)

    id: str
    created_at: datetime
    actor: str = Field(examples=["planner"])
    action: str = Field(examples=["plan.publish"])
    subject_id: str
    subject_name: str = Field(examples=["Town centre"])


@router.get("/audit")
def list_audit_entries(
    _: Admin, paging: Paging, session: SessionDep, subject_id: str | None = None
) -> Page[AuditPublic]:
    """Newest first. Entries are never changed or removed."""
    query = select(AuditEntry).order_by(AuditEntry.created_at.desc(), AuditEntry.id)
    if subject_id is not None:
        query = query.where(AuditEntry.subject_id == subject_id)
    return paging.page(session, query, AuditPublic.model_validate)
