"""A whole plan and its page at three sizes: python -m benchmarks.sizes"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks import cases
from benchmarks.chromium import FLAGS

_STATES = "AL BA CE DF ES GO MA MG MS PB PE PI PR RJ RN RS SC SE SP TO"
_COUNTRY = replace(cases.CENTRE_SOUTH, states=tuple(_STATES.split()))
_SOLVE_S = 5


def main() -> None:
    print(f"--help: {min(_divisa('--help')[0] for _ in range(5)):.2f} s\n")
    print("| Clients | Plan, less solving | Memory | Page | Opens in | Shows a route in |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for towns in (20, 500, 2000, 5000):
            config = cases.brazil(folder, _COUNTRY, towns)
            config.write_text(f"solve.baseline = false\n{config.read_text(encoding='utf-8')}")
            options = ("--solver", "ga", "--time-limit", _SOLVE_S, "--out", folder / str(towns))
            seconds, gigabytes = _divisa("plan", config, *options)
            page = folder / str(towns) / "index.html"
            if towns > 20:  # the first only reads the roads
                opens_s, shows_s = _respond(page)
                print(
                    f"| {towns:,} | {seconds - _SOLVE_S:.0f} s | {gigabytes:.1f} GB "
                    f"| {page.stat().st_size / 1e6:.1f} MB | {opens_s:.1f} s | {shows_s:.1f} s |",
                    flush=True,
                )


def _divisa(*arguments: object) -> tuple[float, float]:
    """Its seconds, and the peak gigabytes of its largest process."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "pipeline", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert os.waitstatus_to_exitcode(status) in (0, 3)
    return time.perf_counter() - started, usage.ru_maxrss / 2**20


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
