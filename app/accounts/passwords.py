"""Argon2 password hashes."""

import secrets
import unicodedata
from functools import cache
from threading import BoundedSemaphore

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from pipeline.core.errors import InputError

SHORTEST, LONGEST = 10, 200
_hasher = PasswordHasher()
# Each hash takes 64 MiB, so a flood of sign-ins must queue rather than run side by side.
_hashing = BoundedSemaphore(2)


def _normal(password: str) -> str:
    # Keyboards differ in whether "ñ" is one character or two.
    return unicodedata.normalize("NFKC", password)


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise InputError("account.password_length", shortest=SHORTEST, longest=LONGEST)
    with _hashing:
        return _hasher.hash(_normal(password))


@cache
def _decoy_hash() -> str:
    return hash_password(secrets.token_urlsafe())


def password_matches(password: str, password_hash: str | None) -> bool:
    """Takes as long without a hash as with one, so timing does not reveal which names exist."""
    against = password_hash or _decoy_hash()
    try:
        with _hashing:
            return _hasher.verify(against, _normal(password))
    except VerificationError:
        return False
