"""The foreman's changes to single dates."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "dispatch_days",
        sa.Column("lineage_id", sa.String(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("revision", sa.String(), nullable=False),
        sa.Column("state", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("result", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(
            ["lineage_id"],
            ["calendars.lineage_id"],
            name=op.f("fk_dispatch_days_lineage_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("lineage_id", "date", name=op.f("pk_dispatch_days")),
    )
