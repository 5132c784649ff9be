import json
import shutil
import zipfile
from itertools import combinations

import geopandas
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely.geometry import mapping

from pipeline.inputs import limits
from pipeline.inputs.zones import read_zones, zones_from_geojson
from tests.support.refusals import refusal

AREAS = {
    "Peñón": shapely.box(-60, -35, -59.99, -34.99),
    "Sur": shapely.box(-60, -35.02, -59.99, -35.01),
}
FRAME = geopandas.GeoDataFrame({"NOMBRE": list(AREAS)}, geometry=list(AREAS.values()), crs=4326)
# Argentina's own grid, whose axes are northing then easting.
GAUSS_KRUGER = 5347


def collection(*named):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": area and mapping(area)}
        for name, area in named
    ]
    return {"type": "FeatureCollection", "features": features}


def geometries(zones):
    return {z.name: shapely.MultiPolygon([(r[0], r[1:]) for r in z.shape]) for z in zones}


def read(*named):
    zones, notices = zones_from_geojson(collection(*named))
    return geometries(zones), [(n.code.removeprefix("zonefile."), n.values) for n in notices]


def assert_expected(path):
    zones, notices = read_zones(path)
    assert ([zone.name for zone in zones], notices) == (list(AREAS), ())
    for name, area in geometries(zones).items():
        assert area.hausdorff_distance(AREAS[name]) < 3e-7


def kml():
    placemarks = "".join(
        f"<Folder><Placemark><name>{name}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>"
        + "\n".join(f"{x}, {y},0" for x, y in area.exterior.coords)
        + "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>"
        for name, area in AREAS.items()
    )
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{placemarks}</Document></kml>'


def zipped_shapefile(tmp_path, without="", **options):
    folder = tmp_path / "files" / "zonas"
    folder.mkdir(parents=True)
    FRAME.to_crs(GAUSS_KRUGER).to_file(folder / "z.shp", **options)
    if without:
        (folder / f"z.{without}").unlink()
    return tmp_path / shutil.make_archive(str(tmp_path / "zones"), "zip", folder.parent)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [json.dumps(collection(*AREAS.items()), ensure_ascii=False), kml()],
    ids=["geojson", "kml"],
)
def test_text_formats_in_any_encoding(tmp_path, text, encoding):
    (tmp_path / "upload").write_text(text, encoding)
    assert_expected(tmp_path / "upload")


def test_kmz(tmp_path):
    with zipfile.ZipFile(tmp_path / "upload", "w") as archive:
        archive.writestr("doc.kml", kml())
    assert_expected(tmp_path / "upload")


@pytest.mark.parametrize("system", [4326, 3857, GAUSS_KRUGER])
@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "shp"])
def test_gis_formats_in_any_coordinate_system(tmp_path, suffix, system):
    FRAME.to_crs(system).to_file(tmp_path / f"zones.{suffix}")
    assert_expected(tmp_path / f"zones.{suffix}")


def test_other_layers_of_a_geopackage_are_passed_over(tmp_path):
    FRAME.set_geometry(FRAME.boundary).to_file(tmp_path / "town.gpkg", layer="ring roads")
    FRAME.to_file(tmp_path / "town.gpkg", layer="zones")
    assert_expected(tmp_path / "town.gpkg")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("without", ["", "cpg"])
def test_a_zipped_shapefile(tmp_path, encoding, without):
    assert_expected(zipped_shapefile(tmp_path, without, encoding=encoding))


@pytest.mark.parametrize(("without", "code"), [("prj", "no_system"), ("shx", "lone_shapefile")])
def test_a_shapefile_that_lacks_a_part(tmp_path, without, code):
    assert refusal(read_zones, zipped_shapefile(tmp_path, without)).code == f"zonefile.{code}"


def test_the_smaller_zone_keeps_an_overlap():
    areas, notices = read(("Town", shapely.box(0, 0, 3, 3)), ("Centre", shapely.box(1, 1, 2, 2)))
    assert (areas["Town"].area, areas["Centre"].area) == (8, 1)
    assert notices == [("overlap", {"zone": "Town", "other": "Centre"})]


def test_neighbours_that_overlap_by_a_hair_are_parted_quietly():
    areas, notices = read(("A", shapely.box(0, 0, 1.00001, 1)), ("B", shapely.box(1, 0, 2, 1)))
    assert (areas["A"].area, notices) == (1, [])


def test_a_zone_drawn_twice_is_named_and_dropped():
    areas, notices = read(("A", shapely.box(0, 0, 1, 1)), ("B", shapely.box(0, 0, 1, 1)))
    assert (list(areas), notices[-1]) == (["A"], ("covered", {"zone": "B"}))


def test_a_bow_tie_keeps_both_halves():
    areas, notices = read(("A", shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])))
    assert (areas["A"].area, notices) == (2, [("repaired", {"zone": "A"})])


def test_names_are_joined_or_made_up_and_other_shapes_are_named():
    boxes = [shapely.box(k, 0, k + 0.5, 1) for k in range(4)]
    names = ["Norte", "NORTE", None, 7]
    areas, notices = read(*zip(names, boxes, strict=True), ("Yard", shapely.Point(0, 0)))
    assert {name: area.area for name, area in areas.items()} == {"Norte": 1, "3": 0.5, "7": 0.5}
    assert [code for code, _ in notices] == ["unnamed", "not_an_area", "joined"]


def test_a_closed_line_is_an_outline():
    areas, _ = read(("A", shapely.LineString([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])))
    assert areas["A"].area == 1


def test_zones_at_the_antimeridian_do_not_wrap_round_the_globe():
    across, west = shapely.box(179.9, 0, -179.9, 1), shapely.box(170, 0, 171, 1)
    areas, notices = read(("Across", across), ("West", west))
    assert (areas["Across"].bounds, notices) == ((-179.9, 0, 179.9, 1), [])


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("", "zonefile.empty"),
        ("name,lon,lat", "zonefile.unknown_format"),
        ("<osm/>", "zonefile.unknown_format"),
        ('{"elements": []}', "zonefile.unknown_format"),
        ('{"type": "FeatureCollection",\n"features": [', "zonefile.bad_line"),
        (kml()[:-9], "zonefile.bad_line"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "file.xml_entities"),
        ("SQLite format 3\0 and no more", "zonefile.damaged"),
        ('{"type": "Polygon", "coordinates": [[1, 2, 3, 4]]}', "zonefile.damaged"),
        ('{"type": "FeatureCollection", "features": []}', "zonefile.no_polygons"),
        ('{"type": "Point", "coordinates": [1, 2]}', "zonefile.no_polygons"),
        ('{"type": "Point", "coordinates": [5e6, 6e6]}', "zonefile.no_system"),
        ('{"type": "Point", "coordinates": [1, 2], "crs": "EPSG:1"}', "zonefile.unknown_system"),
    ],
)
def test_a_file_without_zones_is_refused_with_the_cause(tmp_path, content, code):
    (tmp_path / "upload").write_text(content)
    assert refusal(read_zones, tmp_path / "upload").code == code


@pytest.mark.parametrize(
    ("limit", "code"), [("MAX_ZONES", "too_many"), ("MAX_ZONE_VERTICES", "too_detailed")]
)
def test_limits(monkeypatch, limit, code):
    monkeypatch.setattr(limits, limit, 1)
    assert refusal(read, *AREAS.items()).code == f"zonefile.{code}"


CORNERS = st.tuples(st.integers(0, 9), st.integers(0, 9))


@given(st.lists(st.lists(CORNERS, min_size=3, max_size=7), max_size=4))
def test_any_scribbles_give_valid_zones_that_are_apart_and_lose_no_ground(scribbles):
    drawn = [shapely.box(0, 0, 4, 4), *map(shapely.Polygon, scribbles)]
    areas = list(read(*((f"Z{k}", area) for k, area in enumerate(drawn)))[0].values())
    assert all(area.is_valid for area in areas)
    assert all(a.intersection(b).area < 1e-5 for a, b in combinations(areas, 2))
    assert all(a.difference(shapely.union_all(areas)).area < 1e-2 for a in drawn if a.is_valid)
