"""The whole site in Chromium, from disk and over loopback."""

import datetime
import threading

import pytest
import requests
from playwright.sync_api import expect
from typer.testing import CliRunner

import pipeline
from pipeline.cli import app
from pipeline.site.server import site_server
from tests.scenes import write_bypass

DAYS = [datetime.date(2031, 3, day) for day in (3, 4)]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("depot")
    extra = """borders.spread = 0.5
scenarios.strike.borders.default_minutes = 90
whatif = { trucks = "1:2", depots = "auto" }"""
    config = write_bypass(folder, extra)
    for date in (*DAYS, DAYS[1]):
        pipeline.plan(config, date=date)
    CliRunner().invoke(app, ["whatif", str(config), "--date", str(DAYS[1]), "--sweep", "0:60"])
    (folder / "clients.csv").rename(folder / "secret.csv")
    CliRunner().invoke(app, ["plan", str(config), "--date", "2031-03-05"])
    return folder / "plans"


@pytest.fixture(scope="module")
def served(site):
    with site_server(site, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture(params=["disk", "loopback"])
def home(request, site, served, page):
    page.goto(f"{site.as_uri() if request.param == 'disk' else served}/index.html")
    return page


def test_the_index_leads_to_the_latest_plan_and_a_drivers_sheet(home):
    expect(home.locator(".state .badge")).to_have_text(["Failed", "All served", "All served"])
    expect(home.get_by_role("alert")).to_contain_text("The last good plan is for Tue 4 Mar 2031")
    expect(home.get_by_role("alert")).to_contain_text("clients.csv: No such file")
    home.get_by_role("link", name="Latest plan").click()
    expect(home.locator("h1")).to_have_text("Routes for Tue 4 Mar 2031")
    home.locator(".heading").first.click()
    home.get_by_role("link", name="Driver's sheet").click()
    expect(home.locator("h1")).to_have_text("truck 1")
    links = home.get_by_role("link", name="Google Maps to Far")
    assert "destination=0.000000,10.224579" in links.get_attribute("href")


def test_a_replaced_plan_is_a_click_away(home):
    home.get_by_role("link", name="Earlier plan 1").click()
    assert home.url.endswith("2031-03-04/base~1/index.html")
    home.get_by_role("link", name="All plans").click()
    expect(home.locator("h1")).to_contain_text("Plans for")


def test_the_slider_redraws_the_map_at_the_tipping_point(home):
    home.get_by_role("link", name="What if").click()
    home.wait_for_load_state()
    audits = home.locator("#sweep-map .pin.audit")
    home.locator("#minutes").fill("19")
    expect(audits).to_have_count(4)
    home.locator("#minutes").focus()
    for _ in range(2):
        home.keyboard.press("ArrowRight")
    expect(home.locator("#reading")).to_contain_text("At 21 min")
    expect(audits).to_have_count(2)
    home.locator("#right-choice").select_option("strike")
    expect(home.locator("#right-about")).to_contain_text("2 audits")
    expect(home.locator("#moved summary")).to_have_text("No client changed truck")


@pytest.mark.parametrize(
    "path",
    ["", "2031-03-04/base/", "2031-03-04/base/drivers/truck-1.html", "whatif/2031-03-04/"],
)
def test_no_page_is_wider_than_a_phone(page, served, path):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{served}/{path}")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


@pytest.mark.parametrize("width", [390, 1440])
@pytest.mark.parametrize("path", ["", "2031-03-04/base/", "whatif/2031-03-04/"])
def test_axe_finds_nothing(page, served, faults_of, path, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{served}/{path}")
    page.locator("details").evaluate_all("all => all.forEach(each => each.open = true)")
    assert faults_of(page) == []


@pytest.mark.parametrize(
    "path", ["%2e%2e/secret.csv", "..%2fdivisa.toml", "link.csv", ".hidden", "2031-03-04/", "a%00"]
)
def test_only_the_published_site_is_served(site, served, path):
    if not (site / ".hidden").exists():
        (site / ".hidden").write_text("x")
        (site / "link.csv").symlink_to(site.parent / "secret.csv")
    assert requests.get(f"{served}/{path}", timeout=10).status_code == 404
