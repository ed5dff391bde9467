"""Downloads, from a stand-in server on loopback."""

import socket
import time
from types import SimpleNamespace

import numpy as np
import osmnx
import pytest

from geodata.errors import InputError
from geodata.roads import overpass_client
from geodata.roads.areas import pieces_around
from geodata.roads.overpass import download_roads
from geodata.roads.overpass_client import DownloadError, OverpassClient
from tests.maps import PLAIN, Map, assert_is_the_square, km_between, square
from tests.overpass import serving
from tests.scenes import degrees


def download(server, stops=((0, 0), (1, 0)), deadline_s=600):
    client = OverpassClient(server.url, deadline_s)
    return download_roads(pieces_around(degrees(stops)), client, PLAIN)


@pytest.fixture
def server():
    with serving(square()) as running:
        yield running


@pytest.fixture
def pauses(monkeypatch):
    """The client's pauses, which are noted and not taken."""
    noted = []
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=noted.append)
    monkeypatch.setattr(overpass_client, "time", clock)
    return noted


def test_a_download_is_read_exactly_like_a_file(tmp_path):
    town = Map()
    south, west, *_ = (town.way(end, (0, 0)) for end in [(0, -1), (-1, 0), (0, 1), (1, 0)])
    town.restrict(south, (0, 0), west, {"restriction": "no_left_turn"})
    town.way((0, 1), (1, 1), (1, 0), highway="motorway", maxspeed="none")
    town.way((-1, 0), (-1, -1), (0, -1), maxheight="3")
    town.way((-1, 0), (-1, 1), (0, 1), highway="residential", surface="dirt")
    town.node((-1, 1), barrier="bollard")
    town.way((1, 0), (2, 0), highway=None, route="ferry", duration="0:20")
    with serving(town) as server:
        downloaded, read = download(server), town.roads(tmp_path)
    assert km_between(downloaded, (0, -1), (-1, 0))[0][1] == 6
    for name in ("points", "tail", "head", "speed_kmh", "flags", "banned"):
        assert np.array_equal(getattr(downloaded, name), getattr(read, name))


def test_the_area_leaves_room_for_a_detour_beyond_the_stops():
    land = Map()
    land.blocks((0, 0), (0, 3), (10, 3), (20, 3), (20, 0))
    with serving(land) as server:
        assert km_between(download(server, [(0, 0), (20, 0)]), (0, 0), (20, 0))[0][1] == 26


def test_a_large_area_takes_small_streets_only_around_the_stops():
    land, stops = Map(), [(0, 1), (400, 1)]
    land.blocks((0, 0), (200, 0), (400, 0), highway="trunk")
    for x in (0, 200, 400):
        land.way((x, 0), (x, 1), highway="residential")
    land.way((200, 0), (200, -50), highway="tertiary")
    with serving(land) as server:
        roads = download(server, stops)
    assert roads.length_m.sum() == pytest.approx(1000 * (400 + 50 + 2), abs=5)
    assert km_between(roads, *stops)[0][1] == 402
    assert "only around the stops" in roads.notes[-1]


def test_a_new_stop_changes_few_pieces_and_a_continent_is_refused():
    stops = [(0, 0), (300, 300), (600, 600)]
    before, after = (set(pieces_around(degrees(each))) for each in (stops, [*stops, (310, 290)]))
    assert len(after - before) == 1
    with pytest.raises(InputError, match="too much to download"):
        pieces_around(degrees([(0, 0), (2000, 2000)]))


def test_a_busy_server_is_asked_again_when_it_says_a_slot_is_free(server, pauses):
    server.script = [504, 429]
    before = osmnx.settings.overpass_url, socket.getaddrinfo
    assert_is_the_square(download(server))
    assert pauses == [1, 7]
    assert server.paths.count("/api/interpreter") == 3
    assert (osmnx.settings.overpass_url, socket.getaddrinfo) == before


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ([429] * 99, "answered 429"),
        ([504] * 99, "answered 504"),
        ([500], "answered 500"),
        (["remark"], "incomplete: runtime error: Query timed out"),
        (["cut"], "incomplete"),
        (["lost node"], "incomplete"),
        ([302], "answered 302 Found, to .*/elsewhere"),
    ],
)
def test_failures_end_with_their_cause(server, pauses, script, cause):
    server.script = list(script)
    with pytest.raises(DownloadError, match=cause):
        download(server)
    assert set(server.paths) <= {"/api/interpreter", "/api/status"}


@pytest.mark.parametrize("fault", ["silence", "trickle", 429])
def test_the_deadline_ends_a_server_that_never_finishes(server, fault):
    server.script = [fault]
    with pytest.raises(DownloadError, match=r"more than the 1 s of roads\.overpass_deadline_s"):
        download(server, deadline_s=1)


def test_a_name_that_does_not_resolve_is_not_looked_up_elsewhere(server, monkeypatch):
    """osmnx would turn to a public DNS service. No connection may leave this test."""
    tried = []

    def unknown(*_):
        raise socket.gaierror

    def refuse(_, address):
        tried.append(address)
        raise ConnectionRefusedError

    monkeypatch.setattr(socket, "gethostbyname", unknown)
    monkeypatch.setattr(socket.socket, "connect", refuse)
    with pytest.raises(DownloadError, match="no connection"):
        download(server)
    assert tried == [server.server_address]
