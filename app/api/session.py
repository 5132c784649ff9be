"""Signing in and out of a browser, and creating the first account."""

from datetime import timedelta

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field
from sqlalchemy import delete
from sqlalchemy.orm import Session

from app.accounts import tokens, users
from app.accounts.throttle import verify_sign_in
from app.api.deps import SESSION_COOKIE, ConfigDep, SessionDep, Viewer, presented_token
from app.api.schemas import Body
from app.config import Config
from app.database import rows_changed
from app.models import Token, User
from app.models.accounts import Role
from app.problems import Problem

router = APIRouter(tags=["session"])


class Credentials(Body):
    name: str = Field(max_length=1000, examples=["planner"])
    password: str = Field(max_length=1000, examples=["a long pass phrase"])


class FirstAccount(Credentials):
    token: str = Field(max_length=200, description="From the link that the first start prints.")


class PasswordChange(Body):
    current_password: str = Field(max_length=1000, examples=["a long pass phrase"])
    new_password: str = Field(max_length=1000, examples=["a longer pass phrase"])


class Caller(BaseModel):
    id: str | None = Field(description="Null for an operator's token, which has no account.")
    name: str = Field(examples=["planner"])
    role: Role


class SessionPublic(BaseModel):
    """All that a page needs to start. The members after `needs_setup` are null until sign-in."""

    user: Caller | None = None
    needs_setup: bool = False
    csrf_token: str | None = Field(None, description="Send it as X-CSRF-Token with each change.")
    tile_url: str | None = None
    tile_attribution: str | None = None
    can_fetch_maps: bool | None = Field(None, description="An Overpass server is configured.")
    max_upload_mb: float | None = None


def _describe(token: Token, session_secret: str | None, config: Config) -> SessionPublic:
    principal = tokens.principal_of(token)
    return SessionPublic(
        user=Caller(id=principal.user_id, name=principal.name, role=principal.role),
        csrf_token=session_secret and tokens.csrf_token(session_secret),
        tile_url=config.tile_url,
        tile_attribution=config.tile_attribution,
        can_fetch_maps=config.overpass_url is not None,
        max_upload_mb=config.max_upload_mb,
    )


def _start_session(
    user: User, request: Request, response: Response, session: Session, config: Config
) -> SessionPublic:
    lifetime = timedelta(days=config.session_days)
    # The session sets no ceiling of its own, so it follows the user's role up and down.
    token, secret = tokens.issue_token(
        session, "session", user.name, "admin", user_id=user.id, lifetime=lifetime
    )
    session.commit()
    response.set_cookie(
        SESSION_COOKIE,
        secret,
        max_age=int(lifetime.total_seconds()),
        httponly=True,
        samesite="lax",
        secure=request.url.scheme == "https" or (config.public_url or "").startswith("https:"),
    )
    return _describe(token, secret, config)


def _address(request: Request) -> str:
    return request.client.host if request.client else ""


@router.get("/session")
def read_session(request: Request, session: SessionDep, config: ConfigDep) -> SessionPublic:
    """Who is calling. Needs no sign-in: `user` is then null."""
    token = presented_token(request, session)
    if token is None:
        return SessionPublic(needs_setup=not tokens.has_users(session))
    secret = request.cookies[SESSION_COOKIE] if token.kind == "session" else None
    return _describe(token, secret, config)


@router.post("/session")
def sign_in(
    given: Credentials, request: Request, response: Response, session: SessionDep, config: ConfigDep
) -> SessionPublic:
    """Set the session cookie. Repeated failures are answered with 429 for a while."""
    user = verify_sign_in(session, given.name, given.password, _address(request))
    if user is None:
        raise Problem(401, "account.wrong_password")
    return _start_session(user, request, response, session, config)


@router.delete("/session", status_code=204)
def sign_out(viewer: Viewer, response: Response, session: SessionDep) -> None:
    """End this browser's session. An API token is not affected."""
    rows_changed(session, delete(Token).where(Token.id == viewer.token_id, Token.kind == "session"))
    session.commit()
    response.delete_cookie(SESSION_COOKIE)


@router.put("/session/password")
def change_own_password(
    viewer: Viewer,
    given: PasswordChange,
    request: Request,
    response: Response,
    session: SessionDep,
    config: ConfigDep,
) -> SessionPublic:
    """Sign out of every other browser, and answer with a new session."""
    if viewer.user_id is None:
        raise Problem(403, "account.token_has_no_user")
    user = verify_sign_in(session, viewer.name, given.current_password, _address(request))
    if user is None:
        raise Problem(403, "account.wrong_password")
    users.set_password(session, user, given.new_password, actor=viewer.name)
    return _start_session(user, request, response, session, config)


@router.post("/setup", status_code=201)
def create_first_account(
    given: FirstAccount,
    request: Request,
    response: Response,
    session: SessionDep,
    config: ConfigDep,
) -> SessionPublic:
    """Create the first admin with the one-time link's token, and sign them in."""
    is_valid = tokens.find_token(session, "setup", given.token) is not None
    # Of two requests that race, only one finds links left to delete.
    if not is_valid or not rows_changed(session, delete(Token).where(Token.kind == "setup")):
        raise Problem(403, "account.bad_setup_link")
    user = users.create_user(session, given.name, given.password, "admin", actor=given.name.strip())
    return _start_session(user, request, response, session, config)
