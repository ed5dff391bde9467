"""`serve` starts on the Dagster history of release 0.1.0."""

import gzip
import json
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest
import requests

from tests.pipeline.nightly.services import ask, runs, serving

SITE = """{ assetOrError(assetKey: { path: ["site"] }) {
    ... on Asset { assetMaterializations { partition } } } }"""


def make_history(workspace):
    """A history holds absolute paths, so it is rebuilt for this folder from its SQL."""
    files = json.loads(gzip.decompress(Path(__file__).with_name("history.json.gz").read_bytes()))
    paths = {"@WORKSPACE@": workspace, "@PYTHON@": sys.executable, "@PREFIX@": sys.prefix}
    for name, text in files.items():
        for blank, path in paths.items():
            text = text.replace(blank, str(path))
        target = workspace / ".dagster" / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.suffix == ".db":
            with closing(sqlite3.connect(target)) as database:
                database.executescript(text)
        else:
            target.write_text(text, encoding="utf-8")


@pytest.mark.long
def test_serve_lists_the_runs_and_shows_the_plans(workspace):
    """The release planned 11 March, and then failed on the bad file of the 13th."""
    make_history(workspace)
    with serving(workspace) as (_, site, ui):
        assert [run["status"] for run in runs(ui)] == ["FAILURE", "SUCCESS"]
        assert ask(ui, SITE)["assetMaterializations"] == [{"partition": "2025-03-11|base"}]
        assert "is not a coordinate" in requests.get(site, timeout=60).text
        assert requests.get(f"{site}2025-03-11/base~1/plan.json", timeout=60).ok
