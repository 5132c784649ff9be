"""What load balancers and monitoring ask."""

import logging
from typing import Literal

from fastapi import APIRouter, Depends, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel

from app.api.deps import SessionDep, Viewer
from app.jobs.ledger import is_stalled
from app.problems import Problem
from app.schema import current_revision

router = APIRouter(tags=["operations"])
logger = logging.getLogger(__name__)
_STALLED_SECONDS = 60


class Health(BaseModel):
    status: Literal["ok"] = "ok"


# Uptime monitors often ask with HEAD.
@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_alive() -> Health:
    """The process answers, whatever the state of the database."""
    return Health()


def _require_queue(request: Request, session: SessionDep) -> None:
    session.connection()  # On PostgreSQL an outage stops the queue too, and is the cause to name.
    try:
        request.app.state.database.queue.check()
    except Exception as error:
        logger.warning("queue unusable", extra={"reason": repr(error)})
        raise Problem(503, "job.queue_unusable") from error


@router.head("/healthz/ready", include_in_schema=False, dependencies=[Depends(_require_queue)])
@router.get("/healthz/ready", dependencies=[Depends(_require_queue)])
def check_ready(session: SessionDep) -> Health:
    """The database answers and has its tables, and jobs can run; 503 otherwise."""
    if current_revision(session.connection()) is None:
        raise Problem(503, "api.database_unavailable")
    if is_stalled(session, _STALLED_SECONDS):
        raise Problem(503, "job.nobody_works", seconds=_STALLED_SECONDS)
    return Health()


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def read_metrics(_: Viewer, request: Request, session: SessionDep) -> Response:
    """In Prometheus's text format."""
    return Response(request.app.state.metrics.render(session), media_type=CONTENT_TYPE_LATEST)
