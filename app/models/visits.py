"""A foreman's visits to sweepers. Like ticks, they belong to a lineage and outlast its versions."""

import datetime as dt

from sqlalchemy import Date, ForeignKey, Index
from sqlalchemy.orm import Mapped, mapped_column

from app.models.base import Base


class VisitRow(Base):
    """The sender chooses the id, so a repeat is known as one."""

    __tablename__ = "visits"
    __table_args__ = (Index("ix_visits_day", "lineage_id", "date"),)

    lineage_id: Mapped[str] = mapped_column(
        ForeignKey("calendars.lineage_id", ondelete="CASCADE"), primary_key=True
    )
    id: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(Date)
    sweeper: Mapped[str]
    name: Mapped[str | None]
    zone: Mapped[str]
    grade: Mapped[int]
    note: Mapped[str]
    foreman: Mapped[str]
    longitude: Mapped[float | None]
    latitude: Mapped[float | None]
    recorded_at: Mapped[dt.datetime]
