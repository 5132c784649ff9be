"""Uploaded maps. The file lives in the database, so workers need no shared disk."""

from functools import partial
from pathlib import Path
from typing import IO, Literal, TypeAlias

from sqlalchemy import BigInteger, ForeignKey, String, insert, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from app.models.base import Base, Json, Tracked

MapSource: TypeAlias = Literal["upload", "sample", "overpass"]
_CHUNK_BYTES = 1024 * 1024


class MapRow(Tracked):
    __tablename__ = "maps"

    name: Mapped[str]
    source: Mapped[MapSource] = mapped_column(String)
    created_by: Mapped[str]
    size_bytes: Mapped[int] = mapped_column(BigInteger, default=0)
    summary: Mapped[Json | None]
    """The map report under default settings, without its problems."""
    problems: Mapped[list[Json] | None] = mapped_column(deferred=True)
    streets: Mapped[bytes | None] = mapped_column(deferred=True)
    """The base map, as app.views.streets packs it."""


class MapChunk(Base):
    __tablename__ = "map_chunks"

    map_id: Mapped[str] = mapped_column(ForeignKey("maps.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    content: Mapped[bytes]


def store_map_file(session: Session, row: MapRow, file: IO[bytes]) -> None:
    session.flush()
    size = 0
    for position, content in enumerate(iter(partial(file.read, _CHUNK_BYTES), b"")):
        session.execute(insert(MapChunk).values(map_id=row.id, position=position, content=content))
        size += len(content)
    row.size_bytes = size


def copy_map_file(session: Session, map_id: str, folder: Path) -> Path:
    chunks = select(MapChunk.content).where(MapChunk.map_id == map_id).order_by(MapChunk.position)
    path = folder / "map"
    with path.open("wb") as file:
        file.writelines(session.scalars(chunks.execution_options(yield_per=8)))
    return path
