"""A whole plan for 10,000 clients with windows on real roads: python -m benchmarks.large_plan

It is the first run of a workspace, with the default solvers and budget, so the roads are read too.
Compiling is not counted. It takes about four minutes, and prints the command's own steps.
"""

import csv
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks import cases
from benchmarks.road_stops import stops_along
from geodata.results.plan import Plan
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile

CLIENTS, TARGET_S, TARGET_GB = 10_000, 180, 4
_WINDOWS = ("08:00-12:00", "10:00-14:00", "13:00-17:00", "08:00-17:00")
_SAMPLE_S = 0.5


def city(folder: Path, clients: int) -> Path:
    """Rhein-Neckar in four zones. Each client takes five minutes, in one of four windows."""
    extract = cases.data_folder() / "osm" / "rhein-neckar.osm.pbf"
    stops = stops_along(read_osm(extract, Profile()), clients + 1)
    config = cases.gridded(folder, extract, stops, 2)
    with (folder / "clients.csv").open(encoding="utf-8", newline="") as file:
        headings, *rows = csv.reader(file)
    windows = np.random.default_rng(0).choice(_WINDOWS, clients)
    with (folder / "clients.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow([*headings, "window", "service_minutes"])
        table.writerows([*row, window, 5] for row, window in zip(rows, windows, strict=True))
    return config


def planned(config: Path) -> tuple[float, float]:
    """The seconds, and the peak gigabytes of all its processes, with shared pages counted once."""
    command = [sys.executable, "-m", "pipeline", "plan", config, "--out", config.with_name("out")]
    started, peak = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, _bytes_of(process.pid))
            time.sleep(_SAMPLE_S)
    if process.returncode not in (0, 3):
        raise SystemExit(f"divisa plan exited {process.returncode}")
    return time.perf_counter() - started, peak / 1e9


def _bytes_of(pid: int) -> int:
    try:
        own = re.findall(r"Pss: +(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[0]
        children = " ".join(
            file.read_text() for file in Path(f"/proc/{pid}").glob("task/*/children")
        )
    except (OSError, IndexError):  # it ended meanwhile
        return 0
    return 1024 * int(own) + sum(_bytes_of(int(child)) for child in children.split())


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        planned(city(Path(scratch, "compile"), 20))
        config = city(Path(scratch, "large"), CLIENTS)
        seconds, gigabytes = planned(config)
        plan = Plan.model_validate_json((config.with_name("out") / "plan.json").read_bytes())
    verdict = "met" if seconds < TARGET_S and gigabytes < TARGET_GB else "MISSED"
    print(f"| Clients served | Trucks | Time | Memory | {TARGET_S} s and {TARGET_GB} GB |")
    print("|---|---|---|---|---|")
    cells = f"{len(plan.routes)} | {seconds:.0f} s | {gigabytes:.1f} GB | {verdict}"
    print(f"| {plan.served:,} of {CLIENTS:,} | {cells} |")


if __name__ == "__main__":
    main()
