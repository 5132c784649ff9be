"""Plans. A row's result is written once; an edit or a re-plan makes a new version."""

import gzip
from datetime import datetime
from typing import Literal, Protocol, TypeAlias

from pydantic import TypeAdapter
from sqlalchemy import ForeignKey, String, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.models.base import Json, Tracked
from app.models.maps import MapRow
from pipeline.model.request import PlanRequest

Origin: TypeAlias = Literal["plan", "edit", "replan", "restore"]
_REQUEST = TypeAdapter(PlanRequest)


class Storable(Protocol):
    """The columns of a ready plan, as `app.packing` makes them."""

    @property
    def result(self) -> bytes: ...
    @property
    def overview(self) -> bytes: ...
    @property
    def summary(self) -> Json: ...
    @property
    def notices(self) -> list[Json]: ...


class PlanRow(Tracked):
    __tablename__ = "plans"
    __table_args__ = (UniqueConstraint("lineage_id", "version"),)

    name: Mapped[str]
    map_id: Mapped[str] = mapped_column(ForeignKey("maps.id"), index=True)
    created_by: Mapped[str]
    lineage_id: Mapped[str]
    # No foreign key: a published version keeps its parent's id when the parent is deleted.
    parent_id: Mapped[str | None]
    version: Mapped[int] = mapped_column(default=1)
    origin: Mapped[Origin] = mapped_column(String, default="plan")
    published_at: Mapped[datetime | None]
    published_by: Mapped[str | None]
    summary: Mapped[Json | None]
    notices: Mapped[list[Json]] = mapped_column(default=list, deferred=True)
    """Those about the zones until the plan is ready, then all of the plan's."""
    stored_request: Mapped[Json] = mapped_column("request", deferred=True)
    overview: Mapped[bytes | None] = mapped_column(deferred=True)
    result: Mapped[bytes | None] = mapped_column(deferred=True)
    """plan.geojson, gzipped."""

    map: Mapped[MapRow] = relationship()

    @property
    def request(self) -> PlanRequest:
        return _REQUEST.validate_python(self.stored_request)

    @request.setter
    def request(self, request: PlanRequest) -> None:
        self.stored_request = _REQUEST.dump_python(request, mode="json")

    def store(self, packed: Storable) -> None:
        self.result, self.overview = packed.result, packed.overview
        self.summary, self.notices = packed.summary, packed.notices
        self.finish("ready")

    def geojson(self) -> bytes:
        assert self.result is not None, "only a ready plan has a result"
        return gzip.decompress(self.result)
