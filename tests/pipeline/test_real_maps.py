"""`sweepplan plan` on real zones, judged by the independent auditor."""

import json
import subprocess
import sys

import pytest
import shapely

from tests.support.shared import audit, shared_file

BEST_PER_KM = {
    "boulevard-200": (0.623, 0.155),
    "ar-tandil": (0.691, 0.187),
    "us-portland": (0.535, 0.205),
    "co-bogota-fontibon": (0.884, 0.320),
}
"""Piles and truck km per km swept by hand, as planned at normal effort."""
QUICK_ALLOWANCE = 1.15


def assert_few_piles_and_little_driving(zone, figures):
    piles, truck_km = BEST_PER_KM[zone]
    assert figures["piles_per_km"] <= QUICK_ALLOWANCE * piles
    assert figures["truck_km"] / figures["manual_km"] <= QUICK_ALLOWANCE * truck_km


def planned_and_audited(folder, map_path, zones=None, settings=None):
    command = [sys.executable, "-m", "app.cli", "plan", map_path, "--effort", "quick"]
    command += ["--zones", zones] if zones else []
    command += ["--settings", settings] if settings else []
    subprocess.run([*command, "--out", folder], check=True)
    figures = audit(map_path, folder / "plan.geojson", zones=zones, settings=settings)
    assert figures["residential_served"] >= 0.97
    assert figures["stranded_piles"] <= 0.05 * figures["piles"]
    return json.loads((folder / "plan.geojson").read_bytes()), figures


def of_kind(plan, kind):
    return [f["properties"] for f in plan["features"] if f["properties"]["kind"] == kind]


def test_the_boulevard_town_has_200_blocks_and_the_machine_sweeps_its_medians(tmp_path):
    plan, figures = planned_and_audited(tmp_path, shared_file("maps/boulevard-200.osm"))
    assert plan["summary"]["blocks"] == 200
    assert_few_piles_and_little_driving("boulevard-200", figures)
    medians = {kerb["id"] for kerb in of_kind(plan, "kerb") if kerb["service"] == "machine"}
    swept = {k for route in of_kind(plan, "route") for leg in route["legs"] for k in leg["kerbs"]}
    assert swept == medians
    assert 0 < figures["machine_route_km"] <= 1.3 * figures["machine_km"]


@pytest.mark.parametrize(
    "name", ["ar-tandil.osm", "us-portland.osm.pbf", "co-bogota-fontibon.osm.gz"]
)
def test_a_real_zone_passes_the_audit(tmp_path, name):
    zones = shared_file(f"maps/{name.partition('.')[0]}.zones.geojson")
    _, figures = planned_and_audited(tmp_path, shared_file(f"maps/{name}"), zones)
    assert figures["beats"] <= 1.15 * figures["beats_floor"]
    assert_few_piles_and_little_driving(name.partition(".")[0], figures)


def test_tandil_passes_with_zones_frequencies_bases_a_depot_and_a_tip(tmp_path):
    whole = json.loads(shared_file("maps/ar-tandil.zones.geojson").read_bytes())["features"][0]
    area = shapely.geometry.shape(whole["geometry"])
    west, south, east, north = area.bounds

    def at(x, y):
        return [west + x * (east - west), south + y * (north - south)]

    thirds = [area & shapely.box(*at(k / 3, 0), *at((k + 1) / 3, 1)) for k in range(3)]
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": third.__geo_interface__}
        for name, third in zip(("West", "Centre", "East"), thirds, strict=True)
    ]
    zones, settings = tmp_path / "zones.geojson", tmp_path / "settings.toml"
    zones.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    settings.write_text(f"""
        bases = [{{name = "North", at = {at(0.4, 0.7)}}}, {{name = "South", at = {at(0.6, 0.3)}}}]
        rules = [{{polygon = {[at(0, 0.5), at(1, 0.5), at(1, 1), at(0, 1)]}, frequency = "daily"}}]
        frequencies = {{default = "alternate"}}
        trucks = {{count = 1, depot = {at(0.5, 0.1)}, tip = {at(0.9, 0.5)}, capacity_m3 = 4}}
    """)
    plan, _ = planned_and_audited(tmp_path, shared_file("maps/ar-tandil.osm"), zones, settings)
    beats = of_kind(plan, "beat")
    assert {beat["zone"] for beat in beats} == {"West", "Centre", "East"}
    assert {beat["frequency"] for beat in beats} == {"daily", "alternate"}
    assert {beat["base"] for beat in beats} == {"North", "South"}
    assert max(route["trip"] for route in of_kind(plan, "route")) > 2
