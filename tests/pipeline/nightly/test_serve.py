import datetime
import signal
from urllib.parse import urlsplit

import pytest
import requests
from playwright.sync_api import expect

from tests.pipeline.nightly.services import command, eventually, is_open, runs, serving
from tests.scenes import write_workspace


@pytest.mark.long
def test_a_night_with_the_real_daemon(browser, tmp_path):
    """The schedule fires, a scenario follows, a bad file fails, and a restart remembers it all."""
    fires = datetime.datetime.now(datetime.UTC) + datetime.timedelta(seconds=135)
    extra = f"""timezone = "UTC"
solve.solvers = ["sisr"]
nightly = {{ at = "{fires:%H:%M}", scenarios = ["strike"], settle_s = 1 }}
scenarios.strike.borders.default_minutes = 90"""
    config, day = write_workspace(tmp_path, extra=extra), fires.date() + datetime.timedelta(1)

    def get(address):
        return requests.get(address, timeout=60)

    with serving(config) as (process, site, ui):
        with command("serve", config) as second:
            assert second.wait(120) == 2
        strike = eventually(lambda: get(f"{site}{day}/strike/plan.json")).json()
        assert (strike["totals"]["audit_s"], strike["started_from"]["solver"]) == (4 * 5400, "base")
        assert not get(f"{site}clients.csv")

        page, outside = browser.new_page(), []
        page.on(
            "request",
            lambda r: urlsplit(r.url).hostname in (None, "127.0.0.1") or outside.append(r.url),
        )
        page.goto(f"{ui}runs")
        expect(page.get_by_text("plan_day").first).to_be_visible(timeout=120_000)
        page.goto(f"{ui}assets/site?view=events")
        expect(page.locator(f"a[href^='{site}{day}/']").first).to_be_visible(timeout=120_000)
        page.close()
        assert outside == []

        (tmp_path / "clients.csv").write_text("lat,lon\nnorth,10\n")
        eventually(lambda: "is not a coordinate" in get(site).text)
        assert get(f"{site}{day}/base/plan.json").json()["totals"]["crossings"] == 4
        history = runs(ui)
        assert [run["status"] for run in history] == ["FAILURE", "SUCCESS", "SUCCESS"]
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
        assert not any(is_open(urlsplit(address).port) for address in (site, ui))

    with serving(config) as (process, site, ui):
        assert runs(ui) == history
        process.kill()
        eventually(lambda: not is_open(urlsplit(ui).port))
