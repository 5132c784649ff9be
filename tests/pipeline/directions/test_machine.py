from dataclasses import replace

import pytest

from pipeline.directions.driving import route_directions
from pipeline.directions.places import Places
from pipeline.model.calendar import Visit
from pipeline.model.plan import Leg
from tests.support.machine_plan import machine_plan
from tests.support.small_plan import line


def steps_of(plan, trip=0, language="en"):
    return route_directions(plan.routes[trip], Places(plan, language))


def test_the_brooms_come_up_for_a_break_and_for_the_drive_to_the_tip():
    steps = steps_of(machine_plan())
    assert [(step.action, step.brooms) for step in steps] == [
        ("sweep", "down"), ("break", "up"), ("sweep", "down"), ("drive", "up"), ("tip", None),
    ]  # fmt: skip
    assert steps[1].text == "Brooms up. Take your break at Mitre and Alsina (06:01, 30 min)."
    assert steps[-1].text == "Empty the hopper at the tip at Belgrano and Peña (06:33, 15 min)."


@pytest.mark.parametrize(("gap", "orders"), [(0.15, ["down"]), (0.5, ["down", "up", "down"])])
def test_the_brooms_stay_down_across_a_junction_but_not_along_a_street(gap, orders):
    plan = machine_plan()
    first, second, _ = plan.routes[0].legs
    legs = (first, Leg(1, "Mitre", 100 * gap), replace(second, vertex=2, break_minutes=0))
    trip = replace(plan.routes[0], line=line((0, 0), (1, 0), (1 + gap, 0), (2, 0)), legs=legs)
    *steps, _tipping = steps_of(replace(plan, routes=(trip,)))
    assert [step.brooms for step in steps] == orders
    assert [kerb for step in steps for kerb in step.kerbs] == [*first.kerbs, *second.kerbs]
    assert sum(step.metres for step in steps) == pytest.approx(200, abs=1)


def test_a_refill_is_worded_in_spanish():
    assert steps_of(machine_plan(), 1, "es")[-1].text == (
        "Llene el tanque de agua en la toma de agua, en Belgrano y Alsina (06:49, 10 min)."
    )


def test_a_window_is_said_once_and_only_that_of_this_pass():
    plan = machine_plan()
    visits = (Visit(1, 360, 480), Visit(1, 840, 960))
    plan = replace(plan, kerbs=tuple(replace(kerb, visits=visits) for kerb in plan.kerbs))
    said = [step.text.partition("Sweep only ")[2] for step in steps_of(plan)]
    assert said == ["from 06:00 to 08:00.", "", "", "", ""]
