from pipeline.export.geojson import read_plan, write_plan
from pipeline.model.compacting import compacted
from tests.support.maps import grid
from tests.support.planning import plan_of


def test_a_compacted_plan_is_written_alike_and_holds_each_point_once():
    read = read_plan(write_plan(plan_of(grid(3, 2).town())))
    plan = compacted(read)
    assert write_plan(plan) == write_plan(read)
    steps = [step for beat in plan.beats for step in beat.steps]
    points = [point for item in (*plan.kerbs, *steps, *plan.routes) for point in item.line]
    assert len(set(map(id, points))) == len(set(points)) < len(points)
