"""Two grids and the one road between them, under each kind of restriction."""

import pytest

from pipeline.core.errors import InputError
from pipeline.dispatch.roads import Roads
from pipeline.districts.bases import Bases
from pipeline.routing.service_areas import find_yards
from pipeline.streets.report import report_map
from tests.support.maps import Sketch, grid
from tests.support.streets import Streets, crossroads

REOPENED = {"openings": [{"street": "Link"}]}
SUMMER_OFF = {"name": "Summer", "dates": "Jun-Aug", "sweep": False}
LATE_SHIFT = {"name": "Late", "start_time": "15:00", "end_time": "21:00"}


def linked(node=None, **tags):
    """Link runs from c0, on a grid of four blocks, through m to p, a corner of two more."""
    sketch = grid(2, 2)
    sketch.nodes(m=(300, 0), p=(400, 0), q=(550, 0), r=(550, 150), s=(400, 150))
    sketch.nodes(t=(475, 0), u=(475, 150))
    sketch.way("p t q r u s p")
    sketch.way("t u")
    sketch.way("c0 m p", name="Link", **tags)
    sketch.tag("m", **node or {})
    return sketch


def yards(sketch, depot="a0", tip=None, **settings):
    town = sketch.town(**settings)
    kerbs = [arc for arc, duty in enumerate(town.duties) if duty.service == "manual"]
    places = [name and sketch.place(name) for name in (depot, tip)]
    found = find_yards(town.driving(town.settings.trucks), kerbs, *places, town.piece_of)
    return [town.network.points[yard.depot] for yard in found.yards], found.notices


@pytest.mark.parametrize(
    ("ban", "settings", "is_open"),
    [
        ("22:00-05:00", {}, True),
        ("22:00-05:00", {"trucks": {"start_time": "21:00"}}, False),
        ("22:00-05:00", {"sweepers": {"start_time": "14:00"}}, False),
        # A truck that could start at 6 waits for the last pile.
        ("15:00-16:00", {"trucks": {"start_time": "06:00"}}, False),
        ("Su", {}, True),
        ("Jun-Aug", {"calendar": {"seasons": [SUMMER_OFF]}}, True),
        ("Jun-Oct", {"calendar": {"seasons": [SUMMER_OFF]}}, False),
        ("2021 May 03", {"calendar": {"dates": ["2021-05-02", "2021-05-04"]}}, True),
        ("2021 May 02", {"calendar": {"dates": ["2021-05-02", "2021-05-04"]}}, False),
        ("Su", {"calendar": {"working_days": "Mo-Su"}}, False),
        ("22:00-05:00", {"calendar": {"shifts": [LATE_SHIFT]}}, False),
        ("22:00-05:00", {"rules": [{"street": "Link", "when": "Tu 03:00-06:00"}]}, False),
        ("2021 May 01-2021 Jun 01", {}, True),
        ("2021 May 01-2021 Jun 01", {"streets": {"as_of": "2021-04-20"}}, False),
        ("Mo-Fr", REOPENED, True),
        ("Mo-Fr", REOPENED | {"closures": [{"street": "Link"}]}, False),
    ],
)
def test_a_timed_ban_is_held_against_the_settings(ban, settings, is_open):
    assert (
        Streets(linked(hgv__conditional=f"no @ ({ban})"), **settings).may_drive("c0 p") == is_open
    )


def test_another_vehicle_has_its_own_hours_and_shares_a_graph_where_it_can():
    town = linked(hgv__conditional="no @ (15:00-16:00)").town()
    trucks = town.settings.trucks
    early = town.driving(trucks.model_copy(update={"start_time": "05:00", "shift_minutes": 300}))
    assert all(early.rules.open)
    assert not all(town.driving(trucks).rules.open)
    assert town.driving(trucks.model_copy(update={"weight_tonnes": 4})) is town.driving(trucks)


@pytest.mark.parametrize(
    ("tags", "is_banned"),
    [
        ({"restriction__conditional": "no_left_turn @ (Mo-Fr 07:00-09:00)"}, True),
        ({"restriction__conditional": "no_left_turn @ (Su)"}, False),
        ({"restriction__conditional": "no_left_turn @ (weight>12)"}, False),
        ({"restriction": "no_left_turn", "hour_on": "23:00", "hour_off": "05:00"}, False),
    ],
)
def test_a_conditional_turn_restriction(tags, is_banned):
    sketch, ways = crossroads()
    sketch.restriction(None, ways["s"], "x", ways["w"], **tags)
    assert Streets(sketch).may_drive("s x w") != is_banned


def test_reopening_lifts_a_barrier_but_no_low_bridge_or_one_way():
    assert Streets(linked({"barrier": "gate", "locked": "yes"}), **REOPENED).may_drive("c0 m p")
    assert not Streets(linked(maxheight="2.5"), **REOPENED).may_drive("c0 p")
    assert not Streets(linked(oneway="-1"), **REOPENED).may_drive("c0 p")
    with pytest.raises(InputError, match=r"reopened street “Lnk”.*Link"):
        linked().town(openings=[{"street": "Lnk"}])


def test_a_track_that_admits_vehicles_joins_two_areas():
    assert Streets(linked(highway="track", motor_vehicle="yes")).may_drive("b0 c0 p t")


@pytest.mark.parametrize(
    ("sketch", "code"),
    [
        (linked(maxweight="3.5"), "streets.kept_out"),
        (linked(hgv__forward="no"), "streets.kept_out"),
        (linked(highway="pedestrian"), "streets.kept_out"),
        (linked({"barrier": "bollard"}), "streets.kept_out_by_barrier"),
        (linked({"barrier": "wall"}), "streets.kept_out_by_barrier"),
    ],
)
def test_a_warning_names_what_keeps_vehicles_out(sketch, code):
    (notice,) = yards(sketch)[1]
    assert (notice.code, notice.values["street"]) == (code, "Link")
    assert 1500 <= notice.values["metres"] <= 1900
    assert yards(sketch, **REOPENED)[1] == []


def test_an_unreadable_limit_is_reported_and_obeyed():
    streets = Streets(linked({"maxheight": "low"}, hgv__conditional="no @ market days"))
    said = [p for p in report_map(streets.town).problems if p.code == "streets.unreadable_sign"]
    assert [p.values["tag"] for p in said] == ["hgv:conditional=no @ market days", "maxheight=low"]
    assert not streets.may_drive("c0 m")


@pytest.mark.parametrize(
    "sketch", [linked({"barrier": "bollard"}), linked({"barrier": "wall"}), linked(hgv="no")]
)
def test_a_depot_or_tip_stays_on_its_side(sketch):
    assert yards(sketch, depot="q")[0] == [sketch.place("t")]
    with pytest.raises(InputError, match="cut off from the depot"):
        yards(sketch, tip="q")


def test_a_call_out_vehicle_stays_on_its_side():
    sketch = linked()
    sketch.nodes(post=(215, 100), x=(230, 100), y=(230, 200), z=(330, 200))
    sketch.way("c1 post x y z x")
    sketch.tag("post", barrier="bollard")
    town = sketch.town()
    roads = Roads(town.driving(town.settings.trucks), [sketch.place("x")])
    assert not roads.halts(sketch.place("a0"), 50)


def test_a_depot_beside_a_bollard_goes_to_the_corner_on_its_own_side():
    sketch = linked()
    sketch.nodes(v=(100, 300), block=(130, 300), w=(400, 300), yard=(140, 300))
    sketch.way("b2 v block w s")
    sketch.tag("block", barrier="bollard")
    assert yards(sketch, depot="yard")[0] == [sketch.place("s")]


def test_a_depot_with_no_way_out_serves_nothing_and_says_so():
    sketch = grid(2, 2)
    sketch.nodes(m=(300, 0), end=(380, 0))
    sketch.way("c0 m end")
    sketch.tag("m", barrier="bollard")
    found, (notice,) = yards(sketch, depot="end")
    assert (found, notice.code) == ([], "streets.depot_cut_off")


def test_a_yard_behind_its_own_gate_is_served_from_the_street_with_a_warning():
    sketch = grid(2, 2)
    sketch.nodes(gate=(220, 100), shed=(280, 100))
    sketch.way("c1 gate shed", "service")
    sketch.tag("gate", barrier="gate", access="private")
    found, (notice,) = yards(sketch, depot="shed")
    assert (len(found), notice.code) == (1, "streets.yard_cut_off")


@pytest.mark.parametrize("tags", [{"barrier": "wall"}, {"barrier": "gate", "locked": "yes"}])
def test_a_wall_makes_two_dead_ends_for_walkers(tags):
    sketch = Sketch(a=(0, 0), m=(50, 0), b=(100, 0), c=(100, 100), d=(0, 100))
    sketch.way("a m b c d a")
    sketch.way("a c")
    sketch.tag("m", **tags)
    town = sketch.town()
    a, b = (town.network.points.index(sketch.place(name)) for name in "ac")
    ends = sorted(town.network.walls)
    around = sum(link.metres for link in town.walking.path(ends[:1], ends[1:]))
    assert around == pytest.approx(50 + 141.4 + 150, abs=1)
    assert {duty.service for duty in town.duties} == {"manual"}
    assert town.piece_of[a] == town.piece_of[b]
    assert not town.level_crossings


def test_a_short_street_behind_a_locked_gate_is_left_out_with_a_warning():
    sketch = grid(2, 2)
    sketch.nodes(m=(250, 0), end=(350, 0))
    sketch.way("c0 m end", name="Link")
    sketch.tag("m", barrier="gate", locked="yes")
    (notice,) = sketch.town().notices
    assert (notice.code, notice.values["metres"]) == ("streets.walled_off", 200)
    assert {duty.service for duty in sketch.town(**REOPENED).duties} == {"manual"}


def test_a_base_stays_on_its_side_of_a_wall():
    sketch = linked({"barrier": "wall"})
    sketch.nodes(x=(310, 40), y=(310, 100))
    sketch.way("s y x")
    town = sketch.town(bases=[{"name": "Hut", "at": sketch.place(250, 25)}])
    bases, points = Bases(town, town.settings), town.network.points
    assert bases.minutes(points.index(sketch.place("c1")), "Hut") < 10
    assert bases.nearest([points.index(sketch.place("x"))])[1] is None
