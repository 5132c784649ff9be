import pytest

from pipeline.streets.report import report_map
from tests.support.maps import Sketch, grid
from tests.support.streets import boulevard


def problems(sketch, **settings):
    found = report_map(sketch.town(**settings)).problems
    assert all(problem.text("en") != problem.text("es") for problem in found)
    return found


def test_kilometres_blocks_and_bounds():
    sketch = grid(2, 1)
    sketch.nodes(farm=(200, 600))
    sketch.way("c1 farm", surface="dirt")
    report = report_map(sketch.town())
    assert report.km_by_service == {"manual": 1.4, "machine": 0, "none": 1}
    assert report.km_by_reason == {"unpaved": 1}
    assert (report.blocks, report.medians, report.problems) == (2, 0, ())
    assert report.bounds == pytest.approx((*sketch.place("a0"), *sketch.place("c1")), abs=1e-6)


def test_medians_are_counted_apart_from_blocks():
    report = report_map(boulevard().town())
    assert (report.blocks, report.medians, report.km_by_service["machine"]) == (0, 3, 0.6)


def test_bounds_across_the_antimeridian_run_from_west_to_east():
    sketch = Sketch((179.9995, 0))
    sketch.grid(2, 1)
    west, _, east, _ = report_map(sketch.town()).bounds
    assert (west, east) == (179.9995, sketch.place("c0")[0])


@pytest.mark.parametrize(
    ("tags", "code"),
    [
        ({"oneway": "yes"}, "no_way_out"),
        ({"oneway": "-1"}, "no_way_in"),
        ({"hgv": "no"}, "no_way_in"),
    ],
)
def test_a_street_that_no_truck_can_serve_is_located(tags, code):
    sketch = grid(2, 2)
    sketch.nodes(end=(-80, 100))
    way = sketch.way("a1 end", name="Trap", **tags)
    [problem] = problems(sketch)
    assert (problem.code, problem.osm) == (f"streets.{code}", f"way/{way}")
    assert problem.values == {"street": "Trap", "metres": 80}
    assert problem.location == pytest.approx(sketch.place(-40, 100), abs=1e-6)


def test_an_island_is_reported_and_the_mainland_is_not():
    sketch = grid(2, 2)
    sketch.nodes(p=(900, 0), q=(1000, 0))
    way = sketch.way("p q")
    assert [(p.code, p.osm) for p in problems(sketch)] == [
        ("streets.no_way_in_unnamed", f"way/{way}")
    ]


def test_a_single_block_can_be_driven_round():
    assert problems(grid(1, 1)) == ()


def test_a_crossing_without_a_node_is_located():
    sketch = grid(2, 2)
    sketch.way("a0 c1", name="Diagonal")
    [problem] = problems(sketch)
    assert set(problem.values.values()) == {"Diagonal", "Street B"}
    assert problem.location == pytest.approx(sketch.place(100, 50), abs=1e-6)


def test_gaps_and_broken_restrictions_are_listed():
    sketch = grid(2, 2)
    sketch.restriction("no_u_turn", sketch.way("a0 ?"), "a0", 999)
    assert [p.code for p in problems(sketch)] == ["map.gap", "map.restriction_missing"]


def test_a_driving_side_that_the_map_contradicts_is_questioned():
    codes = [p.code for p in problems(boulevard(), trucks={"driving_side": "left"})]
    assert "streets.other_driving_side_right" in codes
    assert not any("side" in p.code for p in problems(boulevard()))
