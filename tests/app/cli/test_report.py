import json
from pathlib import Path

import pytest

from tests.support.maps import Sketch


@pytest.fixture
def gap(tmp_path):
    """One block with a private spur, and the id of a way that leaves the map."""
    sketch = Sketch(spur=(-50, 0))
    sketch.grid(1, 1)
    way = sketch.way("a0 spur ?", access="private")
    (tmp_path / "town.osm").write_bytes(sketch.xml())
    return way


def test_the_report_gives_kilometres_blocks_and_located_problems(sweepplan, gap):
    lines = [" ".join(line.split()) for line in sweepplan("report", "town.osm").out.splitlines()]
    assert lines[:3] == [
        "0.80 km swept by hand",
        "0.00 km swept by machine",
        "0.10 km not swept",
    ]
    assert "private" in lines[3]
    assert lines[4:7] == ["Blocks: 1", "Medians: 0", "Problems: 1"]
    assert lines[7].startswith(f"way/{gap} -35.000000,-60.0005")


def test_the_json_report_follows_the_settings(sweepplan, gap):
    Path("table.csv").write_text("street,service\nRow 0,machine")
    report = json.loads(sweepplan("report", "town.osm", "--table", "table.csv", "--json").out)
    assert report["km_by_service"] == {"manual": 0.6, "machine": 0.2, "none": 0.1}
    assert [(each["code"], each["osm"]) for each in report["problems"]] == [
        ("map.gap", f"way/{gap}")
    ]


def test_a_street_name_cannot_command_the_terminal(sweepplan):
    sketch = Sketch(x=(500, 0), y=(600, 0))
    sketch.grid(1, 1)
    sketch.way("x y", name="Isla\u009b31m")
    Path("town.osm").write_bytes(sketch.xml())
    out = sweepplan("report", "town.osm").out
    assert "Isla" in out
    assert "\u009b" not in out
