import os

from hypothesis import HealthCheck, settings

from tests.support.tiers import (  # noqa: F401
    pytest_addoption,
    pytest_collection_modifyitems,
    pytest_configure,
)

# Tests already run side by side, and starting worker processes would outlast most of them.
os.environ.setdefault("SWEEPPLAN_CORES", "1")
# Towns stay out of the user's own cache, where they would hide a fault in building them.
os.environ.setdefault("SWEEPPLAN_TOWN_CACHE_MB", "0")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
