"""GPS positions with their devices and results, and the loads logged at the tip."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def _create(table: str, key: list[str], *parts: Any, **options: Any) -> None:
    op.create_table(
        table,
        sa.Column("lineage_id", sa.String(), nullable=False),
        *parts,
        sa.ForeignKeyConstraint(
            ["lineage_id"],
            ["calendars.lineage_id"],
            name=op.f(f"fk_{table}_lineage_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("lineage_id", *key, name=op.f(f"pk_{table}")),
        **options,
    )


def upgrade() -> None:
    _create(
        "trackers",
        ["vehicle"],
        sa.Column("vehicle", sa.String(), nullable=False),
        sa.Column("key_hash", sa.String(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.UniqueConstraint("key_hash", name=op.f("uq_trackers_key_hash")),
    )
    _create(
        "positions",
        ["vehicle", "second"],
        sa.Column("vehicle", sa.String(), nullable=False),
        sa.Column("second", sa.BigInteger(), nullable=False),
        sa.Column("longitude", sa.Double(), nullable=False),
        sa.Column("latitude", sa.Double(), nullable=False),
        sa.Column("kmh", sa.Double(), nullable=True),
        sa.Column("heading", sa.Double(), nullable=True),
        sa.Column("brooms", sa.Boolean(), nullable=True),
        sqlite_with_rowid=False,
    )
    _create(
        "trace_days",
        ["date", "vehicle"],
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("vehicle", sa.String(), nullable=False),
        sa.Column("first_second", sa.BigInteger(), nullable=False),
        sa.Column("last_second", sa.BigInteger(), nullable=False),
        sa.Column("written_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("matched_revision", sa.Integer(), nullable=False),
        sa.Column("matched_at", sa.DateTime(timezone=True), nullable=True),
        sa.Column("matched_plan_id", sa.String(), nullable=True),
        sa.Column("fixes", sa.Integer(), nullable=False),
        sa.Column("result", sa.LargeBinary(), nullable=True),
        sa.Column("erased", sa.Boolean(), nullable=False),
    )
    _create(
        "swept_days",
        ["date"],
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("stamp", sa.String(), nullable=False),
        sa.Column("metres", sa.JSON(none_as_null=True), nullable=False),
    )
    _create(
        "tip_loads",
        ["crew", "id"],
        sa.Column("crew", sa.String(), nullable=False),
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("zone", sa.String(), nullable=True),
        sa.Column("m3", sa.Double(), nullable=True),
        sa.Column("tonnes", sa.Double(), nullable=True),
        sa.Column("tipped_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.create_index(op.f("ix_tip_loads_date"), "tip_loads", ["date"])
