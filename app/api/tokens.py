"""API tokens. Everyone manages their own; an admin sees and revokes all."""

from datetime import datetime, timedelta
from typing import Self

from fastapi import APIRouter
from pydantic import BaseModel, Field
from sqlalchemy import Select, select

from app.accounts import tokens
from app.api.deps import SessionDep, Viewer
from app.api.paging import Page, Paging
from app.api.schemas import Body, Label
from app.models import Token
from app.models.accounts import Role
from app.models.audit import record
from app.problems import Problem

router = APIRouter(prefix="/tokens", tags=["accounts"])


class TokenCreate(Body):
    name: Label
    role: Role | None = Field(None, description="At most, and by default, the caller's own.")
    days: int | None = Field(None, ge=1, le=3650, description="Until it expires; null for never.")


class TokenPublic(BaseModel):
    id: str
    name: str = Field(examples=["GIS export"])
    role: Role
    owner: str | None = Field(description="Null for a token made with `sweepplan token`.")
    created_at: datetime
    expires_at: datetime | None

    @classmethod
    def of(cls, token: Token, /, **more: str) -> Self:
        return cls(
            id=token.id,
            name=token.name,
            role=token.role,
            owner=token.user.name if token.user else None,
            created_at=token.created_at,
            expires_at=token.expires_at,
            **more,
        )


class NewToken(TokenPublic):
    token: str = Field(description="Shown this once. Only its hash is stored.")


def _visible_to(principal: tokens.Principal) -> Select[Token]:
    query = select(Token).where(Token.kind == "api").order_by(Token.created_at.desc(), Token.id)
    if principal.may_act_as("admin"):
        return query
    if principal.user_id is None:
        return query.where(Token.id == principal.token_id)
    return query.where(Token.user_id == principal.user_id)


@router.get("")
def list_tokens(viewer: Viewer, paging: Paging, session: SessionDep) -> Page[TokenPublic]:
    """Newest first."""
    return paging.page(session, _visible_to(viewer), TokenPublic.of)


@router.post("", status_code=201)
def create_token(viewer: Viewer, given: TokenCreate, session: SessionDep) -> NewToken:
    """Needs a signed-in session, so that a leaked token cannot make others that outlive it."""
    if session.get_one(Token, viewer.token_id).kind != "session":
        raise Problem(403, "account.needs_session")
    role = given.role or viewer.role
    if not viewer.may_act_as(role):
        raise Problem(403, f"api.needs_{role}")
    lifetime = timedelta(days=given.days) if given.days else None
    token, secret = tokens.issue_token(
        session, "api", given.name, role, user_id=viewer.user_id, lifetime=lifetime
    )
    record(session, viewer.name, "token.create", token.id, token.name)
    session.commit()
    return NewToken.of(token, token=secret)


@router.delete("/{token_id}", status_code=204)
def revoke_token(viewer: Viewer, token_id: str, session: SessionDep) -> None:
    """It stops working at once, on every server."""
    token = session.scalar(_visible_to(viewer).where(Token.id == token_id))
    if token is None:
        raise Problem(404, "account.no_such_token")
    tokens.revoke_token(session, token, actor=viewer.name)
    session.commit()
