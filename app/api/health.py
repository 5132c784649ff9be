"""What load balancers and monitoring ask."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel

from app.api.deps import SessionDep, Viewer
from app.problems import Problem
from app.schema import current_revision

router = APIRouter(tags=["operations"])


class Health(BaseModel):
    status: Literal["ok"] = "ok"


# Uptime monitors often ask with HEAD.
@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_alive() -> Health:
    """The process answers, whatever the state of the database."""
    return Health()


@router.head("/healthz/ready", include_in_schema=False)
@router.get("/healthz/ready")
def check_ready(session: SessionDep) -> Health:
    """The database answers and has its tables; 503 otherwise."""
    if current_revision(session.connection()) is None:
        raise Problem(503, "api.database_unavailable")
    return Health()


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def read_metrics(_: Viewer, request: Request, session: SessionDep) -> Response:
    """In Prometheus's text format."""
    return Response(request.app.state.metrics.render(session), media_type=CONTENT_TYPE_LATEST)
