import pytest

from tests.support.maps import Sketch


@pytest.fixture
def sketch():
    return Sketch()


@pytest.fixture
def ways(sketch):
    return sketch.grid(3, 2)


def rules(sketch):
    names = {number: name for name, number in sketch.ids.items()}
    return [
        (" ".join(names[node] for node in rule.path), rule.only, rule.certain)
        for rule in sketch.osm().turn_rules
    ]


@pytest.mark.parametrize(
    ("tags", "only", "certain"),
    [
        ({"restriction": "no_left_turn"}, False, True),
        ({"restriction": "only_left_turn"}, True, True),
        ({"restriction": "no_left_turn", "except": "bicycle;psv"}, False, True),
        ({"restriction": "no_left_turn", "except": "vehicle"}, False, True),
        ({"restriction:hgv": "no_left_turn"}, False, True),
        ({"type": "restriction:hgv", "restriction": "no_left_turn"}, False, True),
        ({"restriction": "no_left_turn", "restriction:hgv": "only_left_turn"}, True, True),
        ({"restriction:conditional": "no_left_turn @ (07:00-09:00)"}, False, False),
        ({"restriction": "only_left_turn", "hour_on": "7"}, True, False),
        ({"restriction": "no_left_turn", "restriction:conditional": "none @ Su"}, False, False),
    ],
)
def test_rules_that_bind_a_truck(sketch, ways, tags, only, certain):
    sketch.restriction(None, ways["a1 b1"], "b1", ways["b1 b2"], **tags)
    assert rules(sketch) == [("a1 b1 b2", only, certain)]


@pytest.mark.parametrize(
    "tags",
    [
        {"restriction": "no_left_turn", "except": "psv; hgv"},
        {"restriction:bus": "no_left_turn"},
        {"type": "restriction:bicycle", "restriction": "no_left_turn"},
        {"restriction": "no_right_turn_on_red"},
    ],
)
def test_rules_for_others_are_no_problem(sketch, ways, tags):
    sketch.restriction(None, ways["a1 b1"], "b1", ways["b1 b2"], **tags)
    assert (rules(sketch), sketch.osm().problems) == ([], ())


def test_via_ways_are_chained_in_any_order_and_direction(sketch, ways):
    sketch.restriction("no_u_turn", ways["d0 d1"], [ways["b1 c1"], ways["c1 d1"]], ways["b0 b1"])
    assert rules(sketch) == [("d0 d1 c1 b1 b0", False, True)]


def test_no_entry_may_have_several_sources(sketch, ways):
    sources = [("way", ways[ends], "from") for ends in ("a1 b1", "b0 b1")]
    rest = [("node", sketch.ids["b1"], "via"), ("way", ways["b1 b2"], "to")]
    sketch.relation(sources + rest, restriction="no_entry")
    assert [path for path, *_ in rules(sketch)] == ["a1 b1 b2", "b0 b1 b2"]


@pytest.mark.parametrize(
    ("oneway", "expected"), [("yes", ["w x n"]), ("-1", ["e x n"]), ("no", [])]
)
def test_a_way_not_split_at_the_junction_is_clear_only_if_one_way(oneway, expected):
    sketch = Sketch(w=(-50, 0), x=(0, 0), e=(50, 0), n=(0, 50))
    sketch.restriction("no_left_turn", sketch.way("w x e", oneway=oneway), "x", sketch.way("x n"))
    assert [path for path, *_ in rules(sketch)] == expected
    assert len(sketch.osm().problems) == 1 - len(expected)


def test_broken_relations_are_skipped_counted_and_located(sketch, ways):
    source, target = ways["a1 b1"], ways["b1 b2"]
    sketch.relation(
        [("way", source, "from"), ("node", sketch.ids["b1"], "via")], restriction="no_u_turn"
    )
    sketch.restriction("no_left_turn", source, "b1", 999)
    sketch.restriction("no_left_turn", source, "b1", ways["d0 d1"])
    sketch.restriction("left", source, "b1", target)
    sketch.restriction("no_left_turn", source, "b1", target)
    assert len(rules(sketch)) == 1
    assert [(p.code, p.osm, p.location) for p in sketch.osm().problems] == [
        (f"map.restriction_{fault}", f"relation/{number}", sketch.place("b1"))
        for number, fault in enumerate(("members", "missing", "apart", "kind"), 1)
    ]
