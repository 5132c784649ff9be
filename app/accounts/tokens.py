"""Random secrets that are shown once and stored as hashes."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import timedelta

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from app.database import rows_changed
from app.models import Token, User
from app.models.accounts import ROLES, Role, TokenKind
from app.models.audit import record
from app.models.base import new_id, utc_now

_SETUP_LIFETIME = timedelta(days=7)


@dataclass(frozen=True)
class Principal:
    """Who is calling. An operator's token has a name but no user."""

    name: str
    role: Role
    token_id: str
    user_id: str | None

    def may_act_as(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)


def digest(secret: str) -> str:
    """A fast hash is enough for a secret of 256 random bits."""
    return hashlib.sha256(secret.encode()).hexdigest()


def csrf_token(session_secret: str) -> str:
    return digest(f"csrf:{session_secret}")


def issue_token(
    session: Session,
    kind: TokenKind,
    name: str,
    role: Role,
    *,
    user_id: str | None = None,
    lifetime: timedelta | None = None,
) -> tuple[Token, str]:
    """The new row and its secret."""
    rows_changed(session, delete(Token).where(Token.expires_at < utc_now(), Token.kind != "api"))
    # The prefix lets secret scanners know it, and keeps it from starting like a command-line flag.
    secret = f"sp_{secrets.token_urlsafe(32)}"
    token = Token(
        id=new_id(),
        kind=kind,
        name=name,
        role=role,
        secret_hash=digest(secret),
        user_id=user_id,
        expires_at=None if lifetime is None else utc_now() + lifetime,
    )
    session.add(token)
    session.flush()
    return token, secret


def revoke_token(session: Session, token: Token, *, actor: str) -> None:
    record(session, actor, "token.revoke", token.id, token.name)
    session.delete(token)


def issue_setup_token(session: Session) -> str | None:
    """The secret of a link that creates the first account, or None once there is an account."""
    if has_users(session):
        return None
    return issue_token(session, "setup", "set-up", "admin", lifetime=_SETUP_LIFETIME)[1]


def has_users(session: Session) -> bool:
    return session.scalar(select(User.id).limit(1)) is not None


def find_token(session: Session, kind: TokenKind, secret: str) -> Token | None:
    token = session.scalar(select(Token).where(Token.secret_hash == digest(secret)))
    if token is None or token.kind != kind or (token.expires_at and token.expires_at < utc_now()):
        return None
    return token


def principal_of(token: Token) -> Principal:
    """A token never has more rights than its user has today."""
    if token.user is None:
        return Principal(token.name, token.role, token.id, None)
    role = min(token.role, token.user.role, key=ROLES.index)
    return Principal(token.user.name, role, token.id, token.user.id)
