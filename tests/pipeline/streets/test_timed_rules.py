"""Rules that select a stretch and a side, and that give times."""

from pipeline.model.calendar import Visit
from tests.support.maps import Sketch, grid
from tests.support.planning import codes
from tests.support.streets import Streets, boulevard

GRID = grid(3, 2)
BY_MACHINE = {"service": "machine"}


def sides(sketch, *ends, **settings):
    """For each pair of corners, whether the rules took its left and its right kerb."""
    streets = Streets(sketch, **settings)
    return [tuple(kerb == "machine" for kerb in streets.kerbs(pair)) for pair in ends]


def need_of(rules, **settings):
    streets = Streets(GRID, rules=[{"street": "Row 1", **rule} for rule in rules], **settings)
    return streets.town.need(streets.arcs("a1 b1")[0], streets.town.settings)


def test_a_rule_takes_one_side_of_a_stretch():
    rule = {"street": "Row 1", "from_street": "Street D", "to_street": "Street B", "side": "north"}
    found = sides(GRID, "a1 b1", "b1 c1", "c1 d1", rules=[rule | BY_MACHINE])
    assert found == [(False, False), (True, False), (True, False)]


def test_a_side_keeps_its_name_through_a_bend():
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(100, 80), d=(200, 80), e=(100, -90), f=(0, 80))
    for ends, name in (("a b", "Elm"), ("c b", "Elm"), ("c d", "Elm"), ("b e", "X"), ("c f", "Y")):
        sketch.way(ends, name=name)
    rule = {"street": "Elm", "side": "north"} | BY_MACHINE
    assert sides(sketch, "a b", "b c", "c d", rules=[rule]) == [(True, False)] * 3


def test_a_median_is_on_neither_side_of_its_avenue():
    rule = {"street": "Avenue", "side": "north", "frequency": "weekly"}
    town = boulevard().town(rules=[rule])
    ruled = [arc for arc, duty in enumerate(town.duties) if duty.frequency]
    northmost = town.network.middles[[arc // 2 for arc in ruled], 1].min()
    assert ruled
    assert all(town.duties[arc].service == "manual" for arc in ruled)
    assert all(town.network.kerb_points[arc, 1] > northmost for arc in ruled)


def test_what_cannot_be_told_is_named_and_not_guessed():
    rules = [
        {"street": "Street B", "side": "north"},
        {"street": "Row 1", "side": "odd"},
        {"street": "Row 1", "from_street": "Street A", "to_street": "Row 0"},
    ]
    town = GRID.town(rules=[rule | BY_MACHINE for rule in rules])
    assert [notice.code for notice in town.notices] == [
        "calendar.no_such_side", "calendar.no_house_numbers", "calendar.no_stretch",
    ]  # fmt: skip
    assert all(duty.service == "manual" for duty in town.duties)


def test_one_click_gives_a_whole_street_its_odd_side():
    click = {"street": "row 1", "at": GRID.place(250, 92)}
    rule = {"street": "Row 1", "side": "even"} | BY_MACHINE
    found = sides(GRID, "a1 b1", "b1 c1", "c1 d1", rules=[rule], odd_sides=[click])
    assert found == [(True, False)] * 3


def test_fixed_times_add_up_until_a_frequency_replaces_them():
    signs = [{"when": "Mo 08:00-10:00"}, {"when": "Th 12:00-14:00"}]
    week = {"calendar": {"weeks": 1}}
    assert need_of(signs, **week).choices == ((Visit(1, 480, 600), Visit(4, 720, 840)),)
    assert len(need_of([*signs, {"frequency": "weekly"}], **week).choices) == 5


def test_twice_a_day_is_one_visit_in_each_shift():
    shifts = [
        {"name": "early", "start_time": "06:00", "end_time": "12:00"},
        {"name": "night", "start_time": "22:00", "end_time": "04:00"},
    ]
    need = need_of([{"frequency": "twice a day"}], calendar={"shifts": shifts})
    assert need.choices[0][:2] == (Visit(1, 360, 720), Visit(1, 1320, 1680))


def test_a_season_has_its_own_frequency():
    calendar = {"weeks": 1, "seasons": [{"name": "leaf fall", "dates": "Oct 15-Dec 15"}]}
    rules = [{"frequency": "weekly"}, {"season": "leaf fall", "frequency": "daily"}]
    days = [[visit.day for visit in choice] for choice in need_of(rules, calendar=calendar).choices]
    assert days == [[day, 6, 7, 8, 9, 10] for day in (1, 2, 3, 4, 5)]


def test_a_time_that_is_not_worked_is_named_and_its_kerbs_are_listed():
    town = GRID.town(rules=[{"street": "Row 1", "when": "Sa 08:00-10:00"}])
    assert "calendar.not_a_working_day" in codes(town.notices)
    assert sum(duty.reason == "no_working_day" for duty in town.duties) == 6


def test_only_listed_kerbs_are_swept_on_request():
    town = GRID.town(rules=[{"street": "Row 1", "when": "Mo"}], streets={"only_listed": True})
    swept = {town.kerb(arc).street for arc, duty in enumerate(town.duties) if not duty.reason}
    assert swept == {"Row 1"}
    assert {duty.reason for duty in town.duties} == {None, "not_listed"}
