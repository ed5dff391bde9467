"""A whole plan and its page at three sizes: python -m benchmarks.sizes

The last row is a city, whose page also has streets and their names. It takes about five minutes.
"""

import shutil
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks import cases
from benchmarks.chromium import FLAGS
from benchmarks.road_stops import stops_along
from benchmarks.timing import timed_divisa
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile

_STATES = "AL BA CE DF ES GO MA MG MS PB PE PI PR RJ RN RS SC SE SP TO"
_COUNTRY = replace(cases.CENTRE_SOUTH, states=tuple(_STATES.split()))
_SOLVE_S = 5


def main() -> None:
    print(f"--help: {min(timed_divisa('--help').seconds for _ in range(5)):.2f} s\n")
    print("| Clients | Plan, less solving | Memory | Page | Opens in | Shows a route in |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        timed_divisa("matrix", cases.brazil(folder, _COUNTRY, 20), "--out", folder / "first.npz")
        for towns in (500, 2000, 5000):
            _measure(f"{towns:,} towns", cases.brazil(folder, _COUNTRY, towns))
        extract = cases.data_folder() / "osm" / "rhein-neckar.osm.pbf"
        stops = stops_along(read_osm(extract, Profile()), 2001)
        _measure("2,000 in a city", cases.gridded(folder / "city", extract, stops, 2))


def _measure(label: str, config: Path) -> None:
    config.write_text(f"solve.baseline = false\n{config.read_text(encoding='utf-8')}", "utf-8")
    page = config.parent / label / "index.html"
    options = ("--solver", "ga", "--time-limit", _SOLVE_S, "--out", page.parent)
    seconds, _, gigabytes = timed_divisa("plan", config, *options)
    opens_s, shows_s = _respond(page)
    print(
        f"| {label} | {seconds - _SOLVE_S:.0f} s | {gigabytes:.1f} GB "
        f"| {page.stat().st_size / 1e6:.1f} MB | {opens_s:.1f} s | {shows_s:.1f} s |",
        flush=True,
    )


def _respond(path: Path) -> tuple[float, float]:
    painted = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page, started = browser.new_page(), time.perf_counter()
        page.goto(path.as_uri())
        page.evaluate(painted)
        opened = time.perf_counter()
        page.locator(".heading").first.click()
        page.evaluate(painted)
        return opened - started, time.perf_counter() - opened


if __name__ == "__main__":
    main()
