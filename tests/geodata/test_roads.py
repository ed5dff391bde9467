"""Each source of roads, read and then driven."""

import gzip
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx
import pytest
import shapely

from geodata.errors import InputError
from geodata.roads import overpass, tags
from geodata.roads.graphs import read_graphml
from geodata.roads.lines import read_lines
from geodata.roads.osm import read_osm
from tests.scenes import degrees, matrix_of, router_for, write_layer, zones_of

# A square of 1 km. Its south side is one-way eastward at 30 km/h; a footpath cuts across.
NODES = {1: (0, 0), 2: (1, 0), 3: (1, 1), 4: (0, 1)}
WAYS = [
    ([1, 2], {"highway": "primary", "oneway": "yes", "maxspeed": "30"}),
    ([2, 3, 4, 1], {"highway": "residential"}),
    ([2, 4], {"highway": "footway"}),
]


def assert_is_the_square(roads):
    matrix = matrix_of(router_for(roads, zones_of(), [(0, 0), (1, 0)]))
    assert matrix.distance_m.tolist() == [[0, 1000], [3000, 0]]
    assert matrix.drive_s.tolist() == [[0, 120], [180, 0]]


def osm_xml(ways=WAYS, sign=1):
    places = {number: degrees(at) for number, at in NODES.items()}
    nodes = [f'<node id="{sign * n}" lon="{x:.7f}" lat="{y:.7f}"/>' for n, (x, y) in places.items()]
    lines = [
        f'<way id="{number}">'
        + "".join(f'<nd ref="{sign * ref}"/>' for ref in refs)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in way_tags.items())
        + "</way>"
        for number, (refs, way_tags) in enumerate(ways, 1)
    ]
    return f'<?xml version="1.0"?><osm version="0.6">{"".join(nodes + lines)}</osm>'


@pytest.mark.parametrize("sign", [1, -1], ids=["downloaded", "drawn in an editor"])
def test_osm_file(tmp_path, sign):
    (tmp_path / "town.osm.gz").write_bytes(gzip.compress(osm_xml(sign=sign).encode()))
    roads = read_osm(tmp_path / "town.osm.gz", 60)
    assert_is_the_square(roads)
    assert "OpenStreetMap" in roads.credit


def test_a_way_is_broken_not_bridged_at_a_missing_node(tmp_path):
    (tmp_path / "a.osm").write_text(osm_xml([([1, 2, 99, 3, 4], {"highway": "primary"})]))
    assert read_osm(tmp_path / "a.osm", 60).length_m == pytest.approx([1000, 1000], abs=0.1)


@pytest.mark.parametrize("name", ["campo-grande.osm.gz", "porto-alegre.osm.pbf"])
def test_real_cities_load_with_their_one_way_streets(data, name):
    roads = read_osm(data / "osm" / name, 40)
    one_way = (roads.speed_kmh == 0).any(axis=1)
    assert 0 < one_way.sum() < len(one_way)
    assert np.isfinite(roads.points).all()


@pytest.mark.parametrize(
    ("way", "speeds"),
    [
        ({"highway": "motorway"}, (60, 0)),
        ({"highway": "motorway", "oneway": "no"}, (60, 60)),
        ({"junction": "roundabout"}, (60, 0)),
        ({"oneway": "-1", "maxspeed": "80"}, (0, 80)),
        ({"maxspeed": "50;80"}, (50, 50)),
        ({"maxspeed": "25 mph"}, (40.2336, 40.2336)),
        ({"maxspeed": "0"}, (60, 60)),
        ({"maxspeed": "none"}, (60, 60)),
        ({"maxspeed": "110", "maxspeed:hgv": "90"}, (90, 90)),
        ({"maxspeed": "70", "maxspeed:backward": "50"}, (70, 50)),
    ],
)
def test_tags_give_directions_and_speeds(way, speeds):
    assert tags.speeds_kmh(way, 60) == pytest.approx(speeds)


def test_the_most_specific_access_tag_decides():
    assert not tags.is_drivable({"highway": "primary", "hgv": "no"})
    assert tags.is_drivable({"highway": "primary", "access": "no", "hgv": "delivery"})


@pytest.mark.parametrize("projected", [False, True])
def test_graphml_saved_by_osmnx(tmp_path, projected):
    (tmp_path / "town.osm").write_text(osm_xml())
    graph = osmnx.graph_from_xml(tmp_path / "town.osm", simplify=False)
    nx.set_edge_attributes(graph, 1000.0, "length")  # osmnx measures on a sphere
    osmnx.save_graphml(osmnx.project_graph(graph) if projected else graph, tmp_path / "a.graphml")
    roads = read_graphml(tmp_path / "a.graphml", 60)
    assert_is_the_square(roads)
    assert len(roads.tail) == 4


def line(*points):
    return shapely.LineString(degrees(points))


def test_a_line_layer_in_another_crs(tmp_path):
    columns = {"VEL": [30, None], "oneway": ["yes", None]}
    lines = [line((0, 0), (1, 0)), line((1, 0), (1, 1), (0, 1), (0, 0))]
    gpd.GeoDataFrame(columns, geometry=lines, crs=4326).to_crs(32632).to_file(tmp_path / "r.shp")
    assert_is_the_square(read_lines(tmp_path / "r.shp", 60, speed_column="VEL"))


def test_lines_meet_at_shared_points_but_not_where_they_merely_cross(tmp_path):
    rows = [line((0, 0), (10, 0), (20, 0)), line((10, 0), (10, 9)), line((15, -9), (15, 9))]
    roads = read_lines(write_layer(tmp_path / "r.geojson", [({}, row) for row in rows]), 60)
    matrix = matrix_of(router_for(roads, zones_of(), [(0, 0), (10, 9), (15, -9)]))
    assert matrix.distance_m[0].tolist() == [0, 19_000, -1]


def test_a_stated_length_is_shared_out_along_the_line(tmp_path):
    path = write_layer(tmp_path / "r.geojson", [({"m": 15_000}, line((0, 0), (10, 0)))])
    roads = read_lines(path, 60, length_column="m")
    assert matrix_of(router_for(roads, zones_of(), [(0, 0), (4, 0)])).distance_m[0, 1] == 6000


def test_an_unknown_direction_is_not_guessed(tmp_path):
    path = write_layer(tmp_path / "r.geojson", [({"oneway": "north"}, line((0, 0), (1, 0)))])
    with pytest.raises(InputError, match="feature 1, column 'oneway': 'north' is not a direction"):
        read_lines(path, 60)


@pytest.mark.parametrize(
    ("name", "read"), [("a.osm.pbf", read_osm), ("a.graphml", read_graphml), ("a.gpkg", read_lines)]
)
def test_a_damaged_file_is_named(tmp_path, name, read):
    (tmp_path / name).write_bytes(b"not what its name says")
    with pytest.raises(InputError, match=f"{name}: cannot be read"):
        read(tmp_path / name, 60)


@pytest.fixture
def server(monkeypatch):
    """An Overpass stand-in on loopback. It gives its `script` of replies, then the square."""
    elements = [
        {"type": "node", "id": number, "lon": degrees(at)[0], "lat": degrees(at)[1]}
        for number, at in NODES.items()
    ] + [
        {
            "type": "way",
            "id": 1,
            "nodes": [1, 2],
            "tags": {"highway": "motorway", "maxspeed": "30"},
        },
        {"type": "way", "id": 2, "nodes": WAYS[1][0], "tags": WAYS[1][1]},
    ]

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"])).decode()
            stand_in.queries.append(parse_qs(body)["data"][0])
            status, extra = stand_in.script.pop(0) if stand_in.script else (200, {})
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps({"elements": elements} | extra).encode())

        def log_message(self, *_):
            pass

    monkeypatch.setattr(overpass, "_PAUSES_S", (0, 0))
    with HTTPServer(("127.0.0.1", 0), Handler) as stand_in:
        stand_in.queries, stand_in.script = [], []
        url = f"http://127.0.0.1:{stand_in.server_port}/api"
        area = overpass.area_around(degrees(list(NODES.values())))
        stand_in.download = lambda: overpass.download_roads(area, url, 60)
        threading.Thread(target=stand_in.serve_forever).start()
        yield stand_in
        stand_in.shutdown()


def test_overpass_is_asked_again_while_busy(server):
    server.script = [(429, {}), (504, {})]
    before = osmnx.settings.overpass_url
    assert_is_the_square(server.download())
    assert len(server.queries) == 3
    assert "residential" in server.queries[0]
    assert osmnx.settings.overpass_url == before


@pytest.mark.parametrize(
    ("script", "cause"),
    [([(429, {})] * 3, "429"), ([(200, {"remark": "runtime error: timed out"})], "incomplete")],
)
def test_overpass_failures_end_with_their_cause(server, script, cause):
    server.script = list(script)
    with pytest.raises(InputError, match=cause):
        server.download()
