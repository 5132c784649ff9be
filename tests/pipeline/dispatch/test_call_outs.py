"""Corners are 100 m apart and vehicles drive at 6 km/h, so each side of a block takes a minute."""

from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.directions.compass import length, turn_between
from pipeline.dispatch.call_outs import SoFar, route_call_outs
from pipeline.dispatch.on_call import spells_of, usual_on_call
from pipeline.dispatch.orders import CallOut, OnCall
from pipeline.model.settings import minute_of_day
from tests.support.maps import Sketch, grid
from tests.support.small_plan import small_plan


class Depot:
    def __init__(self, sketch, **settings):
        self.sketch, self.town = sketch, sketch.town(trucks={"speed_kmh": 6}, **settings)
        self.plan = replace(small_plan(), settings=self.town.settings, routes=())

    def van(self, id="V1", **hours):
        return OnCall(id=id, at=self.sketch.place(50, 0), **hours)

    def request(self, x, y, **details):
        return CallOut(at=self.sketch.place(x, y), **details)

    def route(self, requests, vehicles=None, **so_far):
        vehicles = [self.van()] if vehicles is None else vehicles
        return route_call_outs(self.town, self.plan, 1, requests, vehicles, SoFar(**so_far))


@pytest.fixture(scope="module")
def depot():
    return Depot(grid(4, 2))


def timetable(rounds):
    return [(booking.id, round(booking.minute - 360, 1)) for booking in rounds.bookings]


def test_drives_to_the_point_of_the_street_beside_the_place(depot):
    [booking] = depot.route({"a": depot.request(330, 12)}).bookings
    assert booking.minute == pytest.approx(362.8, abs=0.02)
    assert length(booking.line) == pytest.approx(280, abs=1)
    assert booking.line[-1] == pytest.approx(depot.sketch.place(330, 0), abs=1e-6)
    assert [leg.street for leg in booking.legs] == ["Row 0"]


def test_goes_round_a_one_way_block_for_a_place_just_behind():
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(100, 100), d=(0, 100))
    sketch.way("a b c d a", oneway="yes")
    depot = Depot(sketch)
    assert timetable(depot.route({"ahead": depot.request(70, 0)})) == [("ahead", 0.2)]
    [behind] = depot.route({"behind": depot.request(30, 0)}).bookings
    assert length(behind.line) == pytest.approx(380, abs=1)


def test_obeys_a_banned_turn():
    sketch = Sketch()
    ways = sketch.grid(2, 2)
    asked = {"a": CallOut(at=sketch.place(100, 40))}
    assert timetable(Depot(sketch).route(asked)) == [("a", 0.9)]
    sketch.restriction("no_left_turn", ways["a0 b0"], "b0", ways["b0 b1"])
    assert timetable(Depot(sketch).route(asked)) == [("a", 3.1)]


def test_waits_for_a_window_and_serves_the_earlier_one_first(depot):
    rounds = depot.route(
        {
            "near": depot.request(150, 0, earliest="08:00"),
            "far": depot.request(350, 0, latest="06:10"),
        }
    )
    assert timetable(rounds) == [("far", 3), ("near", 120)]


def test_two_requests_outweigh_one_of_higher_priority_and_a_second_van_takes_all(depot):
    requests = {
        "big": depot.request(350, 0, priority=5, minutes=60, latest="06:10"),
        "one": depot.request(150, 0, priority=3, latest="06:10"),
        "two": depot.request(250, 0, priority=3, latest="06:30"),
    }
    assert depot.route(requests).left_out == {"big": "crowded_out"}
    assert depot.route(requests, [depot.van(), depot.van("V2")]).left_out == {}


def test_the_urgent_request_comes_first_and_no_van_idles_while_others_wait(depot):
    requests = {"near": depot.request(150, 0), "urgent": depot.request(350, 0, priority=30)}
    assert timetable(depot.route(requests))[0] == ("urgent", 3)
    vans = [depot.van("Late", start="14:00"), depot.van(), depot.van("V2")]
    assert sorted(timetable(depot.route(requests, vans))) == [("near", 1), ("urgent", 3)]


def test_names_why_each_request_is_left_out(depot):
    requests = {
        "field": depot.request(200, 900),
        "gone": depot.request(150, 0, latest="08:00"),
        "night": depot.request(150, 0, earliest="22:00"),
        "long": depot.request(150, 0, minutes=600),
    }
    assert depot.route(requests, now=540).left_out == {
        "field": "no_road", "gone": "window_passed",
        "night": "out_of_hours", "long": "out_of_hours",
    }  # fmt: skip
    assert set(depot.route(requests, []).left_out.values()) == {"no_vehicle"}


def test_a_map_with_no_street_for_trucks_serves_nothing():
    depot = Depot(grid(1, 1, highway="pedestrian"))
    assert depot.route({"a": depot.request(50, 0)}).left_out == {"a": "no_road"}


@pytest.mark.parametrize(("done", "starts"), [((), 22), (("first",), 11)])
def test_a_new_request_is_reached_from_the_job_in_hand(depot, done, starts):
    requests = {"first": depot.request(150, 0)}
    before = depot.route(requests).bookings
    requests["new"] = depot.request(250, 0, priority=30)
    after = depot.route(requests, now=370, bookings=before, done=done)
    assert after.bookings[0] == before[0]
    assert after.bookings[1].line[0] == before[0].line[-1]
    assert timetable(after)[1] == ("new", starts)


def test_work_not_yet_begun_gives_way_to_an_urgent_request(depot):
    requests = {"slow": depot.request(150, 0, earliest="07:00", latest="07:00", minutes=60)}
    before = depot.route(requests).bookings
    requests["urgent"] = depot.request(250, 0, earliest="07:10", latest="07:20", priority=30)
    assert depot.route(requests, now=400, bookings=before).left_out == {"slow": "crowded_out"}


def test_a_truck_is_on_call_only_outside_its_trips():
    plan = small_plan()
    spells = spells_of(usual_on_call(plan, out=()), plan, day=1)
    assert [(s.crew, s.start, s.end) for s in spells] == [("T1", 360, 720), ("T1", 775, 1080)]
    assert usual_on_call(plan, out=("T1",)).id == "C1"


@given(
    st.lists(st.tuples(st.integers(0, 400), st.integers(0, 200), st.integers(0, 50)), max_size=5)
)
def test_any_round_is_continuous_on_time_and_never_turns_back(depot, places):
    requests = {
        str(index): depot.request(x, y, minutes=10, earliest=f"06:{opens:02}", latest="06:55")
        for index, (x, y, opens) in enumerate(places)
    }
    rounds = depot.route(requests)
    assert sorted([*rounds.left_out, *(b.id for b in rounds.bookings)]) == sorted(requests)
    free, driven = 360, []
    for booking in rounds.bookings:
        arrival = free + length(booking.line) / 100
        assert max(arrival - 0.05, minute_of_day(requests[booking.id].earliest)) <= booking.minute
        assert booking.minute <= 415
        assert not driven or length((driven[-1], booking.line[0])) < 0.1
        free, driven = booking.minute + 10, [*driven, *booking.line]
    hops = [hop for hop in pairwise(driven) if length(hop) > 0.5]
    assert "back" not in {turn_between(*pair) for pair in pairwise(hops)}
