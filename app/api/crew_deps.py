"""What the routes about crews ask for by annotation."""

import datetime as dt
from typing import Annotated, TypeAlias

from fastapi import Depends, Request
from pydantic import Field

from app.api.deps import ConfigDep

Day: TypeAlias = Annotated[dt.date, Field(ge=dt.date(2000, 1, 1), le=dt.date(2100, 1, 1))]


async def _site(request: Request, config: ConfigDep) -> str:
    return config.public_url or str(request.base_url)


Site: TypeAlias = Annotated[str, Depends(_site)]
"""The address at which phones reach this service."""
