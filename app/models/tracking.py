"""GPS: the devices' keys, the positions, what they showed, and the loads logged at the tip."""

import datetime as dt

from sqlalchemy import BigInteger, Date, ForeignKey
from sqlalchemy.orm import Mapped, mapped_column

from app.models.base import Base, Json


class _OfLineage(Base):
    __abstract__ = True

    lineage_id: Mapped[str] = mapped_column(
        ForeignKey("calendars.lineage_id", ondelete="CASCADE"), primary_key=True, sort_order=-1
    )


class Tracker(_OfLineage):
    """The key with which one vehicle's device sends positions. Only its hash is stored."""

    __tablename__ = "trackers"

    vehicle: Mapped[str] = mapped_column(primary_key=True)
    key_hash: Mapped[str] = mapped_column(unique=True)
    created_at: Mapped[dt.datetime]


class Position(_OfLineage):
    """Personal data. A vehicle has at most one for each second since 1970."""

    __tablename__ = "positions"
    __table_args__ = ({"sqlite_with_rowid": False},)

    vehicle: Mapped[str] = mapped_column(primary_key=True)
    second: Mapped[int] = mapped_column(BigInteger, primary_key=True)
    longitude: Mapped[float]
    latitude: Mapped[float]
    kmh: Mapped[float | None]
    heading: Mapped[float | None]
    brooms: Mapped[bool | None]


class TraceDay(_OfLineage):
    """One vehicle on one working date. It outlives its positions."""

    __tablename__ = "trace_days"

    date: Mapped[dt.date] = mapped_column(Date, primary_key=True)
    vehicle: Mapped[str] = mapped_column(primary_key=True)
    first_second: Mapped[int] = mapped_column(BigInteger)
    last_second: Mapped[int] = mapped_column(BigInteger)
    written_at: Mapped[dt.datetime]
    revision: Mapped[int]
    """Rises whenever positions arrive."""
    matched_revision: Mapped[int] = mapped_column(default=0)
    matched_at: Mapped[dt.datetime | None]
    matched_plan_id: Mapped[str | None]
    fixes: Mapped[int] = mapped_column(default=0)
    """How many there were when it was last matched."""
    result: Mapped[bytes | None] = mapped_column(deferred=True)
    """A pipeline.tracking.passages.Followed, as gzipped JSON."""
    erased: Mapped[bool] = mapped_column(default=False)
    """Its positions have been deleted, so its result is final."""


class SweptDay(_OfLineage):
    """One date's lengths by zone, kept so that a year's report need not judge every kerb again."""

    __tablename__ = "swept_days"

    date: Mapped[dt.date] = mapped_column(Date, primary_key=True)
    stamp: Mapped[str]
    """Of all that they were worked out from."""
    metres: Mapped[Json]


class TipLoad(_OfLineage):
    """The phone chooses the id, so a repeat is known as one."""

    __tablename__ = "tip_loads"

    crew: Mapped[str] = mapped_column(primary_key=True)
    id: Mapped[str] = mapped_column(primary_key=True)
    date: Mapped[dt.date] = mapped_column(Date, index=True)
    zone: Mapped[str | None]
    m3: Mapped[float | None]
    tonnes: Mapped[float | None]
    tipped_at: Mapped[dt.datetime]
