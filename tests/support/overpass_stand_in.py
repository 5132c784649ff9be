"""A loopback server that answers every Overpass query with one block of streets."""

import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import parse_qs

_CORNERS = [(-60, -35), (-59.999, -35), (-59.999, -34.999), (-60, -34.999)]
_NODES = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in enumerate(_CORNERS, 1)]
_WAY = {"type": "way", "id": 1, "nodes": [1, 2, 3, 4, 1], "tags": {"highway": "residential"}}
BLOCK = json.dumps({"elements": [*_NODES, _WAY]}).encode()
BBOX = [-60.01, -35.01, -59.99, -34.99]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        (query,) = parse_qs(form)["data"]
        self.server.queries.append(query)
        self.send_response(self.server.status)
        self.end_headers()
        places = json.dumps({"elements": self.server.places}).encode()
        self.wfile.write(BLOCK if '"highway"' in query else places)

    def log_message(self, *_):
        pass


@contextmanager
def overpass_stand_in():
    """Has `url` and `queries`. Set `status` to make it busy, and `places` to answer any name."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.url, server.queries = f"http://127.0.0.1:{server.server_port}/api/interpreter", []
        server.status, server.places = 200, []
        Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
