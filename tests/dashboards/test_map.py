"""What a plan's page says of its routes, and the names and pins on its map."""

from itertools import combinations

import pytest
import shapely
from playwright.sync_api import expect

from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile
from geodata.travel.backdrop.scenery import read_scenery
from tests.dashboards.plans import one_long_day, two_days

_BOXES = (
    "all => all.map(e => e.getBoundingClientRect()).map(b => [b.left, b.top, b.right, b.bottom])"
)

TOWN = """<osm version="0.6">
<node id="1" lon="-35.975" lat="-8.276"/><node id="2" lon="-35.955" lat="-8.276"/>
<node id="3" lon="-35.975" lat="-8.264"/>
<node id="4" lon="-35.962" lat="-8.279"><tag k="place" v="suburb"/>
  <tag k="name" v="Salgado"/></node>
<node id="5" lon="-35.974" lat="-8.273"/><node id="6" lon="-35.972" lat="-8.273"/>
<node id="7" lon="-35.973" lat="-8.271"/>
<way id="1"><nd ref="1"/><nd ref="2"/>
  <tag k="highway" v="residential"/><tag k="name" v="Rua &lt;b&gt;Azul"/></way>
<way id="2"><nd ref="1"/><nd ref="3"/><tag k="highway" v="trunk"/><tag k="ref" v="BR-232"/></way>
<way id="3"><nd ref="5"/><nd ref="6"/><nd ref="7"/><nd ref="5"/><tag k="natural" v="water"/></way>
<way id="4"><nd ref="3"/><nd ref="99"/><tag k="highway" v="service"/><tag k="name" v="Cut"/></way>
</osm>"""


def boxes(page, selector):
    return [shapely.box(*box) for box in page.locator(selector).evaluate_all(_BOXES)]


def test_a_route_says_when_it_leaves_and_returns_and_what_to_check(show):
    page = show(two_days())
    expect(page.locator(".heading .times")).to_have_text(
        "Leaves Mon 06:00, back Tue 13:00 · 1 night"
    )
    expect(page.locator(".heading .quiet")).to_contain_text("31.0 h away · 5 stops")
    expect(page.locator("#warnings li")).to_have_text("Away from all posts.")
    expect(page.get_by_text("1 order goes by carrier, for R$ 1,150.00.")).to_be_visible()
    expect(page.locator(".callout.caution")).to_contain_text(["are estimates", "placed only by"])
    for kind, count in {"stop": 5, "guessed": 1, "collects": 2, "carrier": 1}.items():
        expect(page.locator(f".map .pin.{kind}")).to_have_count(count)


def test_search_finds_any_invoice_of_a_visit(show):
    page = show(two_days())
    page.locator("#search").fill("1002")
    expect(page.locator("#found .name")).to_have_text(["Mercado Sol"])


@pytest.mark.parametrize("width", [390, 1440])
def test_towns_are_named_and_nothing_on_the_map_covers_anything_else(show, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    show(two_days())
    expect(page.locator(".label.city")).to_contain_text(["Campina Grande"])
    drawn = boxes(
        page,
        ".label:not(.seat), .anchor:not(.thinned) > :is(.stop, .depot), .legend, "
        ".leaflet-control-scale, .leaflet-control-zoom, .leaflet-control-attribution",
    )
    assert len(drawn) > 15
    assert max((one & other).area for one, other in combinations(drawn, 2)) < 1


def test_pins_that_would_pile_up_are_dots_until_the_map_is_zoomed(show, page):
    page.set_viewport_size({"width": 390, "height": 800})
    show(one_long_day(40))
    full = page.locator(".anchor:not(.thinned) > .stop")
    few = full.count()
    assert 0 < few < 20
    assert not any(
        a.overlaps(b) for a, b in combinations(boxes(page, ".anchor:not(.thinned) > .stop"), 2)
    )
    page.get_by_role("button", name="Zoom in").click()
    expect(full).not_to_have_count(few)
    assert full.count() > few


def test_an_openstreetmap_file_gives_streets_districts_numbers_and_water(show, tmp_path):
    (path := tmp_path / "town.osm").write_text(TOWN)
    scenery = read_scenery(path)
    assert shapely.area(scenery.lakes) == pytest.approx([0.002 * 0.002 / 2])
    page = show(one_long_day(40), roads=read_osm(path, Profile()), scenery=scenery)
    for kind, text in {"street": "Rua <b>Azul", "district": "Salgado", "shield": "BR-232"}.items():
        expect(page.locator(f".label.{kind}").first).to_have_text(text)


@pytest.mark.parametrize("width", [390, 1440])
def test_axe_finds_nothing_on_the_page(show, page, faults_of, width):
    page.set_viewport_size({"width": width, "height": 900})
    assert faults_of(show(two_days("pt-BR"))) == []
    page.locator(".heading").click()
    page.locator(".place.client").first.click()
    expect(page.locator(".leaflet-popup")).to_have_css("opacity", "1")
    assert faults_of(page) == []
