"""Slows the guessing of passwords, across every server that shares the database."""

from datetime import timedelta

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session

from app.accounts.passwords import password_matches
from app.accounts.tokens import digest
from app.accounts.users import find_user, fold_name
from app.database import rows_changed
from app.models import SignInAttempt, User
from app.models.base import utc_now
from pipeline.core.errors import SweepplanError

WINDOW = timedelta(minutes=15)
# The tight limit is per name and address, so that one stranger cannot lock a planner out.
_PER_NAME_AND_ADDRESS, _PER_ADDRESS, _PER_NAME = 5, 30, 50


class Throttled(SweepplanError):
    """Too many recent failures. The password was not looked at."""


def verify_sign_in(session: Session, name: str, password: str, address: str) -> User | None:
    """The user, if the password is right. Commits, so that a failure is remembered."""
    name_hash = digest(fold_name(name))
    same_name, same_address = SignInAttempt.name_hash == name_hash, SignInAttempt.address == address
    old = SignInAttempt.created_at < utc_now() - WINDOW
    rows_changed(session, delete(SignInAttempt).where(old))
    # The attempt is counted before it is judged, so guesses sent side by side all count.
    attempt = SignInAttempt(name_hash=name_hash, address=address)
    session.add(attempt)
    session.commit()

    limits = [
        (same_name & same_address, _PER_NAME_AND_ADDRESS),
        (same_address, _PER_ADDRESS),
        (same_name, _PER_NAME),
    ]
    if any((session.scalar(select(func.count()).where(who)) or 0) > most for who, most in limits):
        rows_changed(session, delete(SignInAttempt).where(SignInAttempt.id == attempt.id))
        session.commit()
        raise Throttled("account.throttled", minutes=WINDOW // timedelta(minutes=1))

    user = find_user(session, name)
    if not password_matches(password, user.password_hash if user else None):
        return None
    rows_changed(session, delete(SignInAttempt).where(same_name, same_address))
    session.commit()
    return user
