from dataclasses import replace
from itertools import permutations

import pytest
from pyproj import Geod

from pipeline.core.errors import InputError
from pipeline.inspection.model import DaySoFar, RoundRequest
from pipeline.inspection.rounds import plan_round
from pipeline.model.plan import Beat, Kerb, Step, Sweeper
from tests.support.avenue import Target, best_on_a_line
from tests.support.maps import Sketch
from tests.support.small_plan import small_plan

SWEEPING = 100 / 11
"""Metres a minute, from 06:00."""


def metres_between(one, other):
    return Geod(ellps="WGS84").inv(*one, *other)[2]


class Street:
    """Sweepers S1, S2… who each sweep once from one point to another, as two kerbs."""

    def __init__(self, sketch, *walks, pace=1, effort=1, **settings):
        self.sketch, self.town = sketch, sketch.town(**settings)
        kerbs, beats, sweepers = [], [], []
        for n, walk in enumerate(walks, 1):
            line = tuple(sketch.place(*xy) for xy in walk)
            metres, halves = metres_between(*line), (f"{n}a", f"{n}b")
            kerbs += [
                Kerb(half, line, metres / 2, "left", None, "residential", "manual", effort=effort)
                for half in halves
            ]
            step = Step("sweep", line, metres, None, "left", kerbs=halves)
            beats.append(Beat(f"B{n}", (), "Town", 0, (1,), "daily", f"S{n}", (step,)))
            sweepers.append(Sweeper(f"S{n}", "Town", (f"B{n}",), f"Name {n}", pace))
        parts = {"kerbs": tuple(kerbs), "beats": tuple(beats), "sweepers": tuple(sweepers)}
        self.plan = replace(small_plan(), settings=self.town.settings, **parts)

    def round(self, start=(0, 0), so_far=None, day=1, **wishes):
        request = RoundRequest(start=self.sketch.place(*start), **wishes)
        return plan_round(self.town, self.plan, day, request, so_far or DaySoFar())

    def east_of(self, meeting):
        return metres_between(self.sketch.place(0, 0), meeting.point)


def avenue(*walks, **options):
    sketch = Sketch(a=(0, 0), b=(4000, 0))
    sketch.way("a b")
    return Street(sketch, *(((one, 0), (other, 0)) for one, other in walks), **options)


@pytest.mark.parametrize("goal", ["finish", "distance"])
@pytest.mark.parametrize(
    ("start", "walks"),
    [
        (0, [(500, 2500), (3000, 1000), (1500, 100)]),
        (2000, [(1800, 200), (2300, 3900), (3500, 3100)]),
    ],
)
def test_on_a_straight_avenue_it_agrees_with_the_linear_programs(start, walks, goal):
    street = avenue(*walks)
    made = street.round((start, 0), mode="foot", start_time="06:10", goal=goal)
    targets = [
        Target(one, SWEEPING if other > one else -SWEEPING, 360, 360 + abs(other - one) / SWEEPING)
        for one, other in walks
    ]

    def best(lost):
        timely = [target._replace(leaves=target.leaves - lost) for target in targets]
        each = (best_on_a_line(start, 370, o, 75, 5 + lost, goal) for o in permutations(timely))
        return min(found for found in each if found is not None)

    # Waiting for a whole minute loses up to one, and the time to make up what is swept in it.
    found, slack = (made.end_minute, 0) if goal == "finish" else (made.metres, 2 * SWEEPING)
    assert len(made.meetings) == 3
    assert best(lost=0) * 0.999 <= found <= best(lost=1.3) + 3 * slack
    for meeting in made.meetings:
        target = targets[int(meeting.sweeper[1:]) - 1]
        place = target.place + target.speed * (meeting.minute - 360)
        assert street.east_of(meeting) == pytest.approx(place, abs=10)
        assert meeting.arrival_minute <= meeting.minute + 1e-6


def test_pace_effort_and_the_furthest_tick_move_the_sweeper():
    def met_at(so_far=None, **options):
        street = avenue((0, 2000), **options)
        (meeting,) = street.round(so_far=so_far, start_time="08:00", speed_kmh=100).meetings
        return street.east_of(meeting) / SWEEPING - meeting.minute + 360, meeting.late_minutes

    assert met_at() == (pytest.approx(0, abs=0.1), None)
    assert met_at(pace=0.5)[0] == met_at(effort=2)[0] == pytest.approx(-60.5, abs=0.1)
    assert met_at(DaySoFar(ticks={"S1": {"1a": 450}})) == pytest.approx((20, -20), abs=0.5)
    done = DaySoFar(ticks={"S1": {"1b": 470, "1a": 475}})
    assert avenue((0, 2000)).round(so_far=done, start_time="08:00").missed == {"S1": "finished"}


def test_where_not_all_fit_those_unvisited_for_longest_are_met_and_the_rest_named():
    street = avenue((1900, 1000), (2100, 3000), (100, 1000), (2000, 2050), (2000, 1000))
    so_far = DaySoFar(now=370.5, days_unvisited={"S1": 2, "S2": 3, "S4": 9, "S5": 0})
    made = street.round((2000, 0), so_far, mode="foot", end_time="06:50")
    assert [meeting.sweeper for meeting in made.meetings] == ["S2", "S3"]
    assert (made.start_minute, made.visited) == (370, ("S5",))
    assert made.missed == {"S1": "no_time", "S4": "finished"}
    assert made.end_minute <= 410
    again = street.round(so_far=so_far, sweepers=["name 5", "S5"])
    assert [meeting.sweeper for meeting in again.meetings] == ["S5"]
    assert street.round(day=2, sweepers=["S1"]).missed == {"S1": "not_working"}


def test_a_night_shift_is_met_after_midnight():
    street = avenue((0, 3000), sweepers={"start_time": "22:00"})
    (meeting,) = street.round(start_time="00:30", end_time="01:00").meetings
    assert 1470 < meeting.minute < 1480
    assert street.round(start_time="23:50", end_time="00:30").meetings


def block(**tags):
    """The sweeper is 100 m west of the foreman, who may have to go round by the north."""
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(200, 0), d=(300, 0), e=(300, 100), f=(0, 100))
    sketch.way("a b")
    sketch.way("b c", **tags)
    sketch.way("c d e f a")
    return Street(sketch, ((50, 0), (0, 0)), pace=0.01)


@pytest.mark.parametrize(
    ("tags", "go_round"),
    [
        ({}, ""),
        ({"oneway": "yes"}, "car bicycle"),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "car"),
        ({"oneway": "yes", "cycleway": "opposite_lane"}, "car"),
        ({"oneway": "yes", "oneway:hgv": "no"}, "car bicycle"),
        ({"hgv": "no", "maxweight": "3.5"}, ""),
        ({"motor_vehicle": "no", "hgv": "yes"}, "car"),
        ({"bicycle": "no"}, "bicycle"),
        ({"highway": "pedestrian"}, "car bicycle"),
        ({"highway": "pedestrian", "bicycle": "yes"}, "car"),
    ],
)
def test_each_way_of_going_keeps_its_own_rules(tags, go_round):
    street = block(**tags)
    for mode in ("foot", "bicycle", "car"):
        (meeting,) = street.round((250, 0), mode=mode).meetings
        drawn = sum(map(metres_between, meeting.line, meeting.line[1:]))
        assert meeting.metres == pytest.approx(600 if mode in go_round else 200, abs=4), mode
        assert drawn == pytest.approx(meeting.metres, abs=0.1)


def test_a_car_goes_round_the_block_for_a_sweeper_just_behind_it():
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(100, 100), d=(0, 100))
    sketch.way("a b c d a", oneway="yes")
    (meeting,) = Street(sketch, ((20, 0), (10, 0)), pace=0.01).round((60, 0)).meetings
    assert meeting.metres == pytest.approx(360, abs=3)
    assert sum(map(metres_between, meeting.line, meeting.line[1:])) == pytest.approx(360, abs=3)


def test_a_banned_turn_is_not_made():
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(200, 0), d=(200, 100), e=(100, 100), f=(0, 100))
    approach, side = sketch.way("a b", oneway="yes"), sketch.way("b e")
    sketch.way("b c d e f a", oneway="yes")
    sketch.restriction("no_left_turn", approach, "b", side)
    street = Street(sketch, ((100, 40), (100, 50)), pace=0.01)
    for mode, metres in (("foot", 90), ("bicycle", 410), ("car", 410)):
        assert street.round((50, 0), mode=mode).metres == pytest.approx(metres, abs=3)


def test_a_sweeper_where_no_car_may_go_is_named():
    sketch = Sketch(a=(0, 0), b=(500, 0))
    sketch.way("a b", highway="pedestrian")
    street = Street(sketch, ((100, 0), (400, 0)))
    assert street.round().missed == {"S1": "out_of_reach"}
    assert street.round(mode="foot").missed == {}


@pytest.mark.parametrize(
    ("wishes", "code"),
    [
        ({"start": (0, 5000)}, "start_off_map"),
        ({"sweepers": ["Nobody"]}, "unknown_sweeper"),
        ({"start_time": "08:00", "end_time": "07:00"}, "ends_before_start"),
    ],
)
def test_a_wish_that_makes_no_sense_is_refused(wishes, code):
    with pytest.raises(InputError) as refusal:
        avenue((0, 2000)).round(**wishes)
    assert refusal.value.notice.code == f"round.{code}"
