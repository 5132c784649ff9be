"""Which field names the zones, and the formats that are read through GDAL."""

import json
import shutil

import geopandas
import pytest
import shapely

from pipeline.inputs.zones import import_zones, off_map_error
from tests.support.refusals import refusal

BOXES = [shapely.box(-70 + n / 100, -33.01, -69.99 + n / 100, -33) for n in range(3)]


def geojson(folder, boxes=BOXES, **fields):
    features = [
        {"geometry": box.__geo_interface__, "properties": {k: v[n] for k, v in fields.items()}}
        for n, box in enumerate(boxes)
    ]
    path = folder / "zones.json"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def names(path, field=None):
    return sorted(zone.name for zone in import_zones(path, field).zones)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"COUNTY_NAME": "XXX", "WARD_NAME": "abc"}, "abc"),
        ({"NAME_1": "XXX", "NAME_2": "XXY", "NAME_3": "abc"}, "abc"),
        ({"district_name": "XXY", "ward_name": "abc"}, "abc"),
        ({"name": "XXX", "beat": "abc"}, "abc"),
        ({"name": "aab", "OBJECTID": "789"}, "ab"),
        ({"TOWN_NAME": "XXX", "OBJECTID": "789"}, "789"),
        ({"TOWN_NAME": "XXX"}, "123"),
        ({"colour": "XXY", "acres": [1.5, 2.5, 3.5]}, "123"),
    ],
)
def test_zones_are_named_by_what_tells_them_apart(tmp_path, fields, expected):
    assert names(geojson(tmp_path, **fields)) == list(expected)


def test_the_field_can_be_chosen(tmp_path):
    path = geojson(tmp_path, depot="XXY", name="abc")
    assert names(path, "DEPOT") == ["X", "Y"]
    assert refusal(import_zones, path, "crew").code == "zonefile.no_such_field"


@pytest.mark.parametrize(
    ("driver", "suffix"),
    [("GML", "gml"), ("FlatGeobuf", "fgb"), ("GeoJSONSeq", "geojsonl"), ("MapInfo File", "tab"),
     ("MapInfo File", "mif"), ("OpenFileGDB", "gdb"), ("SQLite", "sqlite")],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore")
def test_what_gdal_writes_is_read_loose_or_zipped(tmp_path, driver, suffix):
    path = tmp_path / "files" / f"zones.{suffix}"
    path.parent.mkdir()
    frame = geopandas.GeoDataFrame({"BARRIO": ["a", "b", "ñ"]}, geometry=BOXES, crs=4326)
    frame.to_crs(32719).to_file(path, driver=driver)
    shutil.make_archive(tmp_path / "zones", "zip", path.parent)
    for source in (path, tmp_path / "zones.zip"):
        zones = {zone.name: zone.shape[0][0] for zone in import_zones(source).zones}
        assert shapely.Polygon(zones["ñ"]).bounds == pytest.approx(BOXES[2].bounds, abs=1e-5)


def test_kml_needs_no_declared_prefixes(tmp_path):
    path = tmp_path / "zones.kml"
    path.write_text(
        '<kml><Document xsi:schemaLocation="x"><Placemark><name>A & B</name><gx:tip/><Polygon>'
        "<outerBoundaryIs><LinearRing><coordinates>1,1 1.1,1 1,1.1 1,1</coordinates></LinearRing>"
        "</outerBoundaryIs></Polygon></Placemark></Document></kml>"
    )
    assert names(path) == ["A & B"]


def test_swapped_axes_are_named(tmp_path):
    impossible = geojson(tmp_path, [shapely.box(45, -122.1, 45.1, -122)])
    assert refusal(import_zones, impossible).code == "zonefile.swapped"
    [zone] = import_zones(geojson(tmp_path, BOXES[:1])).zones
    assert off_map_error(zone, [(-33.005, -69.995)]).notice.code == "zonefile.swapped"
    assert off_map_error(zone, [(10, 45)]).notice.code == "planning.zone_off_map"
