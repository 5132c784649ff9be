import json
import subprocess
import sys

import pytest

import pipeline
from tests.support.maps import grid
from tests.support.village import OSM, ZONES, village_plan


def test_importing_the_package_loads_no_library():
    script = "import sys, pipeline; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "pipeline" in modules
    assert not {"numpy", "pydantic", "shapely", "numba", "app", "pipeline.api"} & set(modules)


def test_every_offered_name_is_there_and_documented():
    assert [name for name in pipeline.__all__ if not getattr(pipeline, name).__doc__] == []
    assert not hasattr(pipeline, "plan_city")


def test_files_become_the_planners_plan_which_survives_export_and_loading(tmp_path):
    (town := tmp_path / "town.osm").write_bytes(OSM)
    (zones := tmp_path / "zones.geojson").write_text(json.dumps(ZONES))
    plan = pipeline.plan_town(str(town), zones=zones, effort="quick")
    assert plan == village_plan()
    (tmp_path / "plan.geojson").write_bytes(pipeline.export(plan, "geojson"))
    assert pipeline.load_plan(tmp_path / "plan.geojson") == plan


def test_settings_may_be_a_mapping_a_file_or_an_object(tmp_path):
    (town := tmp_path / "town.osm").write_bytes(grid(1, 1).xml())
    (file := tmp_path / "settings.toml").write_text("sweepers.minutes_per_100m = 20")
    tables = {"sweepers": {"minutes_per_100m": 20}}
    for settings in tables, file, pipeline.Settings(**tables):
        plan = pipeline.plan_town(town, settings, effort="quick", seed=3)
        assert (plan.settings.sweepers.minutes_per_100m, plan.seed) == (20, 3)


def test_bad_input_is_named(tmp_path):
    (town := tmp_path / "town.osm").write_bytes(OSM)
    with pytest.raises(pipeline.InputError, match="max_minutes"):
        pipeline.plan_town(town, {"sweepers": {"max_minuts": 300}})
    with pytest.raises(ValueError, match="quick, normal, thorough"):
        pipeline.plan_town(town, effort="heroic")
    with pytest.raises(pipeline.InputError):
        pipeline.load_plan(town)
