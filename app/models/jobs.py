"""Work that is still to do. A job's row is the truth; the queue only wakes the workers."""

from datetime import datetime
from typing import Literal

from sqlalchemy import String
from sqlalchemy.orm import Mapped, mapped_column

from app.models.base import Json, Resource


class Job(Resource):
    """One step towards a map or a plan. It is deleted when that subject is finished."""

    __tablename__ = "jobs"

    kind: Mapped[str]
    subject_id: Mapped[str] = mapped_column(index=True)
    arguments: Mapped[Json] = mapped_column(default=dict)
    state: Mapped[Literal["queued", "running", "done"]] = mapped_column(String, default="queued")
    attempts: Mapped[int] = mapped_column(default=0)
    lease: Mapped[str | None]
    lease_until: Mapped[datetime | None]
    stage: Mapped[str | None]
    done: Mapped[float] = mapped_column(default=0)
    result: Mapped[bytes | None] = mapped_column(deferred=True)
