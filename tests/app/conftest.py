import pytest
from argon2 import PasswordHasher

from app.accounts import passwords
from tests.support.postgres import empty_database, temporary_database
from tests.support.service import running_api


@pytest.fixture(autouse=True)
def cheap_password_hashes(monkeypatch):
    """Still Argon2, at a thousandth of the cost. test_passwords.py checks the real cost."""
    monkeypatch.setattr(passwords, "_hasher", PasswordHasher(1, 8, 1))


@pytest.fixture(scope="session")
def shared_postgres_url():
    with temporary_database() as url:
        yield url


@pytest.fixture
def postgres_url(shared_postgres_url):
    """An empty PostgreSQL database."""
    empty_database(shared_postgres_url)
    return shared_postgres_url


@pytest.fixture(params=["sqlite", "postgres"])
def database_url(request):
    return request.getfixturevalue("postgres_url") if request.param == "postgres" else None


@pytest.fixture
def api(tmp_path, database_url):
    """The application on an empty database of each kind. It runs no jobs."""
    with running_api(tmp_path / "data", database_url=database_url, workers=0) as running:
        yield running


@pytest.fixture
def client(api):
    return api.client("planner")


@pytest.fixture
def embedded_api(tmp_path):
    """Like `api`, for behaviour that does not depend on the database."""
    with running_api(tmp_path / "data", workers=0) as running:
        yield running
