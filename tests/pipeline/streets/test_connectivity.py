import pytest

from pipeline.streets.report import list_kerbs
from tests.support.maps import grid


@pytest.mark.parametrize(
    ("highway", "oneway", "metres", "reason"),
    [
        ("primary", "yes", 600, "no_return"),
        ("primary", "-1", 600, "no_return"),
        ("primary", "yes", 400, None),
        ("primary", "no", 600, None),
        ("residential", "yes", 600, None),
    ],
)
def test_a_long_one_way_main_road_that_runs_off_the_map_is_left_out(
    highway, oneway, metres, reason
):
    sketch = grid(2, 2, highway="primary", oneway="no", lit="yes")
    sketch.nodes(edge=(200 + metres, 100))
    sketch.way("c1 edge", highway, name="Way Out", oneway=oneway, lit="yes")
    kerbs = list_kerbs(sketch.town())
    assert {kerb.reason for kerb in kerbs if kerb.street == "Way Out"} == {reason}
    assert {kerb.service for kerb in kerbs if kerb.street != "Way Out"} == {"manual"}
