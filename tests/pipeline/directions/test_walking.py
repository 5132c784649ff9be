from dataclasses import replace

import pytest

from pipeline.directions import words
from pipeline.directions.compass import turn_between
from pipeline.directions.places import Places
from pipeline.directions.walking import beat_directions
from pipeline.model.plan import Step
from tests.support.hamlet import hamlet
from tests.support.small_plan import at, line, small_plan


def texts(plan, beat, language="en"):
    return [step.text for step in beat_directions(beat, Places(plan, language))]


def walk(*steps):
    plan = small_plan()
    return texts(plan, replace(plan.beats[0], steps=steps))


def test_a_block_in_both_languages():
    plan = small_plan(roca="Italia")
    assert texts(plan, plan.beats[0])[:2] == [
        "Start at Mitre and Italia, facing east. Sweep Mitre, left side, from Italia to Alsina, "
        "100 m. Empty the cart at Mitre and Alsina.",
        "Turn left. Sweep Alsina, left side, from Mitre to Belgrano, 100 m.",
    ]
    assert texts(plan, plan.beats[0], "es")[-1] == (
        "Gire a la izquierda. Barra Italia, lado izquierdo, desde Belgrano hasta Mitre, 100 m. "
        "Vacíe el carro en Mitre e Italia."
    )


def test_an_unnamed_street_is_described_by_its_heading_and_its_neighbours():
    plan = small_plan()
    assert texts(plan, plan.beats[1])[:2] == [
        "Start at Alsina and Belgrano, facing north. "
        "Sweep Alsina, left side, from Belgrano to the next corner, 100 m.",
        "Turn left. Sweep the unnamed street going west, left side, from Alsina to Roca, 100 m.",
    ]


def test_a_tunnel_below_is_no_landmark():
    plan = small_plan()
    tunnel = replace(plan.kerbs[0], line=line((0, -1), (2, -1)), street="Metro", reason="tunnel")
    places = Places(replace(plan, kerbs=(*plan.kerbs, tunnel)), "en")
    assert places.spot(at(0.5, -0.9)) == "near Mitre"


def test_changing_kerb_is_said_and_going_on_along_one_is_a_single_step():
    east, on, back = line((0, 0), (1, 0)), line((1, 0), (2, 0)), line((2, 0), (1, 0))
    steps = walk(
        Step("sweep", east, 100, "Mitre", "left", to_street="Alsina"),
        Step("sweep", on, 100, "Mitre", "left", to_street="Peña"),
        Step("sweep", back, 100, "Mitre", "left"),
        Step("sweep", east[::-1], 100, "Mitre", "right"),
    )
    assert steps[0].endswith("Sweep Mitre, left side, to Peña, 200 m.")
    assert steps[1].startswith("Cross the street and turn back.")
    assert steps[2].startswith("Cross to the other side and go on.")


def test_a_few_strides_join_the_walk_beside_them():
    [only] = walk(
        Step("walk", line((0.95, 0), (1, 0)), 5, "Mitre"),
        Step("walk", line((1, 0), (1, 1)), 100, "Alsina"),
    )
    assert only.endswith("Walk along Alsina to Belgrano without sweeping, 100 m.")


def test_a_step_ends_at_the_street_across_it_and_not_at_the_new_name_of_its_own():
    plan = small_plan()
    onward = line((1, 0), (2, 0))
    kerbs = tuple(replace(k, street="Paraguay") if k.line == onward else k for k in plan.kerbs)
    step = Step("sweep", line((0, 0), (1, 0)), 100, "Mitre", "left", to_street="Paraguay")
    [only] = texts(replace(plan, kerbs=kerbs), replace(plan.beats[0], steps=(step,)))
    assert only.endswith("Sweep Mitre, left side, to Alsina, 100 m.")


def test_a_pile_across_the_junction_is_pointed_out():
    [only] = walk(Step("sweep", line((0, 0), (0.75, 0)), 75, "Mitre", "left", "P1"))
    assert only.endswith("Empty the cart at Mitre and Alsina, 25 m to the east.")


def test_the_way_back_along_an_unnamed_street_does_not_describe_it_again():
    out = line((0, 2), (1, 2))
    _, back = walk(
        Step("sweep", out, 100, None, "left"), Step("sweep", out[::-1], 100, None, "left")
    )
    assert back.endswith("turn back. Sweep the same street, left side, to Roca, 100 m.")


def test_a_beat_from_a_base_says_where_the_base_is():
    plan = small_plan()
    first, *_, last = texts(plan, replace(plan.beats[0], base="the Yard"))
    assert first.startswith("Leave the Yard at Mitre and Roca, going east.")
    assert last.endswith("You are back at the Yard.")


def test_a_number_after_a_right_to_left_name_stays_after_it():
    plan = small_plan(roca="הרצל")
    assert "to הרצל\u200e, 100 m" in texts(plan, plan.beats[0])[2]


def test_directions_of_a_real_plan_cover_each_kerb_and_drop_in_order():
    plan = hamlet()[1]
    for beat in plan.beats:
        steps = beat_directions(beat, Places(plan, "en"))
        assert [k for s in steps for k in s.kerbs] == [k for s in beat.steps for k in s.kerbs]
        assert [s.pile for s in steps if s.pile] == [s.drop for s in beat.steps if s.drop]
        assert [s.line[0] for s in steps] == [s.line[-1] for s in (steps[-1], *steps[:-1])]


@pytest.mark.parametrize(
    ("end", "turn"),
    [
        ((0.1, 2), "straight"), ((0.7, 2), "bear_right"), ((-0.7, 2), "bear_left"),
        ((1, 1), "right"), ((-1, 1), "left"), ((0.2, 0), "sharp_right"),
        ((-0.2, 0), "sharp_left"), ((0, 0), "back"),
    ],
)  # fmt: skip
def test_turns_after_going_north(end, turn):
    assert turn_between(line((0, 0), (0, 1)), line((0, 1), end)) == turn


def test_distances_and_days_are_worded_for_people():
    assert [words.distance(m, "es") for m in (1, 83, 114, 996, 1260)] == [
        "5 m", "85 m", "110 m", "1,0 km", "1,3 km",
    ]  # fmt: skip
    assert words.days((2, 7), "en") == "Tue"
    assert words.days((1, 3, 5, 7, 9), "en") == "Week 1: Mon, Wed, Fri; Week 2: Tue, Thu"
