"""A street that is one-way only at rush hour has oncoming traffic for the rest of the shift."""

import pytest

from tests.support.maps import grid
from tests.support.planning import plan_of


@pytest.mark.parametrize(
    ("tags", "reasons"),
    [
        ({"oneway": "yes"}, [None, None]),
        ({"motor_vehicle__backward__conditional": "no @ (07:30-09:00)"}, ["unreachable", None]),
        ({"oneway__conditional": "yes @ (07:30-09:00)"}, ["unreachable", None]),
    ],
)
def test_the_far_kerb_is_swept_from_this_side_only_on_a_lasting_one_way(tags, reasons):
    sketch = grid(2, 2)
    sketch.nodes(north=(100, 300), bend=(200, 300))
    sketch.way("b2 north bend c2", name="Timed Street", **tags)
    plan = plan_of(sketch.town(streets={"service": "machine"}))
    by_side = {kerb.side: kerb.reason for kerb in plan.kerbs if kerb.street == "Timed Street"}
    assert [by_side["left"], by_side["right"]] == reasons
