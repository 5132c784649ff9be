"""One map, saved in every way, reads the same."""

import bz2
import gzip
import io
import json
import lzma
import random
import zipfile
from xml.etree import ElementTree

import osmium
import pytest

from pipeline.inputs import limits
from pipeline.osm.reader import read_map
from tests.support.maps import Sketch, read_bytes
from tests.support.refusals import refusal


def small_map():
    sketch = Sketch()
    ways = sketch.grid(2, 1, name="Peñón & «Güemes»")
    sketch.tag("b0", highway="traffic_signals")
    sketch.tag("c1", maxheight="2")
    sketch.restriction("no_left_turn", ways["a0 b0"], "b0", ways["b0 b1"])
    return sketch.xml()


XML = small_map()
TEXT = XML.decode()
EXPECTED = read_bytes(XML)


def declared(encoding):
    return TEXT.replace("encoding='UTF-8'", f"encoding='{encoding}'")


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def edited(change):
    root = ElementTree.fromstring(XML)
    change(root)
    return ElementTree.tostring(root)


def shuffle(root):
    root[:] = random.Random(1).sample(list(root), len(root))


def ways_first(root):
    root[:] = list(root)[::-1]


def positions_in_ways(root):
    for nd in root.iter("nd"):
        node = root.find(f"node[@id='{nd.get('ref')}']")
        nd.attrib.update(lon=node.get("lon"), lat=node.get("lat"))
    root[:] = [element for element in root if len(element)]


def negate_ids(root):
    for element in root.iter():
        element.attrib.update({k: f"-{v}" for k, v in element.items() if k in ("id", "ref")})


def as_json(xml):
    elements = []
    for element in ElementTree.fromstring(xml):
        item = {"type": element.tag, "id": int(element.get("id")), **position(element)}
        item["tags"] = {tag.get("k"): tag.get("v") for tag in element.iter("tag")}
        if nds := element.findall("nd"):
            item["nodes"] = [int(nd.get("ref")) for nd in nds]
            item["geometry"] = [position(nd) for nd in nds if position(nd)]
        item["members"] = [m.attrib | {"ref": int(m.get("ref"))} for m in element.iter("member")]
        elements.append(item)
    return json.dumps({"version": 0.6, "elements": elements}, ensure_ascii=False)


def position(element):
    return {key: float(value) for key, value in element.items() if key in ("lon", "lat")}


def as_pbf(xml, folder):
    path = folder / "map.osm.pbf"
    with osmium.SimpleWriter(str(path), overwrite=True) as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm")):
            writer.add(item)
    return path.read_bytes()


SAME_MAP = {
    "utf-8 with a mark": TEXT.encode("utf-8-sig"),
    "utf-16": declared("UTF-16").encode("utf-16"),
    "utf-16 declared as utf-8": TEXT.encode("utf-16"),
    "utf-16 big-endian without a mark": declared("UTF-16").encode("utf-16-be"),
    "utf-8 declared as utf-16": declared("UTF-16").encode(),
    "utf-32": TEXT.encode("utf-32"),
    "latin-1": declared("ISO-8859-1").encode("latin-1"),
    "latin-1 declared as utf-8": TEXT.encode("latin-1"),
    "utf-8 with one latin-1 letter": XML.replace("ñ".encode(), b"\xf1", 1),
    "mac roman": declared("macintosh").encode("mac_roman"),
    "gb18030": declared("GB18030").encode("gb18030"),
    "crlf": XML.replace(b"\n", b"\r\n"),
    "blank lines first": b"\n\n" + XML,
    "shuffled": edited(shuffle),
    "ways before nodes": edited(ways_first),
    "every object twice": edited(lambda root: root.extend(list(root))),
    "out geom": edited(positions_in_ways),
    "json": as_json(XML).encode(),
    "json in utf-16": as_json(XML).encode("utf-16"),
    "json out geom": as_json(edited(positions_in_ways)).encode(),
    "gzip": gzip.compress(XML),
    "bzip2": bz2.compress(XML),
    "bzip2 in two streams": bz2.compress(XML[:500]) + bz2.compress(XML[500:]),
    "xz": lzma.compress(XML),
    "zip": zipped({"town": XML}),
    "zip with other files": zipped(
        {"a/town.osm.gz": gzip.compress(XML), "read me.txt": "Hi", "__MACOSX/._town.osm": XML}
    ),
}


def test_the_map_is_read():
    assert [way.nodes for way in EXPECTED.ways[:2]] == [(1, 2), (1, 3)]
    assert EXPECTED.ways[0].tags == {"highway": "residential", "name": "Peñón & «Güemes»"}
    assert EXPECTED.points[1] == (-60, -35)
    assert EXPECTED.node_tags == {3: {"highway": "traffic_signals"}, 6: {"maxheight": "2"}}
    assert [rule.path for rule in EXPECTED.turn_rules] == [(1, 3, 4)]


@pytest.mark.parametrize("form", SAME_MAP)
def test_every_form_gives_the_same_map(form):
    osm = read_bytes(SAME_MAP[form])
    assert osm == EXPECTED
    assert list(osm.points) == list(EXPECTED.points)


@pytest.mark.parametrize("order", [list, shuffle, ways_first])
def test_pbf_in_any_order_gives_the_same_map(order, tmp_path):
    pbf = as_pbf(edited(order), tmp_path)
    assert read_bytes(pbf) == read_bytes(zipped({"map": pbf})) == EXPECTED


def test_negative_ids_keep_their_positions(tmp_path):
    xml = edited(negate_ids)
    osm = read_bytes(xml)
    assert osm.points == {-node: point for node, point in EXPECTED.points.items()}
    assert [rule.path for rule in osm.turn_rules] == [(-1, -3, -4)]
    assert read_bytes(as_pbf(xml, tmp_path)) == osm


@pytest.mark.parametrize("mark", [{"action": "delete"}, {"visible": "false"}])
def test_deleted_objects_are_left_out(mark):
    def delete(root):
        root.find("way").attrib.update(mark)
        root.find("relation").attrib.update(mark)

    osm = read_bytes(edited(delete))
    assert (osm.ways, osm.turn_rules) == (EXPECTED.ways[1:], ())


@pytest.mark.parametrize("position", [0, 99])
def test_the_later_version_of_an_object_wins(position):
    newer = ElementTree.Element("node", id="1", version="2", lon="-60.5", lat="-35")
    assert read_bytes(edited(lambda root: root.insert(position, newer))).points[1] == (-60.5, -35)


def test_geometry_without_node_ids_is_joined_by_position():
    ends = [{"lon": 1, "lat": 2}, {"lon": 1, "lat": 2.001}, {"lon": 1.001, "lat": 2.001}]
    way = {"type": "way", "tags": {"highway": "residential"}}
    elements = [way | {"id": k, "geometry": ends[k : k + 2]} for k in (0, 1)]
    first, second = read_bytes(json.dumps({"elements": elements}).encode()).ways
    assert first.nodes[1] == second.nodes[0] != first.nodes[0]


def test_a_way_is_split_at_missing_nodes_and_each_gap_is_located():
    sketch = Sketch(a=(0, 0), b=(50, 0), c=(150, 0), d=(200, 0))
    sketch.way("? a b b ? ? c d")
    osm = sketch.osm()
    assert [(way.nodes, way.offset) for way in osm.ways] == [((1, 2), 1), ((3, 4), 6)]
    assert [(p.code, p.values, p.location, p.osm) for p in osm.problems] == [
        ("map.gap", {"count": 1}, sketch.place("a"), "way/1"),
        ("map.gap", {"count": 2}, sketch.place("b"), "way/1"),
    ]


def only(highway, nodes="a b"):
    sketch = Sketch(a=(0, 0), b=(50, 0))
    sketch.way(nodes, highway)
    return sketch.xml()


REFUSED = {
    "nothing": (b"", "map.empty"),
    "white space": (" \r\n".encode("utf-16"), "map.empty"),
    "empty gzip": (gzip.compress(b""), "map.empty"),
    "picture": (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "map.not_osm"),
    "web page": (b"<!DOCTYPE html><html><body>Busy</body></html>", "map.not_osm"),
    "other json": (b'{"a": 1}', "map.not_osm"),
    "geojson": (b'{"type": "FeatureCollection", "features": []}', "map.geojson"),
    "changes": (b"<osmChange><create/></osmChange>", "map.change_file"),
    "half of the xml": (XML[: len(XML) // 2], "map.truncated"),
    "xml without its last line": (XML[: XML.rindex(b"</osm>")], "map.truncated"),
    "utf-16 cut inside a letter": (TEXT.encode("utf-16")[:1001], "file.not_text"),
    "undeclared code page": (
        '<osm><way id="1"><tag k="name" v="Пушкина"/></way></osm>'.encode("cp1251"),
        "file.unknown_code_page",
    ),
    "half of the json": (SAME_MAP["json"][:700], "map.truncated"),
    "half of the gzip": (SAME_MAP["gzip"][:200], "map.truncated"),
    "half of the zip": (SAME_MAP["zip"][:200], "file.damaged_archive"),
    "bare ampersand": (XML.replace(b"&amp;", b"&"), "map.bad_xml"),
    "decimal comma": (XML.replace(b"-35.0000000", b"-35,0"), "map.bad_object"),
    "unknown encoding": (declared("klingon").encode(), "file.unknown_encoding"),
    "entity": (b'<!DOCTYPE osm [<!ENTITY a "b">]><osm>&a;</osm>', "file.xml_entities"),
    "failed query": (b"<osm><remark>runtime error: timed out</remark></osm>", "map.failed_query"),
    "zip of texts": (zipped({"a.txt": "a", "b.txt": "b"}), "map.zip_without_map"),
    "zip of two maps": (zipped({"a.osm": XML, "b.osm": XML}), "map.zip_with_several"),
    "no objects": (b"<osm/>", "map.no_streets"),
    "footpaths": (only("footway"), "map.no_streets"),
    "ways without nodes": (only("residential", "? ?"), "map.no_nodes"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_file_without_a_map_is_refused_with_the_cause(case):
    content, code = REFUSED[case]
    assert refusal(read_bytes, content).code == code


def test_a_pbf_cut_anywhere_is_refused(tmp_path):
    pbf = as_pbf(XML, tmp_path)
    for length in range(20, len(pbf), 37):
        assert refusal(read_bytes, pbf[:length]).code == "map.truncated"


def test_a_missing_file_is_named(tmp_path):
    assert "nowhere.osm" in refusal(read_map, tmp_path / "nowhere.osm").text()


@pytest.mark.parametrize(
    ("limit", "value", "form", "code"),
    [
        ("MAX_UPLOAD_BYTES", 100, "gzip", "file.too_large"),
        ("MAX_UNPACKED_BYTES", 1000, "gzip", "file.unpacks_too_large"),
        ("MAX_UNPACKED_BYTES", 1000, "zip", "file.unpacks_too_large"),
        ("MAX_UNPACKED_BYTES", 100, "pbf", "file.unpacks_too_large"),
        ("MAX_STREETS", 6, "json", "map.too_many_streets"),
        ("MAX_STREETS", 6, "pbf", "map.too_many_streets"),
    ],
)
def test_limits(limit, value, form, code, monkeypatch, tmp_path):
    monkeypatch.setattr(limits, limit, value)
    assert refusal(read_bytes, SAME_MAP.get(form) or as_pbf(XML, tmp_path)).code == code


@pytest.mark.parametrize("other_nodes", [0, 3000])
def test_a_pbf_gives_the_same_map_however_few_of_its_nodes_are_wanted(other_nodes, tmp_path):
    sketch = Sketch(a=(0, 0), b=(100, 0), c=(100, 100), hydrant=(50, 5))
    sketch.way("a b c", name="Rua 7, São João=100% @ x")
    sketch.tag("b", barrier="gate", addr__street="Rua 7", addr__housenumber="3")
    sketch.tag("hydrant", emergency="fire_hydrant")
    sketch.nodes(**{f"tree{k}": (k, 50) for k in range(other_nodes)})
    (tmp_path / "map.osm").write_bytes(sketch.xml())
    with osmium.SimpleWriter(tmp_path / "map.pbf") as writer:
        osmium.apply(tmp_path / "map.osm", writer)
    osm = read_map(tmp_path / "map.pbf")
    assert osm == sketch.osm()
    assert osm.hydrants == (sketch.place("hydrant"),)
    assert osm.addresses == {"Rua 7": ((*sketch.place("b"), 3),)}


def test_a_pbf_with_positions_in_its_ways_needs_no_nodes(tmp_path):
    ways = b"w1 Thighway=residential Nn1x9.1y45.2,n2x9.101y45.2\n"
    target = osmium.io.File(str(tmp_path / "map.pbf"), "pbf,locations_on_ways=true")
    with osmium.SimpleWriter(target) as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(ways, "opl")), writer)
    assert read_map(tmp_path / "map.pbf").points == {1: (9.1, 45.2), 2: (9.101, 45.2)}
