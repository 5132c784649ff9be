"""Drafts"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "drafts",
        sa.Column("id", sa.String(), primary_key=True),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("name", sa.String(), nullable=False),
        sa.Column(
            "map_id", sa.String(), sa.ForeignKey("maps.id", ondelete="CASCADE"), nullable=False
        ),
        sa.Column("plan_id", sa.String(), sa.ForeignKey("plans.id", ondelete="CASCADE")),
        sa.Column("content", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("updated_by", sa.String(), nullable=False),
    )
    op.create_index("ix_drafts_map_id", "drafts", ["map_id"])
    op.create_index("ix_drafts_plan_id", "drafts", ["plan_id"])
