"""Whole plans of awkward maps."""

import random
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.export.geojson import write_plan
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Settings
from pipeline.planning.planner import make_plan
from pipeline.streets.town import build_town
from tests.support.maps import awkward_town, grid, read_bytes
from tests.support.shared import audit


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


@settings(max_examples=8)
@given(st.integers(0, 10_000))
def test_the_auditor_finds_every_side_listed_and_every_route_legal(seed):
    xml = awkward_town(seed).xml()
    with TemporaryDirectory() as folder:
        Path(folder, "map.osm").write_bytes(xml)
        Path(folder, "plan.geojson").write_bytes(write_plan(planned(xml)))
        assert audit(Path(folder, "map.osm"), Path(folder, "plan.geojson"))["faults"] == 0
