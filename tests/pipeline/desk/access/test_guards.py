"""Each guard of the desk, on loopback. A desk with a `url` counts as one that others can reach."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from geodata.errors import InputError
from pipeline.cli import app
from pipeline.desk.access import users
from pipeline.desk.access.addresses import Address
from pipeline.desk.access.keys import Keys
from pipeline.desk.access.serving import serving
from pipeline.desk.access.throttle import Throttle
from tests.pipeline.desk.access.asking import BEARER, TOKEN, ask, sign_in
from tests.scenes import write_workspace

SPEC, PASSWORD, URL = "/api/openapi.json", "correct horse", "https://desk.example"
PAGE = {"Accept": "text/html"}


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    config = write_workspace(tmp_path_factory.mktemp("local"))
    with serving(config, Address(port=0), TOKEN) as served:
        yield served


@pytest.fixture
def public(tmp_path):
    users.set_password(tmp_path, "Ana", PASSWORD)
    with serving(tmp_path, Address(port=0, url=URL), TOKEN) as served:
        yield served


def test_every_route_but_a_drivers_needs_the_token_even_on_loopback(local):
    paths = ask(local, "GET", SPEC, BEARER).json["paths"]
    routes = [(m.upper(), re.sub(r"\{.*?\}", "2031-03-10", p)) for p in paths for m in paths[p]]
    shut = [route for route in routes if not route[1].startswith("/d/")]
    assert len(shut) > 3
    for method, path in [*shut, ("GET", "/"), ("GET", SPEC), ("GET", "/days/2031-03-10/road")]:
        for headers in ({}, {"Authorization": f"Bearer {TOKEN}x"}, {"Authorization": "Bearer "}):
            assert ask(local, method, path, headers).status == 401, (method, path)
    assert ask(local, "GET", f"{SPEC}?token={TOKEN}").status == 401


def test_a_browser_trades_the_token_for_a_session_that_scripts_cannot_read(local):
    assert 'name="token"' in ask(local, "GET", "/?token=wrong", PAGE).text
    let_in = ask(local, "GET", f"/days/2031-03-10/road?token={TOKEN}", PAGE)
    assert (let_in.status, let_in.headers["Location"]) == (303, "/days/2031-03-10/road")
    assert "HttpOnly" in let_in.headers["Set-Cookie"] and TOKEN not in str(let_in.headers)
    assert ask(local, "GET", SPEC, let_in.cookie).status == 200
    ask(local, "POST", "/logout", let_in.cookie)
    assert ask(local, "GET", SPEC, let_in.cookie).status == 401


@pytest.mark.parametrize("onward", ["//else.example", "/\\else.example", "https://else.example"])
def test_signing_in_leads_nowhere_else(local, onward):
    assert sign_in(local, token=TOKEN, next=onward).headers["Location"] == "/"


@pytest.mark.parametrize(
    ("host", "status"),
    [
        ("localhost:9", 200),
        ("[::1]", 200),
        ("else.example", 400),
        ("127.0.0.1.else.example", 400),
        ("else.example@127.0.0.1", 400),
        ("127.0.0.1/x", 400),
        ("", 400),
    ],
)
def test_unknown_hosts_are_refused_even_with_the_token(local, host, status):
    assert ask(local, "GET", SPEC, BEARER | {"Host": host}).status == status


def test_other_origins_are_refused_even_with_a_session(local):
    session = sign_in(local, token=TOKEN).cookie
    for origin in ("http://else.example", "null", f"http://127.0.0.1:{local.port + 1}"):
        for method, path in (("GET", SPEC), ("POST", "/logout"), ("OPTIONS", SPEC)):
            reply = ask(local, method, path, session | {"Origin": origin})
            assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (403, None)
        assert sign_in(local, {"Origin": origin}, token=TOKEN).status == 403
    elsewhere = session | {"Sec-Fetch-Site": "same-site"}
    assert ask(local, "GET", SPEC, elsewhere | {"Sec-Fetch-Mode": "no-cors"}).status == 403
    assert ask(local, "GET", SPEC, elsewhere | {"Sec-Fetch-Mode": "navigate"}).status == 200
    assert ask(local, "GET", SPEC, session | {"Origin": local.url}).status == 200


@pytest.mark.parametrize(
    "path",
    [
        "/static/../api/openapi.json",
        "/static/%2e%2e/%2e%2e/app.py",
        "/static/..%2f..%2fdivisa.toml",
        "/d/../api/openapi.json",
        "/login/../api/openapi.json",
    ],
)
def test_the_open_paths_lead_to_nothing_else(local, path):
    assert ask(local, "GET", path).status in (401, 404)


def test_a_body_is_cut_off_whether_or_not_it_states_its_length(local):
    assert ask(local, "POST", "/login", {"Content-Length": "9000000"}).status == 413
    assert ask(local, "POST", "/login", body=iter([b"a" * 40_000] * 2)).status == 413


def test_pages_run_only_the_desks_own_scripts_and_cannot_be_framed(local):
    reply = sign_in(local, name='"><script>alert(1)</script>', next='"><b>', password="x")
    assert "<script>alert" not in reply.text and "<b>" not in reply.text
    policy = reply.headers["Content-Security-Policy"]
    assert "default-src 'self';" in policy and "frame-ancestors 'none'" in policy


@pytest.mark.parametrize("address", [Address(host="0.0.0.0"), Address(url=URL)])
def test_beyond_loopback_the_desk_needs_users_and_a_long_token(tmp_path, address):
    with pytest.raises(InputError, match="needs named users"):
        Keys(tmp_path, address, TOKEN)
    users.set_password(tmp_path, "Ana", PASSWORD)
    with pytest.raises(InputError, match="DIVISA_TOKEN is too short"):
        Keys(tmp_path, address, "secret")
    assert not Keys(tmp_path, address).is_the_token("")


def test_beyond_loopback_people_sign_in_by_name_and_only_programs_by_token(public):
    there = {"Host": "desk.example", "Origin": URL}
    assert ask(public, "GET", SPEC, BEARER | there).status == 200
    assert ask(public, "GET", f"/?token={TOKEN}", PAGE).status == 401
    assert sign_in(public, there, token=TOKEN).status == 401
    assert sign_in(public, there, name="Rui", password=PASSWORD).status == 401
    let_in = sign_in(public, there, name=" ana", password=PASSWORD)
    assert "Secure" in let_in.headers["Set-Cookie"]
    assert ask(public, "GET", SPEC, let_in.cookie | there).status == 200
    users.remove_user(public.desk.folder, "ana")
    assert ask(public, "GET", SPEC, let_in.cookie | there).status == 401


def test_after_five_failures_even_the_right_password_must_wait(public):
    tries = [sign_in(public, name="Ana", password="wrong").status for _ in range(5)]
    refused = sign_in(public, name="ANA", password=PASSWORD)
    assert (tries, refused.status) == ([401] * 5, 429)
    assert 0 < int(refused.headers["Retry-After"]) <= 15 * 60


def test_failures_count_by_name_and_by_address_for_a_quarter_of_an_hour():
    now = [0.0]
    throttle = Throttle(lambda: now[0])
    assert not any(throttle.begin("ana", f"address {number}") for number in range(30))
    assert not any(throttle.begin(f"name {number}", "here") for number in range(30))
    now[0] = 600
    assert (throttle.begin("ana", "new"), throttle.begin("rui", "here")) == (300, 300)
    for _ in range(40):
        assert not throttle.begin("rui", "new")
        throttle.succeed("rui", "new")
    now[0] = 901
    assert not throttle.begin("ana", "here")


def test_a_session_ends_after_twelve_hours_or_with_its_password(tmp_path):
    users.set_password(tmp_path, "Ana", PASSWORD)
    now = [0.0]
    keys = Keys(tmp_path, Address(), clock=lambda: now[0])
    first = keys.session_by_password("Ana", PASSWORD)
    now[0] = 12 * 3600 - 1
    second = keys.session_by_password("Ana", PASSWORD)
    assert keys.user_of(first) == "Ana"
    now[0] += 1
    assert (keys.user_of(first), keys.user_of(second)) == (None, "Ana")
    users.set_password(tmp_path, "Ana", "another password")
    assert keys.user_of(second) is None


def test_passwords_are_kept_only_as_salted_hashes(tmp_path):
    def user(*arguments, typed=""):
        return CliRunner().invoke(app, ["user", str(tmp_path), *arguments], input=typed)

    assert "at least 10" in user("Ana", typed="short\n").output
    assert [user(name, typed=f"{PASSWORD}\n").exit_code for name in ("Ana", "Rui")] == [0, 0]
    text = (file := tmp_path / users.USERS_FILE).read_text()
    assert PASSWORD not in text
    assert len({each["scrypt"] for each in json.loads(text)["users"].values()}) == 2
    assert sys.platform == "win32" or file.stat().st_mode & 0o077 == 0
    assert (user("Rui", "--remove").exit_code, user().output.split()) == (0, ["Ana"])
    file.write_text("{")
    with pytest.raises(InputError, match="is damaged"):
        Keys(tmp_path, Address())


def test_a_port_in_use_is_bad_input(tmp_path):
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(InputError, match="in use"),
        serving(tmp_path, Address(port=taken.getsockname()[1])),
    ):
        pass


@pytest.mark.skipif(sys.platform == "win32", reason="`serve` needs Linux or macOS")
@pytest.mark.parametrize(("flags", "desks"), [((), 0), (("--desk-port", 0), 1)])
def test_serve_has_a_desk_only_when_asked(divisa, tmp_path, monkeypatch, flags, desks):
    """Dagster's part of it is left out here, and tested with the nightly runs."""
    statuses = []

    def serve(workspace, port, ui_port, announce):
        announce("site", "ui")
        for found in re.findall(r"127\.0\.0\.1:(\d+)", sys.stdout.buffer.getvalue().decode()):
            statuses.append(ask(SimpleNamespace(port=int(found)), "GET", SPEC).status)

    monkeypatch.setattr("pipeline.nightly.serving.serve", serve)
    divisa("serve", write_workspace(tmp_path), *flags)
    assert statuses == [401] * desks


@pytest.mark.skipif(sys.platform == "win32", reason="stops it with SIGTERM")
def test_the_command_serves_a_folder_that_does_not_exist_yet_and_prints_its_token(tmp_path):
    command = [sys.executable, "-m", "pipeline", "desk", tmp_path / "new", "--port", "0"]
    environment = {name: value for name, value in os.environ.items() if name != "DIVISA_TOKEN"}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as desk:
        try:
            line = desk.stdout.readline()
            port, token = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\S{32})", line).groups()
            bearer = {"Authorization": f"Bearer {token}"}
            assert ask(SimpleNamespace(port=int(port)), "GET", SPEC, bearer).status == 200
        finally:
            desk.send_signal(signal.SIGTERM)
        assert desk.wait(60) == 0
