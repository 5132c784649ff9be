"""People, and the secrets that stand for them. Only hashes are stored."""

from datetime import datetime
from typing import Literal, TypeAlias

from sqlalchemy import ForeignKey, String
from sqlalchemy.orm import Mapped, mapped_column, relationship

from app.models.base import Resource

Role: TypeAlias = Literal["viewer", "planner", "admin"]
ROLES: tuple[Role, ...] = ("viewer", "planner", "admin")
"""In rising order: each role may do all that those before it may."""

TokenKind: TypeAlias = Literal["api", "session", "setup"]


class User(Resource):
    __tablename__ = "users"

    name: Mapped[str]
    folded_name: Mapped[str] = mapped_column(unique=True)
    role: Mapped[Role] = mapped_column(String)
    password_hash: Mapped[str]


class Token(Resource):
    """An API token, a browser session or a set-up link. The operator's tokens have no user."""

    __tablename__ = "tokens"

    kind: Mapped[TokenKind] = mapped_column(String)
    name: Mapped[str]
    role: Mapped[Role] = mapped_column(String)
    secret_hash: Mapped[str] = mapped_column(unique=True)
    user_id: Mapped[str | None] = mapped_column(
        ForeignKey("users.id", ondelete="CASCADE"), index=True
    )
    expires_at: Mapped[datetime | None]

    user: Mapped[User | None] = relationship(lazy="joined")


class SignInAttempt(Resource):
    """A recent sign-in that has not succeeded. It is a row so that all servers share the count."""

    __tablename__ = "sign_in_attempts"

    # People type their password into the name field by mistake.
    name_hash: Mapped[str] = mapped_column(index=True)
    address: Mapped[str] = mapped_column(index=True)
