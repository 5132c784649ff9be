"""Streets drawn twice, drawn as areas, or cut by the 180th meridian or by the file's edge."""

import pytest
from scipy.sparse.csgraph import dijkstra

from pipeline.model.settings import Settings
from pipeline.streets.town import build_town
from tests.support.maps import Sketch, grid, read_bytes
from tests.support.streets import Streets


def swept_metres(town):
    return town.network.length(a for a, duty in enumerate(town.duties) if duty.service != "none")


@pytest.mark.parametrize(
    ("nodes", "ways", "more_metres"),
    [
        ({"m": (50, 100)}, ["a1 m b1"], 0),
        ({"m": (30, 100.4)}, ["b1 m a1"], 0),
        ({}, ["a1 c1"], 0),
        ({"m": (60, 100)}, ["a1 m"], 0),
        ({"p": (0, 100.3), "m": (50, 100.3), "q": (100, 100.3)}, ["p m q"], 0),
        ({"m": (50, 100), "n": (50, 140)}, ["a1 m b1", "m n"], 80),
        ({"m": (50, 100), "n": (50, 140)}, ["a1 m n"], 80),
        ({"m": (50, 110)}, ["a1 m b1"], 204),
    ],
)
def test_a_street_drawn_twice_is_swept_once(nodes, ways, more_metres):
    sketch = grid(2, 2)
    sketch.nodes(**nodes)
    for way in ways:
        sketch.way(way)
    town = sketch.town()
    assert swept_metres(town) == pytest.approx(2400 + more_metres, abs=1)
    swept = {town.network.tail(a) for a, duty in enumerate(town.duties) if duty.service != "none"}
    assert swept <= town.walking.near(0, 1000).keys()


def test_a_bridge_over_a_street_is_no_copy_of_it():
    sketch = grid(2, 2)
    sketch.nodes(m=(50, 100))
    sketch.way("a1 m b1", bridge="yes")
    assert swept_metres(sketch.town()) == pytest.approx(2600, abs=1)


def test_a_restriction_on_either_copy_binds():
    sketch = grid(1, 1)
    sketch.nodes(m=(50, 0))
    sketch.way("a0 m b0", hgv="no")
    town = sketch.town()
    assert sum(town.driving(town.settings.trucks).rules.open) == 6


@pytest.mark.parametrize(
    ("half_width", "has_centreline", "metres"), [(5, True, 200), (50, False, 400), (50, True, 400)]
)
def test_an_area_has_each_kerb_once(half_width, has_centreline, metres):
    sketch = grid(1, 1)
    sketch.nodes(w=(200, 0), e=(300, 0), nw=(200, half_width), ne=(300, half_width))
    sketch.nodes(sw=(200, -half_width), se=(300, -half_width))
    sketch.way("b0 w e" if has_centreline else "b0 w")
    sketch.way("w nw ne e se sw w", area="yes")
    assert swept_metres(sketch.town()) == pytest.approx(800 + 200 + metres, abs=1)


def test_streets_cut_at_the_180th_meridian_are_joined():
    corners = [(179.999, 0), (180, 0), (180, 1), (179.999, 1)]
    corners += [(-lon, row) for lon, row in corners]
    xml = "".join(
        f'<node id="{k}" lon="{lon}" lat="{-16 + row / 1000}"/>'
        for k, (lon, row) in enumerate(corners, 1)
    )
    for number, nodes in enumerate([(2, 1, 4, 3), (6, 5, 8, 7)], 1):
        refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
        xml += f'<way id="{number}">{refs}<tag k="highway" v="residential"/></way>'
    town = build_town(read_bytes(f"<osm>{xml}</osm>".encode()), Settings())
    assert [face.area for face in town.faces] == [pytest.approx(214 * 110.7, rel=0.01)]


@pytest.mark.parametrize("edge", ["none", "missing node", "bounds"])
def test_a_truck_drives_round_a_block_rather_than_turn_where_the_file_ends(edge):
    sketch = Sketch(w=(-100, 0), x=(0, 0), end=(0, -30), e=(100, 0), n=(100, 200), ne=(300, 200))
    sketch.way("w x e n ne e")
    sketch.way("x end ?" if edge == "missing node" else "x end")
    if edge == "bounds":
        (west, south), (east, north) = sketch.place(-200, -20), sketch.place(400, 300)
        box = f'<bounds minlon="{west}" minlat="{south}" maxlon="{east}" maxlat="{north}"/>'
        sketch.osm = lambda: read_bytes(sketch.xml().replace(b"</osm>", f"{box}</osm>".encode()))
    streets = Streets(sketch)
    graph = streets.town.driving(streets.town.settings.trucks)
    start, back = (graph.states_of[streets.arcs(way)[0]][0] for way in ("w x", "x w"))
    metres = dijkstra(graph.moves, indices=start)[back]
    assert metres == pytest.approx(180 if edge == "none" else 983, abs=1)
    assert streets.may_drive("x end x")
