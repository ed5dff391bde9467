"""How soon the desk answers an edit at 500 clients: python -m benchmarks.desk_edits

The clients are the 500 towns nearest to Caruaru, on the built-in Brazil and under its drivers'
rules, so that most routes have nights out. Each kind of edit is made 15 times at random, through
HTTP, and timed until its figures are read. Then Chromium makes edits by keyboard, timed until the
list has been painted. Takes about two minutes. A folder may be given, to keep the plan in.
"""

import csv
import json
import math
import random
import shutil
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import sync_playwright

from benchmarks.chromium import FLAGS
from geodata.geocoding import brazil
from pipeline.desk.access.addresses import Address
from pipeline.desk.access.serving import serving
from pipeline.starter.choices import Choices
from pipeline.starter.settings_text import settings_text

CLIENTS, TRUCKS, REPEATS = 500, 30, 15
DATE, TOKEN = "2026-03-02", "a-token-for-this-benchmark-only"
CARUARU = (-35.97, -8.28)
PAINTED = """async (key) => {
  const { events } = await import("/static/editor/draft.js");
  const shown = new Promise((done) => events.addEventListener("view", done, { once: true }));
  const began = performance.now();
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { ...key, bubbles: true }));
  await shown;
  await new Promise((done) => requestAnimationFrame(done));
  return (performance.now() - began) / 1000;
}"""


def write_workspace(folder: Path) -> None:
    chance = random.Random(1)
    towns = sorted(brazil.towns(), key=lambda town: math.dist((town.lon, town.lat), CARUARU))
    with (folder / "orders.csv").open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(("id", "name", "lat", "lon", "kg"))
        rows.writerows(
            (town.code, town.name, town.lat, town.lon, chance.randrange(100, 800))
            for town in towns[:CLIENTS]
        )
    text = settings_text(Choices(trucks=TRUCKS), "orders.csv")
    solve = '[solve]\nsolvers = ["sisr"]\ntime_limit_s = 20\nbaseline = false'
    (folder / "divisa.toml").write_text(text.replace("[solve]", solve), encoding="utf-8")


def ask(url: str, path: str, body: Any = None) -> Any:
    """None if the edit is refused, as when an order fits nowhere."""
    headers = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}
    data = None if body is None else json.dumps(body).encode()
    try:
        request = urllib.request.Request(f"{url}/api/days/{DATE}/{path}", data, headers)
        with urllib.request.urlopen(request) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as error:
        if error.code != 422:
            raise
        return None


def edits_of(view: dict[str, Any], chance: random.Random) -> dict[str, Callable[[], Any]]:
    routes = {
        truck["name"]: [{"id": row["id"]} for row in truck["rows"] if row["id"]]
        for truck in view["trucks"]
    }
    trucks = [name for name, stops in routes.items() if len(stops) > 5]

    def move(count: int, is_within: bool, has_spot: bool) -> dict[str, Any]:
        one, other = chance.sample(trucks, 2)
        *stops, spot = chance.sample(routes[one], count + 1)
        spot = spot if is_within else chance.choice(routes[other])
        edit = {"do": "move", "stops": stops, "truck": one if is_within else other}
        return edit | ({"spot": spot} if has_spot else {})

    def any_stop() -> list[Any]:
        return [chance.choice(routes[chance.choice(trucks)])]

    return {
        "a stop, within its route": lambda: move(1, True, True),
        "a stop, to a spot on another truck": lambda: move(1, False, True),
        "a stop, to its best place on another truck": lambda: move(1, False, False),
        "five stops, to their best places on another": lambda: move(5, False, False),
        "a stop, to its best place anywhere": lambda: {"do": "place", "stops": any_stop()},
        "reversing a route": lambda: {"do": "reverse", "truck": chance.choice(trucks)},
        "a lock": lambda: {"do": "lock", "stops": any_stop()},
        "taking a truck out": lambda: {"do": "take_out", "truck": chance.choice(trucks)},
    }


def time_the_api(url: str) -> None:
    began, view = time.perf_counter(), ask(url, "draft")
    trucks = [truck for truck in view["trucks"] if truck["rows"]]
    with_nights = sum(bool(truck["totals"]["nights"]) for truck in trucks)
    print(f"{len(trucks)} routes, {with_nights} with nights out")
    print(f"opening the day: {time.perf_counter() - began:.1f} s")
    for name, make in edits_of(view, random.Random(2)).items():
        times = []
        for _ in range(REPEATS):
            began, used = time.perf_counter(), time.process_time()
            edited = ask(url, "draft/edits", {"version": view["version"], "edit": make()})
            times.append((time.perf_counter() - began, time.process_time() - used))
            if edited and edited["version"] != view["version"]:
                view = ask(
                    url, "draft/edits", {"version": edited["version"], "edit": {"do": "undo"}}
                )
        wall, processor = np.array(times).T
        print(f"{name:46} {spread(wall)}; of the processor {spread(processor)}")


def time_the_page(url: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(f"{url}/?token={TOKEN}")
        page.goto(f"{url}/days/{DATE}/routes")
        page.wait_for_selector("#map .route-line", state="attached", timeout=120_000)
        times = []
        for number in range(REPEATS):
            page.locator(".heading").nth(number).click()
            page.locator("#trucks .visit").first.click()
            page.wait_for_timeout(1000)
            times.append(page.evaluate(PAINTED, {"key": "ArrowDown", "altKey": True}))
            page.evaluate(PAINTED, {"key": "z", "ctrlKey": True})
            page.locator(".heading").nth(number).click()
        print(f"{'in Chromium, from a key to the new list':46} {spread(np.array(times))}")


def spread(seconds: np.ndarray) -> str:
    return f"median {np.median(seconds):.3f} s, worst {seconds.max():.3f} s"


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    write_workspace(folder)
    with serving(folder, Address(port=0), TOKEN) as served:
        if not (folder / "plans" / DATE).exists():
            run = ask(served.url, "plan", {})
            while run["state"] in ("waiting", "running"):
                time.sleep(1)
                run = ask(served.url, "run")
            assert run["state"] == "done", run
        time_the_api(served.url)
        time_the_page(served.url)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
