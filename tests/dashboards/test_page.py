"""The page, opened from disk in Chromium."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import pipeline
from tests.scenes import write_workspace

TRICKY = ["{{7*7}}", "</script><img src=x onerror=alert(1)>", "${x}", "`a\\b` {% if \"'&amp;"]


@pytest.fixture
def open_plan(page, tmp_path):
    def open_page(config):
        pipeline.plan(config, out=tmp_path / "out", solvers=["ga", "sisr"])
        page.goto((tmp_path / "out/index.html").as_uri())
        return page

    return open_page


def test_the_map_shows_routes_stops_audits_and_totals(open_plan, tmp_path):
    page = open_plan(write_workspace(tmp_path))
    expect(page.locator(".totals dd")).to_have_text(["1", "2.8 h", "48.0 km", "4"])
    expect(page.locator("tbody th")).to_have_text(["ga ✓", "sisr"])
    expect(page.locator(".map .route-line")).to_have_count(1)
    expect(page.locator(".map .pin.stop")).to_have_text(["1", "2"])
    expect(page.locator(".map .pin.audit[data-delay='30 min']")).to_have_count(4)
    expect(page.locator(".map .zone-name")).to_have_text(["A", "B", "C"])
    expect(page.locator(".map .arrow").first).to_be_visible()


def test_clicking_a_route_highlights_it_until_escape(open_plan, tmp_path):
    page = open_plan(write_workspace(tmp_path, vehicles="count = 2\ncapacity = 5"))
    page.get_by_role("button", name="truck 2").click()
    expect(page.locator(".route-line[stroke-opacity='1']")).to_have_count(1)
    expect(page.locator(".map .faded")).to_have_count(1)
    page.get_by_role("button", name="A → B").click()
    expect(page.locator(".leaflet-popup")).to_contain_text("audit of 30 min")
    page.keyboard.press("Escape")
    expect(page.locator(".route-line[stroke-opacity='1']")).to_have_count(2)


def test_names_show_as_typed_everywhere(open_plan, tmp_path):
    clients = [(name, name, 4 + 6 * n, 0, 1) for n, name in enumerate(TRICKY)]
    config = write_workspace(
        tmp_path,
        [*clients, ("big", TRICKY[1], 28, 0, 99)],
        extra=f"map.credit = {json.dumps(TRICKY[1])}",
        vehicles=f"capacity = 9\nname = {json.dumps(TRICKY[1])}",
    )
    config.write_text(config.read_text().replace('"Base"', json.dumps(TRICKY[1])))
    zones = tmp_path / "zones.geojson"
    zones.write_text(
        zones.read_text().replace('"A"', '"{{7*7}}"').replace('"B"', json.dumps(TRICKY[1]))
    )
    page = open_plan(config)
    expect(page.locator(".map .zone-name")).to_have_text([*TRICKY[:2], "C"])
    expect(page.locator("#left-out .name")).to_have_text(TRICKY[1])
    expect(page.locator(".leaflet-control-attribution")).to_contain_text(TRICKY[1])
    page.locator(".heading").click()
    for name in TRICKY:
        page.locator(".place.client .name").get_by_text(name, exact=True).click()
        expect(page.locator(".leaflet-popup .name")).to_have_text([name])
    page.keyboard.press("Escape")  # brings the depot back into view
    page.locator(".map .pin.depot").click()
    expect(page.locator(".leaflet-popup .name")).to_have_text([TRICKY[1]])
    expect(page.locator("img")).to_have_count(0)


def test_an_empty_plan_has_a_page(open_plan, tmp_path):
    page = open_plan(write_workspace(tmp_path, clients=[]))
    expect(page.get_by_text("There are no orders.")).to_be_visible()
    expect(page.locator(".map .pin.depot")).to_be_visible()


def test_tiles_come_from_the_address_that_is_set(open_plan, tmp_path):
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(204)
            self.end_headers()

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        host = f"http://127.0.0.1:{server.server_port}"
        extra = f'map.tiles = "{host}/t/{{z}}/{{x}}/{{y}}.png"\nmap.attribution = "<b>{{{{7*7}}}}"'
        page = open_plan(write_workspace(tmp_path, extra=extra))
        page.wait_for_load_state("networkidle")
        server.shutdown()
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("<b>{{7*7}}")
    assert asked
    assert all(path.startswith("/t/") for path in asked)


def test_a_route_lists_its_reloads_and_shows_its_rests(open_plan, tmp_path):
    """Two trips of 16 minutes. A break is due after 25, and is taken at the stop just before."""
    page = open_plan(
        write_workspace(
            tmp_path,
            [("a", "", 9, 0, 8), ("b", "", 9, 0, 8)],
            extra="driver = { max_driving_hours = 0.4166667, break_minutes = 20 }",
            vehicles="capacity = 10\nmax_trips = 2",
        )
    )
    expect(page.locator(".heading")).to_contain_text("2 trips")
    expect(page.locator(".map .pin.rest")).to_have_count(0)
    page.locator(".heading").click()
    expect(page.locator(".place.depot .name")).to_have_text(
        ["Leaves Base", "Reloads at Base", "Back at Base"]
    )
    expect(page.locator(".place.pause")).to_contain_text(["Break of 20 min 00:24"])
    expect(page.locator(".map .pin.rest")).to_have_count(1)


def test_search_finds_a_client_whatever_the_accents_and_by_keyboard(open_plan, tmp_path):
    clients = [("a", "São José", 5, 0, 4), ("b", "Açu", 25, 0, 4), ("c", "Pesado", 9, 0, 99)]
    page = open_plan(write_workspace(tmp_path, clients))
    page.keyboard.press("/")
    page.keyboard.type("sao jo")
    page.keyboard.press("Enter")
    expect(page.locator(".leaflet-popup .name")).to_have_text("São José")
    page.locator("#search").fill("pesa")
    expect(page.locator("#found .quiet")).to_have_text(["left out"])
    page.locator("#search").fill("zzz")
    expect(page.locator("#tally")).to_have_text("None found")


def test_the_timeline_and_the_load_are_to_scale(open_plan, tmp_path):
    """14 minutes out, an audit of 30 each way and 12 of service: 100 in all."""
    page = open_plan(write_workspace(tmp_path, [("b", "", 15, 0, 5, "", "", 12)]))

    def box(kind):
        found = page.locator(f".strip .{kind}").evaluate(
            "e => { const b = e.getBBox(); return [b.x, b.width]; }"
        )
        return pytest.approx(found, abs=0.1)

    assert box("service") == [440, 120]
    assert box("audits") == [90, 820]
    page.locator(".strip").click()
    expect(page.locator(".place.depot").first).to_contain_text("with 5 aboard")


def test_uncertain_clients_and_bad_rows_have_their_own_marks(open_plan, tmp_path):
    clients = [("a", "", 5, 0, 1, 1), ("m", "Maybe", 9, 0, 1, 0.25), ("x", "", 9, 0, "lots", 1)]
    extra = 'clients.bad_rows = "leave_out"'
    page = open_plan(write_workspace(tmp_path, clients, extra, columns=("demand", "probability")))
    expect(page.locator(".map .pin.uncertain")).to_have_count(1)
    expect(page.locator(".map .pin.unserved")).to_have_count(0)
    expect(page.get_by_text("Expected time: 10 min")).to_be_visible()  # 8, and 8 more at 0.25
    page.locator("#left-out .place").click()
    expect(page.locator("#left-out")).to_contain_text("'lots' is not a number")
