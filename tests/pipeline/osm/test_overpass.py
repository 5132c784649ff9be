import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import pytest

from pipeline.inputs import limits
from pipeline.osm import overpass
from pipeline.osm.overpass import fetch_area
from pipeline.osm.reader import read_map
from tests.support.refusals import refusal

BOX = (-60.01, -35.01, -59.99, -34.99)
STREETS = [
    {"type": "node", "id": 1, "lon": -60, "lat": -35},
    {"type": "node", "id": 2, "lon": -60, "lat": -35.001},
    {"type": "way", "id": 7, "nodes": [1, 2], "tags": {"highway": "residential"}},
]
SILENCE, HANG_UP = object(), object()


def answer(elements, **more):
    return 200, {}, json.dumps({"elements": elements, **more}).encode()


def centre(lon, lat, kind="town"):
    return {"type": "node", "id": 5, "lon": lon, "lat": lat, "tags": {"place": kind}}


def boundary(number, lon, lat, half):
    bounds = {
        "minlon": lon - half,
        "maxlon": lon + half,
        "minlat": lat - half,
        "maxlat": lat + half,
    }
    return {"type": "relation", "id": number, "bounds": bounds, "tags": {}}


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        self.server.queries.append(form["data"][0])
        self.server.agents.append(self.headers["User-Agent"])
        reply = self.server.replies.pop(0)
        if reply is SILENCE:
            self.server.finished.wait()
        elif reply is not HANG_UP:
            status, headers, body = reply
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


class MockOverpass(ThreadingHTTPServer):
    def __init__(self, into):
        super().__init__(("127.0.0.1", 0), Handler)
        self.into, self.finished = into, threading.Event()
        self.queries, self.agents, self.pauses = [], [], []

    def fetch(self, *replies, **area):
        self.replies = list(replies)
        address = f"http://127.0.0.1:{self.server_port}/api/interpreter"
        fetch_area(address, **(area or {"bbox": BOX}), into=self.into)
        return read_map(self.into)


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with MockOverpass(tmp_path / "map") as mock:
        monkeypatch.setattr("tenacity.nap.time", type("Clock", (), {"sleep": mock.pauses.append}))
        threading.Thread(target=mock.serve_forever, args=(0.01,)).start()
        yield mock
        mock.finished.set()
        mock.shutdown()


def test_a_box_is_one_request_by_a_client_that_names_itself(server):
    assert [way.id for way in server.fetch(answer(STREETS)).ways] == [7]
    [query] = server.queries
    assert "(-35.0100000,-60.0100000,-34.9900000,-59.9900000)" in query
    assert "[timeout:180]" in query
    assert server.agents[0].startswith("Sweepplan/")


def test_a_box_may_straddle_the_antimeridian(server):
    server.fetch(answer(STREETS), bbox=(179.9, -17, -179.9, -16.9))
    assert "(-17.0000000,179.9000000,-16.9000000,-179.9000000)" in server.queries[0]


@pytest.mark.parametrize(
    ("area", "code"),
    [
        ({"bbox": (0, 1, 1, 0)}, "bad_box"),
        ({"bbox": (0, 0, float("nan"), 1)}, "bad_box"),
        ({"bbox": (0, 0, 1, 1)}, "large_box"),
        ({"bbox": (-180, 0, 180, 0.1)}, "large_box"),
        ({"place": " , "}, "place_or_box"),
        ({"place": "Tandil", "bbox": BOX}, "place_or_box"),
    ],
)
def test_a_bad_area_never_reaches_the_server(server, area, code):
    assert refusal(server.fetch, **area).code == f"overpass.{code}"
    assert server.queries == []


def test_a_town_is_fetched_by_its_own_boundary_and_not_its_countys(server):
    found = [centre(-60, -35), boundary(11, -60, -35, 0.2), boundary(12, -60, -35, 0.05)]
    server.fetch(answer(found), answer(STREETS), place="Tandil")
    assert "rel(12);map_to_area;" in server.queries[1]


def test_a_town_in_a_huge_county_is_fetched_round_its_centre(server):
    server.fetch(answer([centre(0, 0), boundary(11, 0, 0, 1)]), answer(STREETS), place="Tandil")
    assert "(-0.0359712,-0.0359712,0.0359712,0.0359712)" in server.queries[1]


def test_namesakes_are_listed_with_their_boxes(server):
    found = answer([centre(-60, -35), boundary(3, 10, 45, 0.05)])
    notice = refusal(server.fetch, found, place="Mercedes")
    assert (notice.code, notice.values["count"]) == ("overpass.several_places", 2)
    assert "9.950,44.950,10.050,45.050" in notice.text()


def test_a_place_name_stays_text_and_a_comma_names_the_region(server):
    notice = refusal(server.fetch, answer([]), place='Río "Seco"];\\, Córdoba')
    assert notice.code == "overpass.unknown_place"
    assert '["name"="Río \\"Seco\\"];\\\\"](area.in0)' in server.queries[0]
    assert 'area["name"="Córdoba"]' in server.queries[0]


def test_a_busy_server_gets_the_pause_it_asks_for(server):
    server.fetch((429, {"Retry-After": "45"}, b""), (504, {}, b""), answer(STREETS))
    assert server.pauses == [45, 30]


@pytest.mark.parametrize(
    ("replies", "code"),
    [
        ([(429, {}, b"")] * 4, "overpass.busy"),
        ([(429, {"Retry-After": "3600"}, b"")], "overpass.busy"),
        ([(404, {}, b"")], "overpass.refused"),
        ([(302, {"Location": "/elsewhere"}, b"")], "overpass.refused"),
        ([(200, {}, b"<html>Sign in</html>")], "overpass.not_overpass"),
        ([(200, {}, answer(STREETS)[2][:-30])], "overpass.cut_off"),
        ([HANG_UP], "overpass.cut_off"),
        ([answer([])], "overpass.no_streets"),
        ([answer(STREETS, remark="runtime error: Query timed out")], "map.failed_query"),
    ],
)
def test_a_failure_is_named_and_leaves_the_old_file(server, replies, code):
    server.into.write_text("old")
    assert refusal(server.fetch, *replies).code == code
    assert len(server.queries) == len(replies)
    assert server.into.read_text() == "old"


def test_a_silent_server_is_given_up_on(server, monkeypatch):
    monkeypatch.setattr(overpass, "_SILENCE_SECONDS", 0.05)
    assert refusal(server.fetch, SILENCE).code == "overpass.too_slow"


def test_a_download_stops_at_the_size_limit(server, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UPLOAD_BYTES", 50)
    assert refusal(server.fetch, answer(STREETS)).code == "overpass.too_large"


def test_an_address_that_is_not_one_is_named(tmp_path):
    assert refusal(fetch_area, "", bbox=BOX, into=tmp_path / "map").code == "overpass.unreachable"


def test_a_boundary_is_fetched_with_the_streets_just_beyond_it(server):
    server.fetch(answer([boundary(12, -60, -35, 0.05)]), answer(STREETS), place="Tandil")
    both = '(.inside;way["highway"](around.border:300);)->.streets;'
    assert f"(area)->.inside;rel(12);way(r)->.border;{both}" in server.queries[1]


def page(words):
    credit = "<p>The data included in this document is from www.openstreetmap.org.</p>"
    return f"<html><body>{credit}\n<p><strong>Error</strong>: {words} </p>\n</body></html>".encode()


@pytest.mark.parametrize(
    ("replies", "said"),
    [
        ([(200, {}, page("runtime error: no\n dispatcher"))], "runtime error: no dispatcher"),
        (
            [(400, {}, page("line 1: parse error: &quot;x&quot; &lt;"))],
            'line 1: parse error: "x" <',
        ),
        ([(500, {}, b"runtime error: disk full")], "runtime error: disk full"),
        ([(200, {}, b"<osm><remark> runtime error: oom </remark></osm>")], "runtime error: oom"),
        ([(429, {}, page("runtime error: rate_limited"))] * 4, "runtime error: rate_limited"),
    ],
)
def test_the_servers_own_error_is_quoted(server, replies, said):
    text = refusal(server.fetch, *replies).text()
    assert f"“{said}”" in text
    assert "--bbox" not in text


def test_a_server_that_fails_on_a_place_gets_a_box_suggested(server):
    text = refusal(server.fetch, (200, {}, page("runtime error: no areas")), place="A, B").text()
    assert "runtime error: no areas" in text
    assert "--bbox" in text
