import os

from hypothesis import HealthCheck, settings

# Tests already run side by side, and starting worker processes would outlast most of them.
os.environ.setdefault("SWEEPPLAN_CORES", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")
