"""What the tables share: ids, times, and the status of something a job produces."""

from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any, ClassVar, Literal, TypeAlias
from uuid import uuid4

from pydantic import TypeAdapter
from sqlalchemy import JSON, DateTime, Dialect, MetaData, String, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from pipeline.core.messages import Notice

Json: TypeAlias = dict[str, Any]
Status: TypeAlias = Literal["queued", "running", "ready", "failed", "cancelled"]
UNFINISHED: tuple[Status, ...] = ("queued", "running")

_NOTICE = TypeAdapter(Notice)


def new_id() -> str:
    return uuid4().hex


def utc_now() -> datetime:
    return datetime.now(UTC)


def stored_notice(stored: Json) -> Notice:
    return _NOTICE.validate_python(stored)


class UtcDateTime(TypeDecorator[datetime]):
    """SQLite forgets time zones, so times go in and come out as UTC."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "ck": "ck_%(table_name)s_%(constraint_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        datetime: UtcDateTime,
        Json: JSON(none_as_null=True),
        list[Json]: JSON(none_as_null=True),
    }


class Resource(Base):
    """A row with a random id that clients see."""

    __abstract__ = True

    id: Mapped[str] = mapped_column(primary_key=True, default=new_id, sort_order=-2)
    created_at: Mapped[datetime] = mapped_column(default=utc_now, sort_order=-2)


class Tracked(Resource):
    """A resource that jobs produce."""

    __abstract__ = True

    status: Mapped[Status] = mapped_column(String, default="queued", sort_order=-1)
    error: Mapped[Json | None] = mapped_column(sort_order=-1)
    finished_at: Mapped[datetime | None] = mapped_column(sort_order=-1)

    def finish(self, status: Status, error: Notice | None = None) -> None:
        self.status = status
        self.error = None if error is None else asdict(error)
        self.finished_at = utc_now()
