from dataclasses import replace

from pipeline.directions.driving import route_directions
from pipeline.directions.places import Places
from pipeline.model.calendar import Visit
from tests.support.machine_plan import machine_plan


def steps_of(plan, trip=0, language="en"):
    return route_directions(plan.routes[trip], Places(plan, language))


def test_the_brooms_come_up_for_a_break_and_for_the_drive_to_the_tip():
    steps = steps_of(machine_plan())
    assert [(step.action, step.brooms) for step in steps] == [
        ("sweep", "down"), ("break", "up"), ("sweep", "down"), ("drive", "up"), ("tip", None),
    ]  # fmt: skip
    assert steps[1].text == "Brooms up. Take your break at Mitre and Alsina (06:01, 30 min)."
    assert steps[-1].text == "Empty the hopper at the tip at Belgrano and Peña (06:33, 15 min)."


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
