import argon2
import pytest

from app.accounts.passwords import hash_password, password_matches


@pytest.fixture
def cheap_password_hashes():
    """Not here."""


def test_a_password_is_hashed_at_full_cost_however_its_letters_were_typed():
    stored = hash_password("contraseña larga")
    assert argon2.extract_parameters(stored) == argon2.profiles.RFC_9106_LOW_MEMORY
    assert password_matches("contrasen\u0303a larga", stored)
    assert not password_matches("contrasena larga", stored)
