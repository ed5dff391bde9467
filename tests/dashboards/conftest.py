import numpy as np
import pytest

from dashboards.plans.page import plan_pages
from geodata.inputs.zones import Zones
from geodata.travel.backdrop import bounds_of, draw_backdrop


@pytest.fixture
def show(page, tmp_path):
    """Writes a plan's pages, and opens one."""

    def open_page(plan, name="index.html", roads=None, scenery=None):
        stops = np.array([(stop.lon, stop.lat) for stop in plan.routes[0].stops])
        backdrop = draw_backdrop(bounds_of(plan), stops, Zones(), roads, scenery)
        (tmp_path / "drivers").mkdir(exist_ok=True)
        for path, text in plan_pages(plan, backdrop, None, None).items():
            (tmp_path / path).write_text(text, encoding="utf-8")
        page.goto((tmp_path / name).as_uri())
        return page

    return open_page


@pytest.fixture
def faults_of():
    """What axe-core finds against a page, by WCAG 2 A and AA and its own best practices."""
    from axe_playwright_python.sync_playwright import Axe

    def check(page):
        found = Axe().run(page).response["violations"]
        return [(each["id"], [node["html"][:150] for node in each["nodes"][:3]]) for each in found]

    return check
