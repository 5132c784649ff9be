from collections import Counter

import pytest

from app.api import views
from tests.support.roomy import OSM, SKETCH, centre, roomy_plan
from tests.support.service import running_api
from tests.support.small_plan import AWKWARD


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Views only read, so all these tests share one database."""
    with running_api(tmp_path_factory.mktemp("data"), workers=0) as api:
        client = api.client("viewer")
        client.plan = f"/api/v1/plans/{api.store_plan(roomy_plan(), OSM)}"
        client.map = f"/api/v1/maps/{client.get(client.plan).json()['map_id']}"
        yield client


def box(*metres):
    return ",".join(map(str, (*SKETCH.place(*metres[:2]), *SKETCH.place(*metres[2:]))))


def listed(answer):
    return [feature["properties"] for feature in answer.raise_for_status().json()["features"]]


def kerbs(site, query=None, **settings):
    return site.post(f"{site.map}/kerbs", json={"settings": settings}, params=query)


def test_the_base_map_holds_each_street_in_the_box_once(site):
    answer = site.get(f"{site.map}/streets", params={"bbox": box(90, 90, 210, 110)})
    assert sorted(each["street"] for each in listed(answer)) == ["Row 1", "Street B", "Street C"]


def test_a_far_view_drops_points_that_would_not_show(site):
    def points(zoom):
        answer = site.get(f"{site.map}/streets", params={"bbox": box(40, -5, 60, 5), "zoom": zoom})
        (row,) = answer.json()["features"]
        return len(row["geometry"]["coordinates"])

    assert (points(17), points(12)) == (5, 2)


@pytest.mark.parametrize("bbox", ["1,2,3", "a,b,c,d", "3,0,1,1", "0,0,inf,1", "nan,0,1,1", ""])
def test_a_bad_box_is_explained(site, bbox):
    answer = site.get(f"{site.map}/streets", params={"bbox": bbox})
    assert (answer.status_code, answer.json()["code"]) == (422, "version.bad_box")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("ROW", ["Row 0", "Row 1", "Row 2"]),
        ("2 rów", ["Row 2"]),
        ("Stret D", ["Street D"]),
        ("<img", [AWKWARD]),
        ("zzzzzz", []),
    ],
)
def test_search_forgives_case_accents_order_and_slips(site, text, names):
    answer = site.get(f"{site.map}/streets/search", params={"q": text})
    assert [each["street"] for each in listed(answer)] == names


def test_kerbs_under_rules_are_those_the_planner_will_use(site):
    chosen = listed(kerbs(site))[0]["id"]
    rules = [
        {"street": "Row 1", "frequency": "weekly"},
        {"street": "Street C", "service": "none"},
        {"kerbs": [chosen], "service": "machine"},
    ]
    answer, town = kerbs(site, rules=rules), SKETCH.town(rules=rules)
    facts = ("side", "street", "service", "reason", "frequency", "effort")
    planned = [town.kerb(arc) for arc in range(len(town.duties))]
    assert {kerb["id"]: [kerb[fact] for fact in facts] for kerb in listed(answer)} == {
        kerb.id: [getattr(kerb, fact) for fact in facts] for kerb in planned
    }
    expected = {"manual": 4.5, "machine": 0.1, "none": 0.4}
    assert answer.json()["km_by_service"] == pytest.approx(expected, abs=0.02)


def test_only_the_zones_are_counted_and_their_own_frequency_shows(site):
    ring = [SKETCH.place(*xy) for xy in [(300, 0), (400, 0), (400, 100), (300, 100), (300, 0)]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    zone = {"type": "Feature", "properties": {"name": "Corner"}, "geometry": geometry}
    body = {
        "zones": {"type": "FeatureCollection", "features": [zone]},
        "settings": {"zones": {"Corner": {"frequencies": {"default": "weekly"}}}},
    }
    answer = site.post(f"{site.map}/kerbs", json=body)
    assert (answer.json()["blocks"], answer.json()["km_by_service"]["manual"]) == (1, 0.4)
    shown = listed(answer)
    weekly = sorted(kerb["street"] for kerb in shown if kerb["frequency"] == "weekly")
    assert weekly == ["Row 0", "Row 1", "Street D", "Street E"]


def test_closures_are_drawn_and_those_that_miss_the_map_are_named(site):
    closures = [{"at": SKETCH.place(150, 102)}, {"street": "Nowhere"}]
    turn = dict.fromkeys(("coming_from", "at", "going_to"), SKETCH.place(900, 900))
    answer = kerbs(site, closures=closures, banned_turns=[turn]).json()
    (line,) = answer["closed"]
    assert sorted(map(tuple, line["coordinates"])) == [SKETCH.place("b1"), SKETCH.place("c1")]
    codes = [notice["code"] for notice in answer["notices"]]
    assert codes == ["streets.unknown_closure", "streets.no_junction_here"]


def test_too_many_kerbs_are_left_out_until_the_box_is_smaller(site, monkeypatch):
    monkeypatch.setattr(views, "MOST_KERBS", 10)
    whole, part = kerbs(site), kerbs(site, query={"bbox": box(140, 90, 160, 110)})
    assert (whole.json()["too_many"], listed(whole)) == (True, [])
    assert sorted(kerb["side"] for kerb in listed(part)) == ["left", "right"]
    assert listed(kerbs(site, query={"bbox": box(900, 900, 950, 950)})) == []


def test_the_overview_is_the_same_with_and_without_gzip(site):
    plan, path = roomy_plan(), f"{site.plan}/overview"
    packed, plain = site.get(path), site.get(path, headers={"Accept-Encoding": "identity"})
    assert [each.headers.get("content-encoding") for each in (packed, plain)] == ["gzip", None]
    assert packed.json() == plain.json()
    assert Counter(each["kind"] for each in listed(packed)) == {
        "beat": len(plan.beats),
        "pile": len(plan.piles),
        "route": len(plan.routes),
    }
    assert len({each["colour"] for each in listed(packed) if each["kind"] == "beat"}) == 2


def test_each_beat_is_labelled_in_the_middle_of_one_of_its_blocks(site):
    beats = [each for each in listed(site.get(f"{site.plan}/overview")) if each["kind"] == "beat"]
    assert beats
    for beat in beats:
        middles = [centre(block) for block in roomy_plan().blocks if block.beat == beat["id"]]
        assert pytest.approx(tuple(beat["label_at"]), abs=2e-6) in middles


def test_layers_hold_the_whole_plan_or_what_is_in_the_box(site):
    plan = roomy_plan()
    sizes = {"blocks": len(plan.blocks), "kerbs": len(plan.kerbs)}
    sizes["steps"] = sum(len(beat.steps) for beat in plan.beats)
    assert {name: len(listed(site.get(f"{site.plan}/layers/{name}"))) for name in sizes} == sizes
    near = site.get(f"{site.plan}/layers/kerbs", params={"bbox": box(140, 90, 160, 110)})
    assert [kerb["street"] for kerb in listed(near)] == ["Row 1", "Row 1"]
