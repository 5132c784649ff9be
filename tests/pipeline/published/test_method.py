"""A baseline that is wrong would flatter the joint method."""

import math

import pytest

from pipeline.beats.problem import Kind
from pipeline.beats.survey import survey
from pipeline.districts.context import DistrictContext
from pipeline.export.geojson import write_plan
from pipeline.model.budget import budget_for
from pipeline.model.edits import LockBeat, PinPile
from pipeline.model.request import PlanRequest
from pipeline.model.settings import Solver
from pipeline.planning.layout import lay_out
from pipeline.published.neighbours import side_neighbours
from pipeline.published.params import PublishedParams
from pipeline.published.partition import partition
from pipeline.published.piles import merge
from pipeline.published.segments import grow
from pipeline.revision.editing import apply_edits
from pipeline.revision.replanning import replan
from pipeline.solvers.models.driver import MipSolver
from tests.pipeline.test_any_settings import random_request
from tests.support.maps import Sketch, grid
from tests.support.planning import kerbs_of, plan_of, truck_routes
from tests.support.shared import audit
from tests.support.territories import all_segments, random_territory, squares

SKETCH = grid(4, 3)
PUBLISHED = Solver(method="published")


@pytest.fixture(scope="module")
def planned():
    town = SKETCH.town(sweepers={"max_minutes": 200}, solver={"method": "published"})
    return town, plan_of(town)


def linked(territory):
    return [set(links) for links in territory.links]


def beats_of(territory, caps=None, **params):
    found = partition(
        territory, linked(territory), caps, budget_for("quick"), PublishedParams(**params),
        MipSolver(),
    )  # fmt: skip
    return sorted(segment.units for segment in found)


def test_segments_are_the_polyominoes_that_fit_the_grid(planned):
    town = planned[0]
    blocks = [unit for unit in lay_out(town, (), town.settings)[0].units if unit.closed]
    territory = survey(DistrictContext(town, "", "", town.settings, ()), blocks, [Kind()])
    neighbours = side_neighbours(town, [[block] for block in blocks], territory)
    levels = grow(territory, neighbours, PublishedParams(most_blocks=3))
    # In 4 by 3 blocks: 17 dominoes, then 10 rows of three and 24 corners.
    assert [len(level.members) for level in levels] == [12, 17, 34]


@pytest.mark.parametrize("seed", range(6))
def test_every_segment_that_fits_is_grown_once_with_its_walking(seed):
    territory = random_territory(seed, max_minutes=600)
    levels = grow(territory, linked(territory), PublishedParams())
    grown = [
        (tuple(members), joining)
        for level in levels
        for members, joining in zip(level.members.tolist(), level.joining, strict=True)
    ]
    assert sorted(grown) == sorted((s.units, s.idle) for s in all_segments(territory))


def test_a_size_with_too_many_segments_keeps_the_most_compact():
    territory = squares([(x, y) for x in range(3) for y in range(3)], [10] * 9)
    fours = list(grow(territory, linked(territory), PublishedParams(segments_per_size=20)))[3]
    assert len(fours.members) == 20
    assert [0, 1, 3, 4] in fours.members.tolist()


def test_sizes_are_added_only_until_the_model_is_feasible():
    row = squares([(x, 0) for x in range(6)], [120] * 6)
    assert beats_of(row) == [(0, 1), (2, 3), (4, 5)]
    assert beats_of(row, caps=[2]) == [(0, 1, 2), (3, 4, 5)]
    assert beats_of(row, caps=[1]) == [(0, 1, 2), (3, 4, 5)]


def test_the_hull_score_favours_rows():
    territory = squares([(x, y) for y in range(2) for x in range(3)], [100] * 6)
    assert beats_of(territory) == [(0, 1, 2), (3, 4, 5)]


def test_blocks_that_no_lawful_segment_holds_still_get_beats():
    apart = squares([(0, 0), (1, 0), (5, 5), (9, 9), (10, 9)], [130, 130, 50, 40, 40])
    assert beats_of(apart) == [(0, 1), (2,), (3, 4)]
    corner = squares([(0, 0), (1, 0), (0, 1)], [100] * 3)
    assert beats_of(corner, hull_over_area=1) == [(0, 1, 2)]


@pytest.mark.parametrize(("apart", "piles"), [(18, 1), (25, 2)])
def test_piles_merge_within_twenty_metres(apart, piles):
    sketch = Sketch(a=(0, 0), b=(apart, 0), c=(apart, 100), d=(0, 100), e=(-90, 0), f=(120, 0))
    for names in ("e a b f", "b c d a", "f c", "e d"):
        sketch.way(names)
    town = sketch.town()
    scope = DistrictContext(town, "", "", town.settings, range(len(town.duties)))
    points = town.network.points
    a, b = (min(range(len(points)), key=lambda n: math.dist(points[n], sketch.place(x, 0)))
            for x in (0, apart))  # fmt: skip
    assert len(set(merge(scope, [a, b], [], 20).values())) == piles
    assert merge(scope, [a, b], [b], 20)[b] == b


def test_one_truck_takes_the_south_half_and_one_the_north(planned):
    plan = planned[1]
    latitude = {pile.id: pile.point[1] for pile in plan.piles}
    south, north = sorted(sorted(latitude[p] for p in r.piles) for r in truck_routes(plan))
    assert south[-1] <= north[0] + 1e-6
    assert len(south) - len(north) in (0, 1)


def test_the_plan_passes_the_auditor(planned, tmp_path):
    (tmp_path / "map.osm").write_bytes(SKETCH.xml())
    (tmp_path / "plan.geojson").write_bytes(write_plan(planned[1]))
    assert audit(tmp_path / "map.osm", tmp_path / "plan.geojson")["manual_km"] == 6.2


def test_a_new_plan_keeps_locked_beats_and_pinned_piles(planned):
    town, plan = planned
    edits = [LockBeat(beat=plan.beats[0].id), PinPile(pile=plan.piles[-1].id)]
    before = apply_edits(town, plan, edits).plan
    after = replan(town, PlanRequest(town.settings, effort="quick"), before, "locked")
    assert before.beats[0].steps in [beat.steps for beat in after.beats]
    assert plan.piles[-1].point in [pile.point for pile in after.piles if pile.pinned]


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5, 7, 9])  # The others have a tip behind a barrier.
def test_awkward_towns_under_any_settings_pass_the_checker(seed):
    town, zones = random_request(seed)
    plan = plan_of(town.under(town.settings.model_copy(update={"solver": PUBLISHED})), zones)
    swept = [kerb for beat in plan.beats for kerb in kerbs_of(beat)]
    assert plan.settings.solver.method == "published"
    assert sorted(swept) == sorted(kerb.id for kerb in plan.kerbs if kerb.service == "manual")
