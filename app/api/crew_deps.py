"""What the routes about crews ask for by annotation."""

import datetime as dt
from typing import Annotated, TypeAlias

from anyio import from_thread
from fastapi import Depends, Request
from pydantic import Field

from app.api.deps import ConfigDep
from app.crews.desk import CrewService

Day: TypeAlias = Annotated[dt.date, Field(ge=dt.date(2000, 1, 1), le=dt.date(2100, 1, 1))]


async def _site(request: Request, config: ConfigDep) -> str:
    return config.public_url or str(request.base_url)


Site: TypeAlias = Annotated[str, Depends(_site)]
"""The address at which phones reach this service."""


async def crew_service(request: Request) -> CrewService:
    """The server's only one, made in its event loop."""
    state = request.app.state
    if not hasattr(state, "desk"):
        state.desk = CrewService(state.database, state.session_slots)
    desk: CrewService = state.desk
    return desk


Crews: TypeAlias = Annotated[CrewService, Depends(crew_service)]
ServedCrews: TypeAlias = Annotated[CrewService | None, Depends(crew_service)]
"""None where a program calls the route's function itself."""


def prepare_sheets(crews: CrewService | None, lineage_id: str) -> None:
    """From a route's thread. With no server, no phone is about to ask for a sheet."""
    if crews:
        from_thread.run(crews.prepare, lineage_id)
