from dataclasses import replace
from itertools import combinations

import pytest
import shapely

from pipeline.export.colours import beat_colours
from pipeline.export.formats import FORMATS, export
from pipeline.export.narrow import Selection, narrow
from tests.support.refusals import refusal
from tests.support.small_plan import line, small_plan, square


@pytest.mark.parametrize(
    ("selection", "work", "piles", "kerbs"),
    [
        (Selection(beat="b1"), "B1", "P1 P4", 4),
        (Selection(zone="north"), "B2 B3", "P2 P3", 8),
        (Selection(zone="North", day=2), "B3", "P3", 4),
        (Selection(truck="T1"), "T1-1 T1-2", "P1 P2 P3 P4", 0),
        (Selection(truck="T1-2"), "T1-2", "P3 P4", 0),
        (Selection(truck="M1"), "M1-1", "", 1),
    ],
)
def test_a_part_has_its_work_and_what_that_touches(selection, work, piles, kerbs):
    part = narrow(small_plan(), selection)
    assert [each.id for each in (*part.beats, *part.routes)] == work.split()
    assert ([pile.id for pile in part.piles], len(part.kerbs)) == (piles.split(), kerbs)


@pytest.mark.parametrize(
    ("selection", "code"),
    [
        (Selection(zone="Nort"), "export.unknown_zone"),
        (Selection(zone="North", beat="B1"), "export.unknown_beat"),
        (Selection(zone="North", truck="T1"), "export.no_truck"),
        (Selection(beat="B1", truck="T1"), "export.beat_and_truck"),
        (Selection(beat="B2", day=2), "export.no_work"),
    ],
)
def test_what_is_not_there_is_refused(selection, code):
    assert refusal(narrow, small_plan(), selection).code == code


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_takes_a_vehicle_alone_and_a_plan_without_work(format):
    plan = small_plan()
    idle = replace(plan, beats=(), blocks=(), sweepers=(), piles=(), routes=())
    machine, nothing = export(plan, format, Selection(truck="M1")), export(idle, format)
    assert machine != nothing
    assert min(len(machine), len(nothing)) > 50


def test_beats_side_by_side_or_across_a_boulevard_differ_in_colour():
    model = small_plan().beats[0]
    places = [(1.2 * x, y) for x in range(5) for y in range(5)]
    beats = [replace(model, id=str(p), shape=((line(*square(*p)),),)) for p in places]
    colours = beat_colours(beats)
    for one, other in combinations(places, 2):
        if shapely.Point(one).distance(shapely.Point(other)) < 1.7:
            assert colours[str(one)] != colours[str(other)]
