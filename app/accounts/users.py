"""Creating, changing and removing accounts. The caller commits."""

import unicodedata

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from app.accounts.passwords import hash_password
from app.database import rows_changed
from app.models import Token, User
from app.models.accounts import Role
from app.models.audit import record
from app.models.base import new_id
from pipeline.core.errors import InputError

LONGEST_NAME = 100


class AccountConflict(InputError):
    """The change is well formed but clashes with the accounts that exist."""


def fold_name(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def checked_name(name: str) -> str:
    name = name.strip()
    if not 0 < len(name) <= LONGEST_NAME or not name.isprintable():
        raise InputError("account.bad_name", longest=LONGEST_NAME)
    return name


def find_user(session: Session, name: str) -> User | None:
    return session.scalar(select(User).where(User.folded_name == fold_name(name)))


def create_user(session: Session, name: str, password: str, role: Role, *, actor: str) -> User:
    name = checked_name(name)
    if find_user(session, name):
        raise AccountConflict("account.name_taken", name=name)
    user = User(
        id=new_id(),
        name=name,
        folded_name=fold_name(name),
        role=role,
        password_hash=hash_password(password),
    )
    session.add(user)
    record(session, actor, "user.create", user.id, name)
    rows_changed(session, delete(Token).where(Token.kind == "setup"))
    return user


def set_password(session: Session, user: User, password: str, *, actor: str) -> None:
    """Also signs the user out of every browser."""
    user.password_hash = hash_password(password)
    rows_changed(session, delete(Token).where(Token.user_id == user.id, Token.kind == "session"))
    record(session, actor, "user.password", user.id, user.name)


def set_role(session: Session, user: User, role: Role, *, actor: str) -> None:
    if role == user.role:
        return
    _keep_an_admin(session, user)
    user.role = role
    record(session, actor, f"user.make_{role}", user.id, user.name)


def delete_user(session: Session, user: User, *, actor: str) -> None:
    _keep_an_admin(session, user)
    record(session, actor, "user.delete", user.id, user.name)
    session.delete(user)


def _keep_an_admin(session: Session, leaving: User) -> None:
    # Counting by update locks the admins, so two cannot remove each other at the same moment.
    admins = update(User).where(User.role == "admin").values(role="admin")
    if leaving.role == "admin" and rows_changed(session, admins) <= 1:
        raise AccountConflict("account.last_admin")
