"""Calendars, crew links, ticks and reports"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "calendars",
        sa.Column("lineage_id", sa.String(), nullable=False),
        sa.Column("first_published_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("time_zone", sa.String(), nullable=False),
        sa.Column("cycle_start", sa.Date(), nullable=False),
        sa.Column("days_off", sa.JSON(), nullable=False),
        sa.Column("extra_days", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("lineage_id", name=op.f("pk_calendars")),
    )
    op.create_table(
        "crew_links",
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("lineage_id", sa.String(), nullable=False),
        sa.Column("crew", sa.String(), nullable=False),
        sa.Column("secret", sa.String(), nullable=True),
        sa.ForeignKeyConstraint(
            ["lineage_id"],
            ["calendars.lineage_id"],
            name=op.f("fk_crew_links_lineage_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_crew_links")),
        sa.UniqueConstraint("lineage_id", "crew", name=op.f("uq_crew_links_lineage_id_crew")),
        sa.UniqueConstraint("secret", name=op.f("uq_crew_links_secret")),
    )
    op.create_table(
        "crew_reports",
        sa.Column("lineage_id", sa.String(), nullable=False),
        sa.Column("crew", sa.String(), nullable=False),
        sa.Column("id", sa.String(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("note", sa.String(), nullable=False),
        sa.Column("street", sa.String(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=True),
        sa.Column("latitude", sa.Double(), nullable=True),
        sa.Column("reported_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("received_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("resolved_at", sa.DateTime(timezone=True), nullable=True),
        sa.ForeignKeyConstraint(
            ["lineage_id"],
            ["calendars.lineage_id"],
            name=op.f("fk_crew_reports_lineage_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("lineage_id", "crew", "id", name=op.f("pk_crew_reports")),
    )
    with op.batch_alter_table("crew_reports", schema=None) as batch_op:
        batch_op.create_index("ix_crew_reports_day", ["lineage_id", "date"], unique=False)

    op.create_table(
        "ticks",
        sa.Column("lineage_id", sa.String(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("crew", sa.String(), nullable=False),
        sa.Column("kind", sa.String(), nullable=False),
        sa.Column("task", sa.String(), nullable=False),
        sa.Column("done", sa.Boolean(), nullable=False),
        sa.Column("ticked_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("received_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("person", sa.String(), nullable=True),
        sa.Column("zone", sa.String(), nullable=True),
        sa.Column("place", sa.String(), nullable=True),
        sa.Column("side", sa.String(), nullable=True),
        sa.Column("metres", sa.Double(), nullable=True),
        sa.Column("longitude", sa.Double(), nullable=False),
        sa.Column("latitude", sa.Double(), nullable=False),
        sa.ForeignKeyConstraint(
            ["lineage_id"],
            ["calendars.lineage_id"],
            name=op.f("fk_ticks_lineage_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint(
            "lineage_id", "date", "crew", "kind", "task", name=op.f("pk_ticks")
        ),
    )
    with op.batch_alter_table("ticks", schema=None) as batch_op:
        batch_op.create_index(
            "ix_ticks_last_done", ["lineage_id", "kind", "done", "task", "date"], unique=False
        )
