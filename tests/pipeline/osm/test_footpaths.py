"""Streets that no road joins to the town."""

import pytest

from pipeline.osm.classes import FOOTPATH_TAGS
from tests.support.maps import grid
from tests.support.streets import Streets


def with_island(gap=100, highway="residential", metres=100):
    """A block, and the street p q some way east of it. Paths can run by m, or further by far."""
    sketch = grid(1, 1)
    sketch.nodes(p=(100 + gap, 0), q=(100 + gap, metres), m=(100 + gap / 2, 0), far=(150, -90))
    sketch.way("p q", highway)
    return sketch


def links(sketch):
    names = {number: name for name, number in sketch.ids.items()}
    ways = [way for way in sketch.osm().ways if way.tags == FOOTPATH_TAGS]
    return [" ".join(names[node] for node in way.nodes) for way in ways]


def test_only_the_shortest_chain_is_kept():
    sketch = with_island()
    for nodes in ("b0 far p", "a0 b1", "far b0 m", "m p far"):
        sketch.way(nodes, "footway")
    assert links(sketch) == ["b0 m", "m p"]


@pytest.mark.parametrize(("detour", "expected"), [("path", "b0 far p"), ("steps", "b0 m p")])
def test_steps_are_a_last_resort(detour, expected):
    sketch = with_island()
    sketch.way("b0 m p", "steps")
    sketch.way("b0 far p", detour)
    assert links(sketch) == [expected]


@pytest.mark.parametrize(
    ("gap", "tags", "gate"),
    [(450, {}, {}), (100, {"access": "private"}, {}), (100, {}, {"barrier": "gate", "foot": "no"})],
)
def test_a_long_or_closed_path_is_no_link(gap, tags, gate):
    sketch = with_island(gap)
    sketch.way("b0 m p", "footway", **tags)
    sketch.tag("m", **gate)
    assert links(sketch) == []


@pytest.mark.parametrize(("tags", "expected"), [({}, []), ({"tunnel": "yes"}, ["b0 far p"])])
def test_a_road_makes_a_link_needless_unless_it_is_a_long_tunnel(tags, expected):
    sketch = with_island()
    sketch.way("b0 p", "primary", **tags)
    sketch.way("b0 far p", "footway")
    assert links(sketch) == expected


def test_a_chain_may_cross_a_yard():
    sketch = with_island()
    sketch.way("b0 far", "footway")
    sketch.way("far m", "service")
    sketch.way("m p", "service", service="driveway")
    assert links(sketch) == ["b0 far", "m p"]


def test_a_link_is_walked_but_never_swept_or_driven():
    sketch = with_island()
    sketch.way("b0 m p", "footway")
    streets = Streets(sketch, streets={"always": ["residential", "service"]})
    assert streets.kerbs("b0 p") == ("footpath", "footpath")
    assert not streets.may_drive("b0 p")
    start, end = (streets.network.points.index(sketch.place(name)) for name in ("a0", "q"))
    assert round(sum(link.metres for link in streets.town.walking.path([start], [end]))) == 300


@pytest.mark.parametrize(
    ("highway", "metres", "expected"),
    [
        ("pedestrian", 100, "isolated"),
        ("pedestrian", 200, "manual"),
        ("residential", 30, "manual"),
        ("residential", 20, "isolated"),
    ],
)
def test_a_scrap_that_nobody_can_reach_is_left_unless_people_live_there(highway, metres, expected):
    assert Streets(with_island(100, highway, metres)).kerbs("p q") == (expected, expected)


def test_the_planner_can_still_have_a_scrap_swept():
    rules = [{"highway": "pedestrian", "service": "manual"}]
    assert Streets(with_island(100, "pedestrian"), rules=rules).kerbs("p q")[0] == "manual"
