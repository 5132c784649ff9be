import pytest

from pipeline.export.formats import export
from tests.support.hamlet import hamlet
from tests.support.small_plan import AWKWARD, small_plan


@pytest.fixture(params=["by hand", "planned"])
def plan(request):
    return small_plan(AWKWARD, "улица Ле́нина") if request.param == "by hand" else hamlet()[1]


@pytest.fixture
def saved(tmp_path):
    """Exports to a file, and returns its path."""

    def save(plan, format, name, *selection, **options):
        (tmp_path / name).write_bytes(export(plan, format, *selection, **options))
        return tmp_path / name

    return save
