import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from itertools import pairwise
from urllib.parse import parse_qsl, urlsplit

import pytest

from geodata.errors import InputError
from geodata.geocoding.addresses import Address
from geodata.geocoding.locating import locate
from geodata.geocoding.server import Server
from pipeline.settings.geocoding import GeocodingSettings

AURORA = Address(text="Mercado da Ana, R. da Aurora, 12, ap 301, Recife/PE")
IN_RECIFE, IN_SAO_PAULO = (-34.881, -8.06), (-46.64, -23.54)


def nominatim(point=IN_RECIFE, name="12, Rua da Aurora, Recife", rank=30):
    return [{"lon": str(point[0]), "lat": str(point[1]), "place_rank": rank, "display_name": name}]


class StandIn(BaseHTTPRequestHandler):
    """Gives its server's replies in turn, and the last from then on."""

    def do_GET(self):
        url, replies = urlsplit(self.path), self.server.replies
        self.server.asked.append((url.path, dict(parse_qsl(url.query)), self.headers, time.time()))
        reply = replies.pop(0) if replies[1:] else replies[0]
        self.send_response(reply if isinstance(reply, int) else 200)
        self.end_headers()
        self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(reply).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def stand_in(tmp_path):
    with HTTPServer(("127.0.0.1", 0), StandIn) as server:
        server.asked, server.replies = [], [nominatim()]

        def find(*addresses, **settings):
            settings = {"requests_per_minute": 60_000} | settings
            named = GeocodingSettings(url=f"http://127.0.0.1:{server.server_port}", **settings)
            return locate(addresses, server=named.server(), cache=tmp_path / "answers")

        server.find = find
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_there_is_no_server_unless_one_is_named():
    assert GeocodingSettings().server() is None


def test_nominatim_is_told_the_place_and_who_asks_but_nothing_of_the_client(stand_in):
    (found,) = stand_in.find(AURORA, email="ops@example.org")
    assert (found.lon, found.lat, found.located_by, found.state) == (*IN_RECIFE, "address", "PE")
    path, query, headers, _ = stand_in.asked[0]
    assert path == "/search"
    assert query == {
        "street": "12 R. da Aurora",
        "city": "Recife",
        "state": "Pernambuco",
        "format": "jsonv2",
        "limit": "5",
    }
    assert headers["User-Agent"] == "Divisa route planner ops@example.org"


def test_photon_is_asked_in_one_text(stand_in):
    about = {"type": "street", "name": "Rua da Aurora", "city": "Recife"}
    feature = {"properties": about, "geometry": {"coordinates": IN_RECIFE}}
    stand_in.replies = [{"features": [feature]}]
    (found,) = stand_in.find(AURORA, kind="photon")
    assert (found.lon, found.lat, found.located_by) == (*IN_RECIFE, "street")
    assert stand_in.asked[0][:2] == (
        "/api",
        {"q": "R. da Aurora 12, Recife, Pernambuco", "limit": "5"},
    )


@pytest.mark.parametrize(
    "reply",
    [[], nominatim(IN_SAO_PAULO), nominatim(name="Rua do Sol, Recife"), nominatim(rank=16)],
    ids=["nothing", "another town", "another street", "only the town"],
)
def test_a_poor_answer_leaves_the_stop_at_its_town(stand_in, reply):
    stand_in.replies = [reply]
    (found,) = stand_in.find(AURORA)
    assert (found.located_by, found.label) == ("town", "Recife/PE")
    assert "does not know 'R. da Aurora'" in found.notes[0]


def test_only_streets_and_towns_beyond_brazil_are_asked_for(stand_in):
    stand_in.replies = [nominatim((9.52, 47.14), "Vaduz, Liechtenstein", 16)]
    found = stand_in.find(Address(town="Recife"), Address(town="Bom Jesus"), Address(town="Vaduz"))
    assert [query["city"] for _, query, _, _ in stand_in.asked] == ["Vaduz"]
    assert (found[2].located_by, found[2].lat) == ("town", 47.14)


@pytest.mark.parametrize("reply", [nominatim(), []])
def test_a_question_is_asked_once_for_good(stand_in, tmp_path, reply):
    stand_in.replies = [reply, 500]
    first = stand_in.find(AURORA, Address(street="R. DA AURORA 12", town="RECIFE"))
    with (tmp_path / "answers/answers.jsonl").open("a") as file:
        file.write('{"version": 1, "cut sho')
    assert stand_in.find(AURORA) == first[:1] and len(stand_in.asked) == 1


def test_questions_keep_their_distance_even_between_runs(stand_in):
    for numbers in ("12", "3"):
        addresses = (Address(text=f"Rua da Aurora, {number}, Recife") for number in numbers)
        stand_in.find(*addresses, requests_per_minute=600)
    gaps_s = [later[3] - earlier[3] for earlier, later in pairwise(stand_in.asked)]
    assert len(gaps_s) == 2 and min(gaps_s) > 0.09


def test_the_public_nominatim_is_never_asked_faster_than_its_policy_allows():
    assert Server(url="https://nominatim.openstreetmap.org/", requests_per_minute=600).pause_s == 15
    assert Server(url="http://127.0.0.1").pause_s == 1


def test_a_busy_server_is_asked_again(stand_in):
    stand_in.replies = [429, 503, nominatim()]
    assert stand_in.find(AURORA)[0].located_by == "address"


@pytest.mark.parametrize(
    ("reply", "said", "tries"),
    [(403, "status 403", 1), (429, "status 429", 3), (b"<html>", "not that of a nominatim", 1)],
)
def test_a_failure_is_named_and_not_kept(stand_in, reply, said, tries):
    stand_in.replies = [reply]
    with pytest.raises(InputError, match=said):
        stand_in.find(AURORA)
    assert len(stand_in.asked) == tries
    stand_in.replies = [nominatim()]
    assert stand_in.find(AURORA)[0].located_by == "address"
