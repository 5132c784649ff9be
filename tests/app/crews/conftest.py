import pytest

from tests.support.crews import Published
from tests.support.small_plan import small_plan


@pytest.fixture
def town(api):
    return Published(api, small_plan())


@pytest.fixture
def phone(api):
    return api.client(None)


@pytest.fixture
def send(town, phone):
    """Sends ticks by a crew's link, and returns the codes of those refused."""

    def send_ticks(crew, *ticks):
        answer = phone.post(f"{town.crew_path(crew)}/ticks", json={"ticks": ticks})
        return [refusal["code"] for refusal in answer.raise_for_status().json()["refused"]]

    return send_ticks
