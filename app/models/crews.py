"""What a published plan adds: a calendar, the crews' links, and what the crews report.

These rows belong to a lineage, not to a version, so printed QR codes and the record of work
outlast the next publication.
"""

import datetime as dt
from typing import Literal, TypeAlias

from sqlalchemy import JSON, Date, ForeignKey, Index, String, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from app.models.base import Base, Resource

TaskKind: TypeAlias = Literal["kerb", "pile", "call_out"]
ReportKind: TypeAlias = Literal["parked_cars", "street_closed", "dumping", "drain", "other"]


def _lineage(primary_key: bool = False) -> Mapped[str]:
    key = ForeignKey("calendars.lineage_id", ondelete="CASCADE")
    return mapped_column(key, primary_key=primary_key)


class CalendarRow(Base):
    __tablename__ = "calendars"

    lineage_id: Mapped[str] = mapped_column(primary_key=True)
    first_published_at: Mapped[dt.datetime]
    time_zone: Mapped[str]
    cycle_start: Mapped[dt.date] = mapped_column(Date)
    days_off: Mapped[list[str]] = mapped_column(JSON)
    extra_days: Mapped[dict[str, int]] = mapped_column(JSON)


class CrewLink(Resource):
    """The secret is kept as it is, because every route book prints it again. None once revoked."""

    __tablename__ = "crew_links"
    __table_args__ = (UniqueConstraint("lineage_id", "crew"),)

    lineage_id: Mapped[str] = _lineage()
    crew: Mapped[str]
    secret: Mapped[str | None] = mapped_column(unique=True)


class Tick(Base):
    """A crew's last word on one task of one day. It names the place, as a later plan may not."""

    __tablename__ = "ticks"
    __table_args__ = (Index("ix_ticks_last_done", "lineage_id", "kind", "done", "task", "date"),)

    lineage_id: Mapped[str] = _lineage(primary_key=True)
    date: Mapped[dt.date] = mapped_column(Date, primary_key=True)
    crew: Mapped[str] = mapped_column(primary_key=True)
    kind: Mapped[TaskKind] = mapped_column(String, primary_key=True)
    task: Mapped[str] = mapped_column(primary_key=True)
    done: Mapped[bool]
    ticked_at: Mapped[dt.datetime]
    """By the phone's clock."""
    received_at: Mapped[dt.datetime]
    person: Mapped[str | None]
    zone: Mapped[str | None]
    place: Mapped[str | None]
    side: Mapped[str | None]
    metres: Mapped[float | None]
    longitude: Mapped[float]
    latitude: Mapped[float]


class CrewReport(Base):
    """A problem in the street. The phone chooses the id, so a repeat is known as one."""

    __tablename__ = "crew_reports"
    __table_args__ = (Index("ix_crew_reports_day", "lineage_id", "date"),)

    lineage_id: Mapped[str] = _lineage(primary_key=True)
    crew: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(Date)
    kind: Mapped[ReportKind] = mapped_column(String)
    note: Mapped[str]
    street: Mapped[str | None]
    longitude: Mapped[float | None]
    latitude: Mapped[float | None]
    reported_at: Mapped[dt.datetime]
    received_at: Mapped[dt.datetime]
    resolved_at: Mapped[dt.datetime | None]
