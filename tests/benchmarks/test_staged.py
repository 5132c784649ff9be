"""A baseline that is wrong would flatter Sweepplan."""

from benchmarks.staged.method import plan_staged
from benchmarks.staged.segments import grow, side_neighbours
from pipeline.beats.problem import Kind
from pipeline.beats.survey import survey
from pipeline.districts.context import DistrictContext
from pipeline.export.geojson import write_plan
from pipeline.planning.layout import lay_out
from tests.support.hamlet import SKETCH, hamlet
from tests.support.shared import audit


def test_segments_are_the_polyominoes_that_fit_the_grid():
    town, _ = hamlet()
    blocks = [unit for unit in lay_out(town, (), town.settings)[0].units if unit.closed]
    territory = survey(DistrictContext(town, "", "", town.settings, ()), blocks, [Kind()])
    levels = grow(side_neighbours(town, blocks, territory), [1] * 12, longest=3)
    # In 4 by 3 blocks: 17 dominoes, then 10 rows of three and 24 corners.
    assert [len(level) for level in levels][:4] == [12, 17, 34, 0]


def test_the_staged_plan_passes_the_auditor(tmp_path):
    plan, _ = plan_staged(*hamlet(), seconds=60)
    (tmp_path / "map.osm").write_bytes(SKETCH.xml())
    (tmp_path / "staged.geojson").write_bytes(write_plan(plan))
    assert audit(tmp_path / "map.osm", tmp_path / "staged.geojson")["manual_km"] == 6.2
