"""Twelve blocks on short shifts: four sweepers with little time to spare, and two trucks."""

from functools import cache

from pipeline.model.request import PlanRequest
from pipeline.planning.planner import make_plan
from tests.support.crews import Published
from tests.support.maps import grid

SKETCH = grid(4, 3)


@cache
def hamlet():
    """The town and its plan."""
    town = SKETCH.town(sweepers={"max_minutes": 200})
    return town, make_plan(town, PlanRequest(town.settings, effort="quick"))


def publish_hamlet(site):
    """Today and the three days after it are all day 1."""
    published = Published(site, hamlet()[1], osm=SKETCH.xml())
    published.set_calendar(extra_days={published.date(n): 1 for n in range(-3, 4)})
    return published
