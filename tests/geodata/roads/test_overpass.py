"""Downloads, from a stand-in server on loopback."""

import socket
import time
from types import SimpleNamespace

import numpy as np
import osmnx
import pytest
import requests

from geodata.errors import InputError
from geodata.roads import overpass, overpass_client
from geodata.roads.areas import pieces_around
from geodata.roads.driving import roads_for
from geodata.roads.extract import Extract
from geodata.roads.overpass_client import DownloadError, OverpassClient
from geodata.roads.profile import Profile
from tests.maps import PLAIN, Map, assert_is_the_square, km_between, square
from tests.overpass import serving
from tests.scenes import degrees


def download(server, stops=((0, 0), (1, 0)), deadline_s=600, profile=PLAIN):
    client = OverpassClient(server.url, deadline_s)
    answers = (overpass.download(client, piece) for piece in pieces_around(degrees(stops)))
    return roads_for(Extract.merge(list(map(overpass.extract_of, answers))), profile, "It")


@pytest.fixture
def server():
    with serving(square()) as running:
        yield running


@pytest.fixture
def pauses(monkeypatch, server):
    """The client's pauses, which are noted and not taken."""
    noted = []
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=noted.append)
    monkeypatch.setattr(overpass_client, "time", clock)
    server.clock = lambda: sum(noted)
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
    town.way((2, 0), (3, 0), (4, 0), name="Rua Nova", hgv__conditional="no @ (07:00-09:00)")
    town.node((3, 0), highway="traffic_signals")
    town.node((2, 0), barrier="gate", locked="yes")
    with serving(town) as server:
        downloaded, read = download(server, profile=Profile()), town.roads(tmp_path, Profile())
    edges = np.arange(len(read.tail))
    assert (downloaded.signs_of(edges), downloaded.bans) == (read.signs_of(edges), read.bans)
    assert km_between(downloaded, (0, -1), (-1, 0))[0][1] == 6
    for name in ("points", "tail", "head", "speed_kmh", "flags", "banned", "arrive_s", "ban"):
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


def test_a_new_stop_changes_few_pieces_and_a_continent_is_refused():
    stops = [(0, 0), (300, 300), (600, 600)]
    before, after = (set(pieces_around(degrees(each))) for each in (stops, [*stops, (310, 290)]))
    assert len(after - before) == 1
    with pytest.raises(InputError, match="too much to download"):
        pieces_around(degrees([(0, 0), (2000, 2000)]))


@pytest.mark.parametrize(
    ("script", "expected"), [([429], [47]), (["duplicate"], [180]), ([504] * 4, [30, 60, 120, 120])]
)
def test_we_wait_as_asked_and_never_send_a_query_the_server_would_refuse(
    server, pauses, script, expected
):
    server.script = list(script)
    assert_is_the_square(download(server))
    assert pauses == expected


@pytest.mark.parametrize(
    ("agent", "script", "statuses"),
    [("OSMnx Python package", [], [403]), ("Ours", [429], [429, 403]), ("Ours", [], [200] * 4)],
)
def test_the_stand_in_keeps_the_public_servers_rules(server, agent, script, statuses):
    server.script = list(script)
    query = "[out:json][timeout:180];" + overpass._query(pieces_around(degrees([(0, 0)]))[0])
    url, headers = f"{server.url}/interpreter", {"User-Agent": agent}
    replies = [requests.post(url, {"data": query}, headers=headers) for _ in statuses]
    assert [reply.status_code for reply in replies] == statuses
    assert ["duplicate_query" in reply.text for reply in replies] == [
        n == 3 for n in range(len(replies))
    ]


def test_a_busy_server_is_asked_again(server, pauses):
    server.script = [504, "too busy"]
    before = osmnx.settings.overpass_url, socket.getaddrinfo
    assert_is_the_square(download(server))
    assert pauses == [30, 60]
    assert server.paths.count("/api/interpreter") == 3
    assert (osmnx.settings.overpass_url, socket.getaddrinfo) == before


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ([429] * 99, "answered 429"),
        ([504] * 99, "answered 504"),
        (["duplicate"] * 99, "refused the query as a duplicate"),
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
