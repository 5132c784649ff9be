"""Moving a street, covering for a broken machine, and the checker that judges both."""

from dataclasses import replace

import pytest

from pipeline.check import find_faults
from pipeline.core.errors import InputError
from pipeline.dispatch.crew_names import identify_shortage
from pipeline.dispatch.orders import Shortage
from pipeline.dispatch.short_day import plan_short_day
from pipeline.model.calendar import Visit
from pipeline.model.edits import MoveStreet
from pipeline.revision.editing import apply_edits
from tests.support.machines import kerbs_by_crew, machine_town
from tests.support.maps import grid
from tests.support.planning import codes, plan_of

MACHINE = {"shift_minutes": 80, "hopper_m3": 0.4, "water_litres": 110, "break_minutes": 5}


@pytest.fixture(scope="module")
def town():
    return machine_town(grid(4, 4), MACHINE | {"minutes_at_tip": 5, "minutes_at_water": 5})


@pytest.fixture(scope="module")
def plan(town):
    plan = plan_of(town)
    assert plan.summary.machines == 2
    return plan


def on_street(plan, kerb):
    street = next(each.street for each in plan.kerbs if each.id == kerb)
    return {each.id for each in plan.kerbs if each.street == street}


def test_a_street_moves_to_another_machine_and_nothing_else_does(town, plan):
    before = kerbs_by_crew(plan)
    kerb = min(before["M1"])
    edited = apply_edits(town, plan, [MoveStreet(kerb=kerb, machine="M2")])
    moved = before["M1"] & on_street(plan, kerb)
    assert kerbs_by_crew(edited.plan) == {"M1": before["M1"] - moved, "M2": before["M2"] | moved}
    assert edited.broken == ()
    assert len({route.id for route in edited.plan.routes}) == len(edited.plan.routes)


def test_moving_too_much_gives_a_draft_that_says_so(town, plan):
    streets = {kerb.street: kerb.id for kerb in plan.kerbs if kerb.id in kerbs_by_crew(plan)["M1"]}
    edits = [MoveStreet(kerb=kerb, machine="M2") for kerb in streets.values()]
    edited = apply_edits(town, plan, edits)
    assert list(kerbs_by_crew(edited.plan)) == ["M2"]
    assert "machine.too_long" in codes(edited.broken)


@pytest.mark.parametrize(("kerb", "machine"), [(None, "M9"), ("nowhere", "M2")])
def test_an_unknown_machine_or_kerb_is_named(town, plan, kerb, machine):
    with pytest.raises(InputError, match=kerb or machine):
        apply_edits(town, plan, [MoveStreet(kerb=kerb or plan.kerbs[0].id, machine=machine)])


def day_without(town, plan, *machines, overtime=0):
    shortage = identify_shortage(plan, Shortage(trucks_out=machines, overtime_minutes=overtime))
    return plan_short_day(town, plan, 3, shortage, {}).plan


def test_a_broken_machines_kerbs_are_shared_as_far_as_shift_and_overtime_go(town, plan):
    usual, short = kerbs_by_crew(plan), day_without(town, plan, "m1")
    (swept,) = kerbs_by_crew(short, 3).values()
    assert swept > usual["M2"]
    assert {k.id for k in short.kerbs if k.reason == "no_machine"} == usual["M1"] - swept != set()
    assert "machine.left_today" in codes(short.notices)
    longer = day_without(town, plan, "M1", overtime=60)
    assert kerbs_by_crew(longer, 3) == {"M2": usual["M1"] | usual["M2"]}
    assert "machine.left_today" not in codes(longer.notices)
    assert {kerb.reason for kerb in day_without(town, plan, "M1", "M2").kerbs} == {"no_machine"}


def test_covering_keeps_to_the_windows():
    rules = [{"highway": "residential", "when": "We 08:00-08:40"}]
    town = machine_town(grid(4, 4), rules=rules)
    plan = plan_of(town)
    short = day_without(town, plan, "M1", overtime=120)
    assert kerbs_by_crew(short, 3)["M2"] > kerbs_by_crew(plan, 3)["M2"]
    assert {k.missed_visits for k in short.kerbs if k.reason} == {(Visit(3, 480, 520),)}


def each_route(change):
    return lambda plan: replace(plan, routes=tuple(map(change, plan.routes)))


def each_leg(change):
    return each_route(lambda route: replace(route, legs=tuple(map(change, route.legs))))


def with_machine(**changes):
    def change(plan):
        machine = plan.settings.machine.model_copy(update=changes)
        return replace(plan, settings=plan.settings.model_copy(update={"machine": machine}))

    return change


def other_side(kerb):
    return kerb.translate(str.maketrans("LR", "RL"))


def at_night(plan):
    return replace(plan, kerbs=(replace(plan.kerbs[0], visits=(Visit(1, 0, 60),)), *plan.kerbs[1:]))


FAULTS = {
    "machine.hopper_overflows": with_machine(hopper_m3=0.1),
    "machine.tank_runs_dry": each_route(lambda route: replace(route, refills=False)),
    "machine.ends_loaded": each_route(lambda route: replace(route, empties=False)),
    "machine.too_long": with_machine(shift_minutes=30),
    "machine.too_many": with_machine(count=1),
    "machine.trips_apart": with_machine(minutes_at_tip=9),
    "machine.no_break": each_leg(lambda leg: replace(leg, break_minutes=0)),
    "machine.not_beside_kerb": each_leg(
        lambda g: replace(g, kerbs=tuple(map(other_side, g.kerbs)))
    ),
    "check.shift_broken": with_machine(sweeping_kmh=7),
    "check.kerb_not_swept_once": each_leg(lambda leg: replace(leg, kerbs=())),
    "check.kerb_swept_too_seldom": each_route(lambda route: replace(route, days=(1, 2))),
}


@pytest.mark.parametrize(
    ("code", "spoil"), [*FAULTS.items(), ("check.kerb_swept_too_seldom", at_night)]
)
def test_the_checker_finds(town, plan, code, spoil):
    assert code in codes(find_faults(town, spoil(plan)))
