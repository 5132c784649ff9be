"""Plans in preparation, kept so that a reload or another computer loses nothing."""

from datetime import datetime

from sqlalchemy import ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.models.base import Json, Resource, utc_now


class Draft(Resource):
    __tablename__ = "drafts"

    name: Mapped[str]
    map_id: Mapped[str] = mapped_column(ForeignKey("maps.id", ondelete="CASCADE"), index=True)
    plan_id: Mapped[str | None] = mapped_column(
        ForeignKey("plans.id", ondelete="CASCADE"), index=True
    )
    content: Mapped[Json] = mapped_column(deferred=True)
    """Settings, zones, effort and seed. The first two are unchecked: they may be half typed."""
    revision: Mapped[int] = mapped_column(default=1)
    updated_at: Mapped[datetime] = mapped_column(default=utc_now)
    updated_by: Mapped[str]
