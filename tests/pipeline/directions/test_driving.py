from dataclasses import replace

import pytest

from pipeline.directions.call_outs import CallOutVisit
from pipeline.directions.driving import route_directions, way_directions
from pipeline.directions.places import Places
from pipeline.directions.work import work_of
from pipeline.model.plan import Leg, Stop
from pipeline.model.settings import Settings
from tests.support.hamlet import hamlet
from tests.support.small_plan import at, line, small_plan

PLAN = replace(small_plan(), settings=Settings(trucks={"depot": at(0, 0), "tip": at(2, 2)}))
PLACES = Places(PLAN, "en")


def texts(steps):
    return [step.text for step in steps]


def test_a_trucks_day_with_a_trip_to_the_tip():
    first, second = work_of("T1", 1, PLACES)
    assert texts(first.steps) == [
        "Leave the depot at Mitre and Roca at 12:00. Head east on Mitre, 100 m. "
        "Collect pile P1 at Mitre and Alsina (12:02).",
        "Turn left onto Alsina, 100 m. Collect pile P2 at Belgrano and Alsina (12:05).",
        "Go straight on along Alsina, 100 m.",
        "Turn right onto the unnamed street going east, 100 m to Peña. "
        "Unload at the tip on Peña (12:20).",
    ]
    assert texts(second.steps)[:3] == [
        "Leave the tip on Peña at 12:35. Collect pile P3 on Peña (12:35).",
        "Head south on Peña, 100 m to Belgrano.",
        "Turn right onto Belgrano, 200 m to Roca.",
    ]


def test_the_way_to_a_tip_outside_the_plans_streets_is_named_and_can_be_drawn():
    way = line((1, 0), (2, 0), (9, 0), (9, 9))
    legs = (Leg(0, "Mitre", 800), Leg(2, "Ruta 226", 900))
    steps = route_directions(replace(PLAN.routes[0], line=way, legs=legs, stops=()), PLACES)
    assert steps[0].text.endswith("Head east on Mitre, 800 m to Ruta 226.")
    assert steps[1].text.endswith("Unload at the tip on Ruta 226 (12:20).")
    assert PLACES.streets.beyond(steps) == [("Mitre", way[1:3]), ("Ruta 226", way[2:])]


def test_the_machine_is_told_the_side_as_it_passes_the_kerb():
    route = PLAN.routes[2]
    assert "along Mitre and sweep the left side" in route_directions(route, PLACES)[1].text
    [against] = way_directions(line((2, 0), (1, 0)), [replace(route.legs[1], vertex=0)], PLACES)
    assert against.text == "Head west on Mitre and sweep the right side, 100 m to Alsina."


def test_a_roundabout_is_one_step_unless_there_is_a_stop_on_it():
    way = line((0, 0), (0.9, 0), (1, -0.1), (1.1, 0), (1, 0.1), (1, 1))
    legs = [Leg(0, "Mitre", 90), Leg(1, None, 42, roundabout=True), Leg(4, "Alsina", 90)]
    assert texts(way_directions(way, legs, PLACES))[1:] == [
        "At the roundabout, take the exit onto Alsina, 130 m to Belgrano."
    ]
    assert texts(way_directions(way, legs, PLACES, [Stop("P1", 2, 600, 1)]))[1:] == [
        "Enter the roundabout, 15 m. Collect pile P1 at Mitre and Alsina (10:00).",
        "Leave the roundabout by Alsina, 120 m to Belgrano.",
    ]


def test_call_outs_come_with_the_way_there_and_only_to_their_own_crew():
    way = {"line": line((0, 0), (1, 0)), "legs": (Leg(0, "Mitre", 100),)}
    visits = [CallOutVisit("C1", "V1", at(1, 0), "export.call_out", 600, 90, "{x}", **way)]
    [part] = work_of("V1", None, PLACES, visits)
    assert texts(part.steps) == [
        "Head east on Mitre, 100 m to Alsina.",
        "Call-out at Mitre and Alsina, at 10:00, for about 1 h 30 min. {x}",
    ]
    assert work_of("T1", None, PLACES, visits) == []


def test_call_outs_stand_before_or_after_the_trips_as_they_fall_in_the_day():
    visits = [
        CallOutVisit(name, "T1", at(1, 0), "export.call_out", minute, 20)
        for name, minute in (("morning", 480), ("evening", 900))
    ]
    parts = work_of("T1", 1, PLACES, visits)
    assert [part.title for part in parts] == [
        "Call-outs before trip 1", "Trip 1", "Trip 2", "Call-outs",
    ]  # fmt: skip
    assert [part.steps[0].call_out for part in parts] == ["morning", None, None, "evening"]


def test_directions_of_a_real_plan_cover_the_whole_way_and_every_stop():
    plan = hamlet()[1]
    for route in plan.routes:
        steps = route_directions(route, Places(plan, "es"))
        assert tuple(step.collects for step in steps if step.collects) == route.piles
        assert sum(step.metres for step in steps) == pytest.approx(route.metres, rel=0.01)
