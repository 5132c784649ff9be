import json
import subprocess
import sys
from pathlib import Path

import pytest

from pipeline.export.geojson import read_plan, write_plan
from tests.support.village import OSM, ZONES, village_plan

PLAN = ("plan", "village.osm", "--effort", "quick", "--out", "out")


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "village.osm").write_bytes(OSM)
    (tmp_path / "zones.geojson").write_text(json.dumps(ZONES))


def test_it_writes_the_plan_and_its_map_with_progress_on_standard_error(sweepplan):
    outcome = sweepplan(*PLAN, "--zones", "zones.geojson")
    assert outcome.code == 0
    assert sorted(path.name for path in Path("out").iterdir()) == ["map.html", "plan.geojson"]
    assert Path("out/plan.geojson").read_bytes() == write_plan(village_plan())
    assert "OpenStreetMap contributors" in Path("out/map.html").read_text("utf-8")
    assert "% Routing the trucks" in outcome.err
    assert outcome.out.startswith("Sweepers: 3 ")
    assert not Path("data").exists()


def test_tables_the_roster_and_the_time_limit_add_to_the_settings_file(sweepplan):
    Path("s.toml").write_text(
        '[sweepers]\nmax_minutes = 200\n[[rules]]\nstreet = "Row 0"\neffort = 2'
    )
    Path("streets.csv").write_text("Arteria;Servicio;Jefe\nrow 3;sin barrido;Eva\n", "cp1252")
    Path("people.csv").write_text("Nombre;Ritmo\nPeña;1,1\n", "cp1252")
    extras = ("--table", "streets.csv", "--roster", "people.csv", "--time-limit", 600, "--seed", 4)
    column = ("--column", "streets.csv:Arteria=street")
    outcome = sweepplan(*PLAN, "--settings", "s.toml", *extras, *column)
    assert outcome.code == 0
    assert "streets.csv: The column “Jefe” was ignored" in outcome.err

    plan = read_plan(Path("out/plan.geojson").read_bytes())
    assert plan.notices[0].code == "sheet.column_ignored"
    assert {kerb.service for kerb in plan.kerbs if kerb.street == "Row 3"} == {"none"}
    assert {kerb.effort for kerb in plan.kerbs if kerb.street == "Row 0"} == {2}
    assert [sweeper.pace for sweeper in plan.sweepers if sweeper.name == "Peña"] == [1.1]
    assert (plan.settings.sweepers.max_minutes, plan.settings.sweepers.min_minutes) == (200, 133)
    assert (plan.settings.solver.time_limit_seconds, plan.seed) == (600, 4)


FAR_AWAY = {"type": "Polygon", "coordinates": [[[1, 1], [1.01, 1], [1.01, 1.01], [1, 1]]]}


@pytest.mark.parametrize(
    ("option", "content", "cause"),
    [
        (None, b"", "empty"),
        (None, OSM[: len(OSM) // 2], "truncated"),
        (None, b"%PDF-1.7", "OpenStreetMap"),
        ("--settings", b"[sweepers]\nmax_minuts = 300", "max_minutes"),
        ("--table", b"street,frequency\nStreet A,hourly", "hourly"),
        (
            "--zones",
            json.dumps({"type": "Feature", "geometry": FAR_AWAY}).encode(),
            "holds no street",
        ),
    ],
    ids=["empty", "truncated", "no map", "setting", "table", "zone"],
)
def test_a_bad_file_gets_one_message_and_no_output(sweepplan, option, content, cause):
    Path("given" if option else "village.osm").write_bytes(content)
    assert cause in sweepplan(*PLAN, *((option, "given") if option else ())).refusal()
    assert not Path("out").exists()


def test_bad_paths_and_values_are_named_before_any_planning(sweepplan):
    assert "absent.osm" in sweepplan("plan", "absent.osm", "--out", "out").refusal()
    assert "zones.geojson" in sweepplan("plan", "village.osm", "--out", "zones.geojson").refusal()
    assert "time_limit" in sweepplan(*PLAN, "--time-limit", "nan").refusal()
    assert "No se puede" in sweepplan(*PLAN[:-1], "village.osm/out", language="es").refusal()


def test_proposed_zones_can_be_planned(sweepplan):
    assert sweepplan("zones", "village.osm", "--count", 2, "--out", "two.geojson").code == 0
    assert sweepplan(*PLAN, "--zones", "two.geojson").code == 0
    summary = read_plan(Path("out/plan.geojson").read_bytes()).summary
    assert [zone.blocks > 0 for zone in summary.zones] == [True, True]
    assert summary.blocks == 9


def test_starting_up_loads_no_solver_web_stack_or_database():
    code = "import sys, app.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"numpy", "pydantic", "fastapi", "sqlalchemy"} & set(loaded)
