"""An Overpass server on loopback, which answers the part of the query language that Divisa uses."""

import json
import re
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs

import shapely

_WAYS = r"""way\["(\w+)"([=~])"([^"]+)"\]\(poly:'([-\d. ]+)'\);"""
_QUERY = (
    rf"\[out:json\]\[timeout:\d+\];\((?:{_WAYS})+\)->\.roads;"
    r"""\(\.roads;node\(w\.roads\);rel\(bw\.roads\)\["type"~"\^restriction"\];\);out;"""
)
_STATUS = """Connected as: 2130706433
Current time: 2031-03-04T10:00:00Z
Announced endpoint: none
Rate limit: 2
Slot available after: 2031-03-04T10:00:49Z, in 49 seconds.
Slot available after: 2031-03-04T10:00:47Z, in 47 seconds.
Currently running queries (pid, space limit, time limit, start time):
"""
_REFUSALS = {"duplicate": "duplicate_query", "too busy": "timeout"}
_REFUSED = """<html><body><p><strong>Error</strong>: runtime error: open64: 0 Success
/osm3s_osm_base Dispatcher_Client::request_read_and_idx::{}</p></body></html>"""


@contextmanager
def serving(land):
    """Serves a Map. It first plays the faults in its `script`, one to a query; None is no fault.

    Like the public server, it blocks a stock User-Agent and whoever comes back too soon after a
    429, and refuses a fourth identical query within the time-out. Its `clock` may be replaced.
    """
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.land, server.script, server.paths, server.over = land, [], [], threading.Event()
        server.clock, server.asked, server.blocked_until = time.monotonic, [], 0
        server.url = f"http://127.0.0.1:{server.server_port}/api"
        threading.Thread(target=server.serve_forever, args=(0.02,)).start()
        try:
            yield server
        finally:
            server.over.set()
            server.shutdown()


def _select(land, query):
    places = {node["id"]: (node["lon"], node["lat"]) for node in land.nodes.values()}
    ways = {}
    for key, test, value, corners in re.findall(_WAYS, query):
        numbers = list(map(float, corners.split()))
        area = shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))
        for way in land.ways:
            tag = way["tags"].get(key, "")
            fits = tag == value if test == "=" else re.search(value, tag)
            if fits and area.intersects(shapely.LineString([places[n] for n in way["nodes"]])):
                ways[way["id"]] = way
    used = {node for way in ways.values() for node in way["nodes"]}
    return [
        *(node for node in land.nodes.values() if node["id"] in used),
        *ways.values(),
        *(
            r
            for r in land.relations
            if any(m["type"] == "way" and m["ref"] in ways for m in r["members"])
        ),
    ]


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self._send(200 if self.path == "/api/status" else 404, _STATUS)

    def do_POST(self):
        self.server.paths.append(self.path)
        (query,) = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"]
        fault = self.server.script.pop(0) if self.server.script else None
        if self.path != "/api/interpreter" or not re.fullmatch(_QUERY, query):
            fault = 400
        fault = self._by_policy(query, fault)
        if fault in _REFUSALS:
            return self._send(200, _REFUSED.format(_REFUSALS[fault]))
        if isinstance(fault, int):
            return self._send(fault, "<html><p><strong>Error</strong>: runtime error</p></html>")
        answer = {"version": 0.6, "elements": _select(self.server.land, query)}
        if fault == "remark":
            answer["remark"] = (
                'runtime error: Query timed out in "query" at line 1 after 181 seconds.'
            )
        if fault == "lost node":
            del answer["elements"][0]
        text = json.dumps(answer)
        if fault == "silence":
            return self.server.over.wait(30)
        self._send(200, text[: len(text) // 2] if fault in ("cut", "trickle") else text)
        with suppress(OSError):
            for _ in range(600 if fault == "trickle" else 0):
                self.server.over.wait(0.05)
                self.wfile.write(b" ")

    def _by_policy(self, query, fault):
        server, now, agent = self.server, self.server.clock(), self.headers["User-Agent"] or ""
        server.asked.append((now, query))
        if re.search("^$|osmnx|python", agent, re.IGNORECASE) or now < server.blocked_until:
            return 403
        if sum(now - then < 180 and text == query for then, text in server.asked) > 3:
            return "duplicate"
        server.blocked_until = now + 30 if fault == 429 else 0
        return fault

    def _send(self, status, text):
        self.send_response(status)
        if status == 302:
            self.send_header("Location", f"{self.server.url}/elsewhere")
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass
