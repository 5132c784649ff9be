import gzip
import io
import shutil
from dataclasses import replace

import geopandas
import networkx
import pytest

import pipeline
from app.cli import run
from pipeline.centrelines.reader import read_any_map, read_centrelines
from pipeline.export.geojson import read_plan
from pipeline.osm.reader import read_map
from tests.support.centrelines import collection, four_blocks, street
from tests.support.refusals import refusal


@pytest.fixture
def saved(tmp_path):
    def save(*features):
        (path := tmp_path / "streets.geojson").write_text(collection(*features))
        return path

    return save


def linked(streets):
    """The names of the streets in each connected piece."""
    graph = networkx.Graph((tags["name"], n) for nodes, tags in streets.ways for n in nodes)
    pieces = networkx.connected_components(graph)
    return sorted("".join(sorted(n for n in piece if isinstance(n, str))) for piece in pieces)


def test_every_format_and_system_and_order_gives_the_same_map(saved, tmp_path):
    expected = read_any_map(path := saved(*four_blocks()))
    frame = geopandas.read_file(path).to_crs("EPSG:32721")[::-1]
    (folder := tmp_path / "shapes").mkdir()
    frame.to_file(folder / "a.shp")
    frame.to_file(tmp_path / "a.gpkg", layer="Roads")
    frame.translate(50, 50).repeat(2).to_file(tmp_path / "a.gpkg", layer="Drains")
    frame.to_file(tmp_path / "utm.geojson")
    (tmp_path / "packed").write_bytes(gzip.compress((tmp_path / "utm.geojson").read_bytes()))
    shutil.make_archive(tmp_path / "a", "zip", folder)
    for name in ("shapes/a.shp", "a.zip", "a.gpkg", "packed"):
        found = read_any_map(tmp_path / name)
        assert (found.points, found.ways) == (expected.points, expected.ways), name
    (folder / "a.prj").unlink()
    assert refusal(read_any_map, folder / "a.shp").code == "centrelines.no_system"


MAIN = street((0, 0), (200, 0), NAME="A", LEVEL=0)
CASES = {
    "stops short": ([street((100, 90), (100, 2), NAME="B")], ["AB"]),
    "overshoots": ([street((100, 90), (100, -2), NAME="B")], ["AB"]),
    "misses the end": ([street((202, 1), (300, 0), NAME="B")], ["AB"]),
    "too far": ([street((100, 90), (100, 5), NAME="B")], ["A", "B"]),
    "crosses": ([street((100, 90), (110, -90), NAME="B")], ["AB"]),
    "bridges": ([street((100, 90), (100, -90), NAME="B", LEVEL=1)], ["A", "B"]),
    "bridge by class": ([street((100, 90), (100, -90), NAME="B", TYPE="Overpass")], ["A", "B"]),
    "freeway": ([street((100, 90), (100, -90), NAME="B", TYPE="Freeway")], ["A", "B"]),
    "comes down": ([street((200, 0), (300, 0), NAME="B", LEVEL=1)], ["AB"]),
    "both are cut where one passes over": (
        [
            street((200, 0), (300, 0), NAME="B", LEVEL=0),
            street((300, 0), (400, 0), NAME="B", LEVEL=0),
            street((200, 90), (200, 0), NAME="C", LEVEL=1),
            street((200, 0), (200, -90), NAME="D", LEVEL=1),
        ],
        ["AB", "CD"],
    ),
}


@pytest.mark.parametrize(("others", "pieces"), CASES.values(), ids=CASES)
def test_lines_are_joined_where_they_meet_on_one_level(saved, others, pieces):
    assert linked(read_centrelines(saved(MAIN, *others))) == pieces


def test_a_loose_piece_is_reported_with_its_place(saved):
    streets = read_centrelines(saved(MAIN, street((0, 50), (80, 50), NAME="B")))
    (piece,) = (notice for notice in streets.notices if notice.location)
    assert (piece.code, piece.values) == ("centrelines.piece", {"street": "B", "metres": 80})


def test_nobody_drives_a_ramp_whose_direction_is_unknown(saved):
    streets = read_centrelines(saved(MAIN, street((200, 0), (300, 0), NAME="B", TYPE="Ramp")))
    assert [tags.get("motor_vehicle") for _, tags in streets.ways] == [None, "no"]
    assert "centrelines.no_one_way" in [notice.code for notice in streets.notices]


@pytest.mark.parametrize(
    ("parts", "name"),
    [
        (("N", "Oak", "St"), "N Oak St"),
        (("N", "North Oak Street", "St"), "North Oak Street"),
        (("S", "Mount Street Hill", "Rd"), "S Mount Street Hill Rd"),
        (("W", "Van Sant", "St"), "W Van Sant St"),
        (("E", "Elm", "Ave"), "E Elm Ave"),
    ],
)
def test_a_name_is_put_together_from_its_parts(saved, parts, name):
    fields = dict(zip(("PREDIR", "NAME", "SUFTYPE"), parts, strict=True))
    assert read_centrelines(saved(street((0, 0), (99, 0), **fields))).ways[0][1]["name"] == name


def test_a_file_without_streets_is_refused(saved):
    point = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 1]}}
    assert refusal(read_any_map, saved(point)).code == "centrelines.no_lines"
    river = street((0, 0), (99, 0), CLASS="River")
    assert refusal(read_any_map, saved(river)).code == "centrelines.no_streets"
    (path := saved()).write_text(collection(MAIN)[:-20])
    assert refusal(read_any_map, path).code == "map.bad_json"


def test_convert_writes_what_is_planned_on_with_the_planners_corrections(saved, tmp_path):
    path, out = saved(*four_blocks()), tmp_path / "town.osm"

    def converted(*options):
        with pytest.raises(SystemExit, match="0"):
            run(["convert", str(path), "--out", str(out), *options])
        return read_map(out)

    assert converted() == replace(read_any_map(path), problems=())
    assert {w.tags["name"] for w in read_map(out).ways if "oneway" in w.tags} == {"Oak St"}
    assert "<b>3</b>" in {way.tags["name"] for way in converted("--map-column", "CODE2=name").ways}


def test_a_plan_keeps_the_citys_ids_and_knows_the_odd_side(saved):
    rule = {"street": "Elm St", "side": "odd", "service": "none"}
    plan = pipeline.plan_town(saved(*four_blocks()), {"rules": [rule]}, effort="quick")
    assert {(k.street, k.side, k.segment) for k in plan.kerbs if k.service == "none"} == {
        ("Elm St", "left", "0004"), ("Elm St", "left", "0006"),
    }  # fmt: skip
    assert read_plan(pipeline.export(plan, "geojson")).kerbs == plan.kerbs
    layer = geopandas.read_file(io.BytesIO(pipeline.export(plan, "gpkg")), layer="kerbs")
    assert sorted(layer.segment) == sorted([f"{number:04}" for number in range(12)] * 2)
    assert "centrelines.one_ways" in [notice.code for notice in plan.notices]
