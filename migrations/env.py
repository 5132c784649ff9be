"""Alembic's entry point. The service passes its own connection; the alembic command does not."""

from typing import Literal

from alembic import context
from sqlalchemy import Connection

from app.config import read_config
from app.database import Database
from app.models import Base
from app.models.base import UtcDateTime
from app.schema import schema_transaction


def is_ours(name: str | None, kind: str, _parents: object) -> bool:
    return not (kind == "table" and (name or "").startswith("huey_"))


def render_type(kind: str, item: object, _context: object) -> str | Literal[False]:
    """Keep revisions free of our own classes, which may change after them."""
    is_time = kind == "type" and isinstance(item, UtcDateTime)
    return "sa.DateTime(timezone=True)" if is_time else False


def run(connection: Connection) -> None:
    context.configure(
        connection,
        target_metadata=Base.metadata,
        render_as_batch=True,
        include_name=is_ours,
        render_item=render_type,
    )
    context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with schema_transaction(Database(read_config())) as opened:
        run(opened)
