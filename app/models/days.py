"""What a foreman changed for one date of a published plan."""

import datetime as dt

from sqlalchemy import Date, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.models.base import Base, Json


class DayRow(Base):
    __tablename__ = "dispatch_days"

    lineage_id: Mapped[str] = mapped_column(
        ForeignKey("calendars.lineage_id", ondelete="CASCADE"), primary_key=True
    )
    date: Mapped[dt.date] = mapped_column(Date, primary_key=True)
    revision: Mapped[str]
    """New at every change. A writer who finds another than it read has lost a race."""
    state: Mapped[Json]
    """An app.crews.day_state.DayState."""
    result: Mapped[bytes | None]
    """The day's plan.geojson, gzipped, where it differs from the published one."""
