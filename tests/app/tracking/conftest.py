import pytest

from tests.support.tracked import Tracked


@pytest.fixture
def town(embedded_api):
    return Tracked(embedded_api)


@pytest.fixture
def stored_town(api):
    """On each kind of database."""
    return Tracked(api)
