"""What routes ask for by annotation. Quick ones are async, which saves a hop to a thread."""

import secrets
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Annotated, TypeAlias

from anyio import CancelScope, to_thread
from fastapi import Depends, Request
from fastapi.security import APIKeyCookie, HTTPAuthorizationCredentials, HTTPBearer
from fastapi.security.utils import get_authorization_scheme_param
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

from app.accounts.tokens import Principal, csrf_token, find_token, principal_of
from app.config import Config
from app.jobs.ledger import count_unfinished
from app.language import language_of
from app.models import MapRow, PlanRow, Token
from app.models.accounts import Role
from app.problems import Problem
from pipeline.core.messages import Language

SESSION_COOKIE = "sweepplan_session"
CSRF_HEADER = "X-CSRF-Token"


async def _config(request: Request) -> Config:
    config: Config = request.app.state.config
    return config


async def _language(request: Request) -> Language:
    return language_of(request)


async def _session(request: Request) -> AsyncIterator[Session]:
    # Requests wait here and not in a thread, so a crowd cannot exhaust threads or connections.
    async with request.app.state.session_slots:
        session: Session = request.app.state.database.session()
        try:
            yield session
        finally:
            if session.in_transaction():
                with CancelScope(shield=True):
                    await to_thread.run_sync(session.close)


ConfigDep: TypeAlias = Annotated[Config, Depends(_config)]
ServedConfig: TypeAlias = Annotated[Config | None, Depends(_config)]
"""None where a program calls the route's function itself."""
LanguageDep: TypeAlias = Annotated[Language, Depends(_language)]
SessionDep: TypeAlias = Annotated[Session, Depends(_session, scope="function")]

_bearer = HTTPBearer(scheme_name="token", description="From `sweepplan token`.", auto_error=False)
_cookie = APIKeyCookie(
    name=SESSION_COOKIE,
    scheme_name="session",
    description=f"From signing in. Changes also need the {CSRF_HEADER} header.",
    auto_error=False,
)


def presented_token(request: Request, session: Session) -> Token | None:
    scheme, secret = get_authorization_scheme_param(request.headers.get("authorization"))
    if scheme.lower() == "bearer":
        return find_token(session, "api", secret)
    cookie = request.cookies.get(SESSION_COOKIE)
    return find_token(session, "session", cookie) if cookie else None


def has_credentials(request: Request) -> bool:
    try:
        with request.app.state.database.session() as session:
            return presented_token(request, session) is not None
    except DBAPIError as error:
        raise Problem(503, "api.database_unavailable") from error


def _principal(
    request: Request,
    session: SessionDep,
    _documents_bearer: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)],
    cookie: Annotated[str | None, Depends(_cookie)],
) -> Principal:
    token = presented_token(request, session)
    if token is None:
        raise Problem(401, "api.not_signed_in")
    if token.kind == "session" and request.method not in ("GET", "HEAD"):
        given = request.headers.get(CSRF_HEADER, "")
        if not secrets.compare_digest(given.encode(), csrf_token(cookie or "").encode()):
            raise Problem(403, "api.csrf")
    principal = principal_of(token)
    request.state.actor = principal.name
    return principal


def _at_least(role: Role) -> Callable[[Principal], Awaitable[Principal]]:
    async def check(principal: Annotated[Principal, Depends(_principal)]) -> Principal:
        if not principal.may_act_as(role):
            raise Problem(403, f"api.needs_{role}")
        return principal

    return check


Viewer: TypeAlias = Annotated[Principal, Depends(_principal)]
Planner: TypeAlias = Annotated[Principal, Depends(_at_least("planner"))]
Admin: TypeAlias = Annotated[Principal, Depends(_at_least("admin"))]


def find_map(map_id: str, session: SessionDep, _: Viewer) -> MapRow:
    row = session.get(MapRow, map_id)
    if row is None:
        raise Problem(404, "api.no_such_map")
    return row


def find_plan(plan_id: str, session: SessionDep, _: Viewer) -> PlanRow:
    row = session.get(PlanRow, plan_id)
    if row is None:
        raise Problem(404, "api.no_such_plan")
    return row


def find_ready_map(map_id: str, session: SessionDep, viewer: Viewer) -> MapRow:
    row = find_map(map_id, session, viewer)
    if row.status != "ready":
        raise Problem(409, "api.map_not_ready")
    return row


def find_ready_plan(plan_id: str, session: SessionDep, viewer: Viewer) -> PlanRow:
    row = find_plan(plan_id, session, viewer)
    if row.status != "ready":
        raise Problem(409, "api.plan_not_ready")
    return row


MapDep: TypeAlias = Annotated[MapRow, Depends(find_map)]
PlanDep: TypeAlias = Annotated[PlanRow, Depends(find_plan)]
ReadyMap: TypeAlias = Annotated[MapRow, Depends(find_ready_map)]
ReadyPlan: TypeAlias = Annotated[PlanRow, Depends(find_ready_plan)]


def require_room_in_queue(session: Session, config: Config) -> None:
    if count_unfinished(session) >= config.max_queued_jobs:
        raise Problem(429, "api.queue_full", limit=config.max_queued_jobs)
