import math

import pytest

from tests.support.maps import Sketch, grid
from tests.support.planning import codes, plan_of, zone


def test_four_blocks_share_the_one_corner_that_they_all_touch():
    sketch = grid(2, 2)
    (pile,) = plan_of(sketch.town(), [zone(sketch, "Centre", 1, 1, 199, 199)]).piles
    assert (pile.point, set(pile.streets)) == (sketch.place("b1"), {"Street B", "Row 1"})


def test_sweepers_share_piles():
    sketch = grid(2, 2)
    town = sketch.town(sweepers={"max_minutes": 50})
    plan = plan_of(town, [zone(sketch, "Centre", 1, 1, 199, 199)])
    assert (len(plan.beats), len(plan.piles)) == (4, 1)


def test_a_kerb_longer_than_a_cartload_gets_piles_along_it():
    sketch = Sketch(a=(0, 0), b=(1400, 0))
    sketch.way("a b")
    plan = plan_of(sketch.town())
    assert len(plan.piles) in (3, 4)
    assert {pile.point for pile in plan.piles} - {sketch.place("a"), sketch.place("b")}


def test_leaves_are_wheeled_out_of_a_street_that_no_truck_can_enter():
    sketch = grid(2, 2)
    sketch.nodes(end=(-450, 100))
    sketch.way("a1 end", "pedestrian")
    plan = plan_of(sketch.town())
    assert not any(pile.stranded for pile in plan.piles)
    assert min(pile.point[0] for pile in plan.piles) >= sketch.place(-31, 0)[0]


@pytest.mark.parametrize(("carry", "strands"), [(100, True), (800, False)])
def test_the_planner_can_say_how_far_carts_are_wheeled(carry, strands):
    sketch = grid(2, 2)
    sketch.nodes(end=(-700, 100))
    sketch.way("a1 end", "pedestrian")
    plan = plan_of(sketch.town(piles={"carry_metres": carry}))
    assert any(pile.stranded for pile in plan.piles) == strands


def test_piles_too_far_from_any_truck_are_stranded_and_reported():
    sketch = grid(2, 2)
    sketch.nodes(end=(-2600, 100))
    sketch.way("a1 end", "pedestrian")
    plan = plan_of(sketch.town())
    stranded = {pile.id for pile in plan.piles if pile.stranded}
    assert stranded
    assert "result.stranded_pile" in codes(plan.notices)
    collected = {pile for route in plan.routes for pile in route.piles}
    assert collected == {pile.id for pile in plan.piles} - stranded


@pytest.mark.parametrize("side", ["left", "right"])
def test_kerbside_piles_lie_on_the_trucks_own_side(side):
    town = grid(4, 4).town(trucks={"kerbside_pickup": True, "driving_side": side})
    plan = plan_of(town)
    points, seen = {pile.id: pile.point for pile in plan.piles}, 0
    for route in plan.routes:
        for stop in route.stops:
            places = [*route.line[stop.vertex - 1 : stop.vertex + 1], points[stop.pile]]
            before, here, pile = (complex(*xy) for xy in town.network.projection.to_metres(places))
            leftward = ((pile - here) / (here - before)).imag
            assert math.copysign(1, leftward) == (1 if side == "left" else -1)
            seen += 1
    assert seen == len(plan.piles)
