import gc
import json
import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from typer.testing import CliRunner

from benchmarks.chromium import FLAGS
from geodata import language
from pipeline.cli import app
from tests.scenes import write_workspace


@pytest.fixture(autouse=True)
def english(monkeypatch):
    """Whatever the machine speaks, and whichever language the test before chose."""
    monkeypatch.setenv("LANGUAGE", "en")
    yield
    language.use("en")


@pytest.fixture(scope="session")
def data():
    """The folder of real data, which is not part of the repository."""
    if not os.environ.get("DIVISA_DATA"):
        pytest.skip("needs real data: set DIVISA_DATA (see docs/benchmarks.md)")
    return Path(os.environ["DIVISA_DATA"]).resolve()


@pytest.fixture
def divisa():
    """Runs a command, insists on its exit status, and returns its result."""

    def run(*arguments, status=0):
        result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        assert "Traceback" not in result.output
        return result

    return run


@pytest.fixture
def plan(divisa, tmp_path):
    """Plans a scene, as `write_workspace` takes it, and returns its plan.json."""

    def run(*arguments, status=0, **scene):
        config = write_workspace(tmp_path, **scene)
        divisa("plan", config, "--out", tmp_path / "out", *arguments, status=status)
        return json.loads((tmp_path / "out/plan.json").read_text(encoding="utf-8"))

    return run


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=FLAGS)


@pytest.fixture
def page(browser):
    """A page that may neither complain nor ask for anything beyond this machine."""
    page, complaints = browser.new_page(viewport={"width": 1280, "height": 800}), []
    near = ("file:", "data:", "blob:", "http://127.0.0.1:")
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error))
    page.on("dialog", lambda dialog: complaints.append(dialog.message))
    page.on("request", lambda asked: asked.url.startswith(near) or complaints.append(asked.url))
    yield page
    page.close()
    assert complaints == []


def pytest_collection_modifyitems(items):
    """The longest go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: not item.get_closest_marker("long"))


def pytest_collection_finish():
    """What the imports have made all stays, so searching it for garbage would only take time."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_sessionfinish(session):
    """Under DIVISA_NO_SKIPS, a skipped test fails the run."""
    reporter = session.config.pluginmanager.get_plugin("terminalreporter")
    if os.environ.get("DIVISA_NO_SKIPS") and reporter and reporter.stats.get("skipped"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED
