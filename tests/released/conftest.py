import pytest

from tests.released.samples import RELEASES


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param
