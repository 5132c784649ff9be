import subprocess
import sys
from pathlib import Path

import pytest

from pipeline import load_plan
from tests.support.village import OSM

PLAN = ("plan", "village.osm", "--effort", "quick", "--out", "out")


@pytest.fixture(autouse=True)
def files(tmp_path):
    (tmp_path / "village.osm").write_bytes(OSM)
    (tmp_path / "s.toml").write_text('[solver]\nmethod = "published"\n')


def test_it_writes_the_partition_and_a_pile_model_for_each_beat(sweepplan):
    outcome = sweepplan(*PLAN, "--settings", "s.toml", "--write-models", "models")
    assert (outcome.code, outcome.out[:9]) == (0, "Sweepers:")
    piles = {f"piles-{beat.id}.lp" for beat in load_plan("out/plan.geojson").beats}
    assert {path.name for path in Path("models").iterdir()} == {"partition-1-daily.lp", *piles}
    assert "swept_once" in Path("models/partition-1-daily.lp").read_text()


def test_the_joint_method_has_no_models_to_write(sweepplan):
    assert 'method = "published"' in sweepplan(*PLAN, "--write-models", "models").refusal()


def test_an_unknown_solver_is_refused_and_nothing_is_written(sweepplan):
    Path("s.toml").write_text('[solver]\nmethod = "published"\nmip = "cbcc"')
    outcome = sweepplan(*PLAN, "--settings", "s.toml", "--write-models", "models")
    assert outcome.code == 2
    assert "no solver called “cbcc”" in outcome.err
    assert not Path("out").exists() and not Path("models").exists()


def test_the_joint_method_does_not_load_pyomo():
    script = "import sys, pipeline.planning.planner; sys.exit('pyomo' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
