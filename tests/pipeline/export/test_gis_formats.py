from itertools import groupby

import gpxpy
import osmium
import pyogrio
import pytest
import shapely

from pipeline.export.formats import export
from pipeline.export.narrow import Selection
from tests.support.small_plan import small_plan


def coordinates(geometry):
    return tuple(map(tuple, shapely.get_coordinates(geometry).tolist()))


def walk_of(beat):
    return tuple(point for point, _ in groupby(p for step in beat.steps for p in step.line))


@pytest.mark.parametrize(("format", "name"), [("gpkg", "plan.gpkg"), ("shp", "plan.shp.zip")])
def test_gdal_reads_back_every_layer(plan, saved, format, name):
    path = saved(plan, format, name)
    kerbs, beats, piles, routes, steps = (
        pyogrio.read_dataframe(path, layer=layer).fillna({"street": ""})
        for layer in ("kerbs", "beats", "piles", "routes", "directions")
    )
    assert kerbs.crs.to_epsg() == 4326
    assert [
        (k.id, k.street, k.side, k.service, coordinates(k.geometry)) for k in kerbs.itertuples()
    ] == [(k.id, k.street or "", k.side, k.service, k.line) for k in plan.kerbs]
    assert [(p.id, p.name, *coordinates(p.geometry)) for p in piles.itertuples()] == [
        (p.id, p.name, p.point) for p in plan.piles
    ]
    assert [(r.id, r.stops, coordinates(r.geometry)) for r in routes.itertuples()] == [
        (r.id, len(r.stops), r.line) for r in plan.routes
    ]
    for row, beat in zip(beats.itertuples(), plan.beats, strict=True):
        assert (row.id, row.minutes) == (beat.id, pytest.approx(beat.minutes, abs=0.051))
        assert row.geometry.equals(shapely.MultiPolygon([(p[0], p[1:]) for p in beat.shape]))
        walked = steps[steps.work == beat.id].metres.sum()
        assert walked == pytest.approx(sum(step.metres for step in beat.steps), abs=1)


def test_a_shapefile_cuts_a_long_name_between_letters(saved):
    path = saved(small_plan("ñ" * 200), "shp", "plan.shp.zip")
    assert "ñ" * 127 in set(pyogrio.read_dataframe(path, layer="kerbs").street)


def test_gdal_reads_back_the_kml(plan, saved):
    path = saved(plan, "kml", "plan.kml")

    def layer(name):
        rows = pyogrio.read_dataframe(path, layer=name).itertuples()
        return {row.Name: coordinates(row.geometry) for row in rows}

    assert layer("Piles") == {pile.id: (pile.point,) for pile in plan.piles}
    assert layer("Routes") == {route.id: route.line for route in plan.routes}
    assert layer("Walks") == {beat.id: walk_of(beat) for beat in plan.beats}
    assert list(layer("Beats")) == [beat.id for beat in plan.beats]


def test_gdal_reads_back_a_narrowed_geojson(plan, saved):
    beat = plan.beats[0]
    rows = pyogrio.read_dataframe(saved(plan, "geojson", "plan.geojson", Selection(beat=beat.id)))
    steps = rows[rows.kind == "step"].geometry
    assert [coordinates(step) for step in steps] == [step.line for step in beat.steps]
    assert set(rows[rows.kind == "pile"].id) == {step.drop for step in beat.steps} - {None}


def test_gpx_has_a_track_per_trip_and_the_piles_as_waypoints(plan):
    gpx = gpxpy.parse(export(plan, "gpx").decode())
    piles = [point for point in gpx.waypoints if point.type is None]
    assert [(w.name, w.description, (w.longitude, w.latitude)) for w in piles] == [
        (pile.id, pile.name, pile.point) for pile in plan.piles
    ]
    tracks = {
        track.name: tuple((point.longitude, point.latitude) for point in track.segments[0].points)
        for track in gpx.tracks
    }
    assert tracks == {r.id: r.line for r in plan.routes} | {b.id: walk_of(b) for b in plan.beats}


def test_osmium_reads_back_the_osm_file_which_cannot_be_uploaded(plan, saved):
    path = saved(plan, "osm", "plan.osm")
    nodes, ways, found = {}, set(), {}
    for item in osmium.FileProcessor(path):
        assert item.id < 0
        key = item.tags.get("sweepplan"), item.tags.get("sweepplan:id")
        if item.is_node():
            found[key] = nodes[item.id] = (item.lon, item.lat)
        elif item.is_way():
            ways.add(item.id)
            found[key] = tuple(nodes[node.ref] for node in item.nodes)
        else:
            found[key] = {member.ref for member in item.members} <= ways
    expected = {("pile", pile.id): pile.point for pile in plan.piles}
    expected |= {("kerb", kerb.id): kerb.line for kerb in plan.kerbs}
    expected |= {("route", route.id): route.line for route in plan.routes}
    expected |= {("beat", beat.id): True for beat in plan.beats}
    assert {key: value for key, value in found.items() if key[1]} == expected
    assert 'upload="never"' in path.read_text("utf-8")


def test_control_characters_do_not_break_the_xml():
    gpx = gpxpy.parse(export(small_plan("Mi\x01tre"), "gpx").decode())
    assert gpx.waypoints[0].description == "Mi tre & Alsina"
