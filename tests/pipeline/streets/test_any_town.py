"""Whole plans of awkward maps."""

import random
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.export.geojson import write_plan
from pipeline.planner import make_plan
from pipeline.request import PlanRequest
from pipeline.settings import Settings
from pipeline.streets.town import build_town
from tests.support.maps import Sketch, grid, read_bytes
from tests.support.shared import audit

STREET_TAGS = [
    {}, {}, {}, {"oneway": "yes"}, {"oneway": "-1"}, {"hgv": "no"}, {"maxheight": "2"},
    {"highway": "pedestrian"}, {"highway": "service"}, {"highway": "footway"},
    {"highway": "trunk"}, {"access": "private"}, {"oneway": "reversible"}, {"tunnel": "yes"},
]  # fmt: skip
NODE_TAGS = [
    {}, {}, {}, {}, {"highway": "traffic_signals"}, {"highway": "traffic_signals"},
    {"barrier": "bollard"}, {"highway": "turning_circle"},
]  # fmt: skip


def planned(content):
    town = build_town(read_bytes(content), Settings())
    return make_plan(town, PlanRequest(effort="quick"))


def test_a_map_gives_the_same_plan_however_it_was_saved():
    xml = grid(3, 2, name="Peñón").xml()
    root = ElementTree.fromstring(xml)
    root[:] = random.Random(1).sample(list(root), len(root))
    forms = [
        xml.decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        xml.decode().replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        xml.replace(b"\n", b"\r\n"),
        ElementTree.tostring(root),
    ]
    expected = write_plan(planned(xml))
    assert [write_plan(planned(form)) for form in forms] == [expected] * len(forms)


def awkward_town(seed):
    """A warped grid, with one narrow row, whose streets, corners and turns get random rules."""
    chance, sketch, ways = random.Random(seed), Sketch(), {}
    corners = [(x, y) for x in range(5) for y in range(4)]
    for x, y in corners:
        xy = 90 * x + chance.uniform(-30, 30), (0, 90, 108, 200)[y] + chance.uniform(-4, 4)
        sketch.nodes(**{f"{x},{y}": xy})
        sketch.tag(f"{x},{y}", **chance.choice(NODE_TAGS))
    for x, y in corners:
        for far in ((x + 1, y), (x, y + 1)):
            if far in corners:
                ends = f"{x},{y} {far[0]},{far[1]}"
                ways[ends] = sketch.way(ends, **chance.choice(STREET_TAGS) if ways else {})
    for _ in range(8):
        corner = chance.choice(list(sketch.ids))
        source, target = chance.sample([way for ends, way in ways.items() if corner in ends], 2)
        sketch.restriction(
            chance.choice(["no_left_turn", "only_left_turn"]), source, corner, target
        )
    return sketch


@settings(max_examples=8)
@given(st.integers(0, 10_000))
def test_the_auditor_finds_every_side_listed_and_every_route_legal(seed):
    xml = awkward_town(seed).xml()
    with TemporaryDirectory() as folder:
        Path(folder, "map.osm").write_bytes(xml)
        Path(folder, "plan.geojson").write_bytes(write_plan(planned(xml)))
        assert audit(Path(folder, "map.osm"), Path(folder, "plan.geojson"))["faults"] == 0
