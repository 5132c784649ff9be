"""Who did what. Entries hold names, not references, so they outlive what they describe."""

from sqlalchemy.orm import Mapped, Session, mapped_column

from app.models.base import Resource


class AuditEntry(Resource):
    __tablename__ = "audit_entries"

    actor: Mapped[str]
    action: Mapped[str]
    subject_id: Mapped[str] = mapped_column(index=True)
    subject_name: Mapped[str]


def record(session: Session, actor: str, action: str, subject_id: str, subject_name: str) -> None:
    """Note an action such as `plan.publish` in the transaction that carries it out."""
    session.add(
        AuditEntry(actor=actor, action=action, subject_id=subject_id, subject_name=subject_name)
    )
