"""Five dispatchers and fifty drivers at once, while a plan is solved: python -m benchmarks.desk

The day has 500 clients on the built-in Brazil, and `divisa desk` is a process of its own. Edits are
timed first with nobody else there. Then the next day is planned, and for 30 s of that each driver
opens his sheet and marks a stop every 5 s, and each dispatcher edits the same day every 3 s and
looks at the road. Last the desk is killed, and all that it acknowledged is sought in the record.
Takes about 80 seconds.
"""

import datetime
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import numpy as np

from benchmarks.desk_edits import DATE, TOKEN, edits_of, write_workspace
from pipeline.workspace.change_record import Edit
from pipeline.workspace.changes import read_record
from pipeline.workspace.driving_record import Mark
from pipeline.workspace.workspace import Workspace

DISPATCHERS, DRIVERS = 5, 50
SOLVING_S, MARK_EVERY_S, EDIT_EVERY_S = 30, 5, 3
DAY, NEXT_DAY = f"/api/days/{DATE}", "/api/days/2026-03-03"
KINDS = ("a stop, within its route", "a stop, to a spot on another truck", "reversing a route")


class Crowd:
    def __init__(self, url: str) -> None:
        self.url, self.is_over = url, False
        self.times: dict[str, list[float]] = defaultdict(list)
        self.marks: list[str] = []
        self.versions: list[str] = []
        self.statuses = Counter[int]()

    def ask(self, what: str, path: str, body: Any = None) -> tuple[int, Any]:
        headers = {"Authorization": f"Bearer {TOKEN}", "Content-Type": "application/json"}
        data, began = None if body is None else json.dumps(body).encode(), time.perf_counter()
        try:
            reply = urllib.request.urlopen(urllib.request.Request(self.url + path, data, headers))
        except urllib.error.HTTPError as error:
            reply = error
        with reply:
            text = reply.read()
        self.times[what if reply.status < 300 else ""].append(time.perf_counter() - began)
        self.statuses[reply.status] += 1
        is_json = reply.headers.get_content_type() == "application/json" and text
        return reply.status, json.loads(text) if is_json else None

    def wait_for(self, day: str, step: str | None = None) -> None:
        """Until the day's run is done, or has come to that step."""
        while (run := self.ask("", f"{day}/run")[1])["state"] in ("waiting", "running"):
            if step and (run["doing"] or "").startswith(step):
                return
            time.sleep(0.5)
        assert run["state"] == "done", run

    def edit(self, what: str, chance: random.Random) -> None:
        """One who is overtaken looks again, and repeats the edit."""
        status = 409
        while status == 409:
            view = self.ask("loading the routes" * (what == "an edit"), f"{DAY}/draft")[1]
            edit = edits_of(view, chance)[chance.choice(KINDS)]()
            body = {"version": view["version"], "edit": edit}
            status, edited = self.ask(what, f"{DAY}/draft/edits", body)
        assert status == 200, edited
        self.versions += [edited["version"]] * (edited["version"] != view["version"])

    def dispatch(self, number: int) -> None:
        chance = random.Random(number)
        while self._pause(chance, EDIT_EVERY_S):
            self.edit("an edit", chance)
            self.ask("the view of the road", f"/days/{DATE}/road/board")

    def drive(self, number: int, link: str, stops: list[str]) -> None:
        chance = random.Random(number)
        self._pause(chance, MARK_EVERY_S)
        self.ask("a driver's sheet", link)
        for turn, stop in enumerate(stops):
            if self._pause(chance, MARK_EVERY_S):
                mark = {"id": f"{number}-{turn}", "stop": stop, "state": "done"}
                assert self.ask("a mark", f"{link}/marks", [mark])[0] == 200
                self.marks.append(mark["id"])

    def _pause(self, chance: random.Random, mean_s: float) -> bool:
        time.sleep(0 if self.is_over else chance.uniform(0, 2 * mean_s))
        return not self.is_over


def write(folder: Path) -> None:
    """With trucks so small that fifty are needed."""
    write_workspace(folder)
    text = (folder / "divisa.toml").read_text(encoding="utf-8")
    text = re.sub(r"(?m)^count = \d+", f"count = {DRIVERS + 10}", text)
    text = re.sub(r"(?m)^capacity = \S+", "capacity = 4500", text)
    (folder / "divisa.toml").write_text(text, encoding="utf-8")


def crowd_in(crowd: Crowd) -> None:
    trucks = crowd.ask("", f"{DAY}/marks")[1]["trucks"][:DRIVERS]
    links = [urlsplit(each["url"]).path for each in crowd.ask("", f"{DAY}/links", {})[1]]
    print(f"{DISPATCHERS} dispatchers and {len(trucks)} drivers")
    crowd.ask("", f"{NEXT_DAY}/plan?time_limit_s={2 * SOLVING_S}", {})
    crowd.wait_for(NEXT_DAY, "Solving")
    with ThreadPoolExecutor(DISPATCHERS + DRIVERS) as pool:
        people = [pool.submit(crowd.dispatch, number) for number in range(DISPATCHERS)]
        for number, (truck, link) in enumerate(zip(trucks, links, strict=False)):
            stops = [stop["stop"] for stop in truck["stops"]]
            people.append(pool.submit(crowd.drive, number, link, stops))
        try:
            time.sleep(SOLVING_S)
        finally:
            crowd.is_over = True
    for person in people:
        person.result()
    run = crowd.ask("", f"{NEXT_DAY}/run/stop", {})[1]
    print("the next day's plan was then at:", run["doing"] or run["state"])
    crowd.wait_for(NEXT_DAY)


def report(crowd: Crowd, folder: Path) -> None:
    for what, seconds in crowd.times.items():
        if what:
            median, most = np.percentile(seconds, (50, 95))
            spread = f"median {median:.3f} s, 95% {most:.3f} s, worst {max(seconds):.3f} s"
            print(f"{what:28} {len(seconds):4} times: {spread}")
    print("statuses:", dict(sorted(crowd.statuses.items())))
    record = read_record(Workspace.open(folder).day(datetime.date.fromisoformat(DATE)))
    marks = {mark.id for mark in record.all(Mark)}.intersection(crowd.marks)
    edits = sum(edit.action == "edit" for edit in record.all(Edit))
    print(f"after the kill: {len(marks)} of {len(crowd.marks)} marks,", end=" ")
    print(f"{edits} of {len(crowd.versions)} edits")


def main(folder: Path) -> None:
    write(folder)
    command = [sys.executable, "-m", "pipeline", "desk", str(folder), "--port", "0"]
    environment = os.environ | {"DIVISA_TOKEN": TOKEN}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as desk:
        try:
            assert desk.stdout
            crowd = Crowd(desk.stdout.readline().split()[1].rstrip("/"))
            crowd.ask("", f"{DAY}/plan?time_limit_s=5", {})
            crowd.wait_for(DAY)
            for number in range(20):
                crowd.edit("an edit, with nobody else", random.Random(number))
            crowd_in(crowd)
        finally:
            desk.kill()
    report(crowd, folder)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
