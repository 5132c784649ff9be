import json

import pytest

from pipeline.export.geojson import write_plan
from tests.support.village import OSM, village_plan


@pytest.fixture
def command(sweepplan, tmp_path):
    (tmp_path / "town.osm").write_bytes(OSM)
    (tmp_path / "plan.geojson").write_bytes(write_plan(village_plan()))
    return lambda *more, **config: sweepplan(
        "round", "plan.geojson", "--start", "-60,-35", *more, **config
    )


def test_a_round_is_planned_from_files(command):
    made = json.loads(command("--map", "town.osm", "--json").out)
    lines = command("--map", "town.osm", language="es").out.splitlines()
    working = {beat.sweeper for beat in village_plan().beats if 1 in beat.days}
    assert {each["sweeper"] for each in made["meetings"]} == working
    assert lines[0].startswith(f"Encuentros: {len(working)}, de 06:00 a {made['end_time']}")
    assert [line[:5] for line in lines[1:]] == [each["time"] for each in made["meetings"]]


def test_each_refusal_names_the_option(command):
    assert "--map" in command().refusal()
    assert "--start-time" in command("--start-time", "8am").refusal()
    assert "--start " in command("--start", "the depot").refusal()
    assert "no day 11" in command("--map", "town.osm", "--day", "11").refusal()
