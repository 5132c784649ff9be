"""The example in docs/example.md, checked from the plan file as an outside system would."""

import json
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path

import pytest
from pyproj import Geod

from pipeline.export.geojson import write_plan
from pipeline.inputs.settings_file import read_settings
from pipeline.inputs.zones import read_zones
from pipeline.osm.sample import sample_town_osm
from pipeline.streets.town import build_town
from tests.support.maps import read_bytes
from tests.support.planning import plan_of

EXAMPLE = Path(__file__).parents[2] / "docs/example"
SETTINGS = read_settings(EXAMPLE / "settings.toml")
CYCLE = list(range(1, 11))


@pytest.fixture(scope="module")
def features():
    town = build_town(read_bytes(sample_town_osm()), SETTINGS)
    plan = plan_of(town, read_zones(EXAMPLE / "zones.geojson")[0])
    found = defaultdict(list, promoted=[n for n in plan.notices if n.code == "result.promoted"])
    for feature in json.loads(write_plan(plan))["features"]:
        own = feature["properties"] | {"line": feature["geometry"]["coordinates"]}
        found[own.get("vehicle", own["kind"])].append(own)
    return found


def metres(line):
    return Geod(ellps="WGS84").line_length(*zip(*line, strict=True))


def drops(features):
    """Each emptying of a cart: pile, day, litres and minute."""
    for beat in features["beat"]:
        minute, load = 6 * 60, 0
        for step in (step for step in features["step"] if step["beat"] == beat["id"]):
            effort = 1.3 if step["street"] == "Los Tilos" else 1
            swept = metres(step["line"]) * effort * (step["action"] == "sweep")
            minute += swept * 0.11 or metres(step["line"]) * 0.015
            load += swept
            if step["drop"]:
                yield from ((step["drop"], day, load * 0.24, minute) for day in beat["days"])
                load = 0
        assert minute - 6 * 60 <= (300 if beat["zone"] == "East" else 360) + 0.1


def test_each_kerb_gets_its_visits_over_the_ten_days(features):
    visits = defaultdict(list)
    legs = [leg | {"days": route["days"]} for route in features["machine"] for leg in route["legs"]]
    for part in [*features["step"], *legs]:
        for kerb in part["kerbs"]:
            visits[kerb] += part["days"]
    daily = {k["block"] or k["id"] for k in features["kerb"] if k["street"] == "Avenida del Sol"}
    seen, promoted = Counter(), set()
    for kerb in features["kerb"]:
        days = sorted(visits[kerb["id"]])
        seen[kerb["service"], len(days)] += 1
        if kerb["service"] == "none":
            assert days == []
        elif (kerb["block"] or kerb["id"]) in daily:
            assert days == CYCLE
        elif days == CYCLE:
            promoted.add(kerb["block"] or kerb["id"])
        else:
            assert days in (CYCLE[::2], CYCLE[1::2])
    assert len(promoted) == len(features["promoted"]) <= SETTINGS.frequencies.promote_blocks
    assert {("manual", 5), ("manual", 10), ("machine", 5), ("machine", 10)} <= seen.keys()


def test_walks_start_at_a_base_in_all_three_zones(features):
    bases = {base.name: base.at for base in SETTINGS.bases}
    assert {beat["zone"] for beat in features["beat"]} == {"West", "Centre", "East"}
    for beat in features["beat"]:
        first = next(step for step in features["step"] if step["beat"] == beat["id"])
        assert metres([first["line"][0], bases[beat["base"]]]) < 1


def test_trucks_take_each_pile_once_after_its_last_drop_and_never_overfill(features):
    litres, last_drop = Counter(), Counter()
    for pile, day, load, minute in drops(features):
        litres[pile, day] += load
        last_drop[pile, day] = max(last_drop[pile, day], minute)
    collected = []
    for route in features["truck"]:
        for day in route["days"]:
            collected += [(pile, day) for pile in route["piles"]]
            assert sum(litres[pile, day] for pile in route["piles"]) <= 1500.5
            for stop in route["stops"]:
                assert stop["litres"] == pytest.approx(litres[stop["pile"], day], abs=0.5)
                assert stop["minute"] >= last_drop[stop["pile"], day] - 0.1
    assert sorted(collected) == sorted(litres)


def test_a_trucks_day_runs_from_the_depot_by_the_tip_and_home(features):
    days = defaultdict(list)
    for route in features["truck"]:
        days[route["crew"], tuple(route["days"])].append(route)
        minutes = metres(route["line"]) / 20_000 * 60 + 2 * len(route["piles"])
        assert route["end_minute"] - route["start_minute"] == pytest.approx(minutes, abs=0.1)
    assert max(map(len, days.values())) > 2, "some day needs a second load"
    for trips in days.values():
        assert metres([trips[0]["line"][0], SETTINGS.trucks.depot]) < 1
        assert metres([trips[-1]["line"][-1], SETTINGS.trucks.depot]) < 1
        for before, after in pairwise(trips):
            assert metres([before["line"][-1], SETTINGS.trucks.tip, after["line"][0]]) < 1
            assert after["start_minute"] == pytest.approx(before["end_minute"] + 15, abs=0.1)
