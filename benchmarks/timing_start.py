"""What a person waits for: python -m benchmarks.timing_start [--quick]

Each whole command is timed with its workspace's cache empty, and again with it full. The compiled
code is on disk. A figure is the least of three rounds; with --quick, of one, and without `matrix`.
It takes about five minutes, or one. `matrix` needs DIVISA_DATA and OSRM (see road_peers.py).
"""

import compileall
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks.timing import Usage, timed, timed_divisa

ROOT = Path(__file__).parent.parent
TARGETS = {"check": 1.5, "plan": 6}
MATRIX_TARGET, STOPS, ZONES_A_SIDE = 0.2, 1000, 4

_CLIENTS = """id,lat,lon,demand
1,-8.054,-34.881,12
2,-8.201,-35.565,5
3,-8.882,-36.497,9
4,-8.336,-36.424,6
5,-7.231,-35.881,11
"""
_FLEET = """clients.path = "clients.csv"
depots = [{ lat = -8.284, lon = -35.970 }]
vehicles = [{ count = 2, capacity = 30 }]
"""
_OWN_MAPS = """roads.path = "roads.geojson"
zones = { path = "states.geojson", name = "UF" }
borders.default_minutes = 60
"""


def workspaces(scratch: Path) -> dict[str, Path]:
    """Five clients in each, and the default settings of the solvers."""
    straight, own, starter = (scratch / name for name in ("straight", "own", "starter"))
    for folder, maps in ((straight, 'roads.source = "straight"'), (own, _OWN_MAPS)):
        shutil.copytree(ROOT / "pipeline/example", folder)
        (folder / "clients.csv").write_text(_CLIENTS)
        (folder / "divisa.toml").write_text(_FLEET + maps)
    timed_divisa("init", starter)
    return {"straight lines": straight, "own roads and zones": own, "built-in Brazil": starter}


def afresh(command: str, workspace: Path) -> Usage:
    for made in (".divisa", "plans"):
        shutil.rmtree(workspace / made, ignore_errors=True)
    return timed_divisa(command, workspace)


def least_of(rounds: int, commands: list[Callable[[], Usage]]) -> list[Usage]:
    """They take turns, so that a busy spell of the machine falls on all alike."""
    taken = [[command() for command in commands] for _ in range(rounds)]
    return [Usage(*map(min, zip(*runs, strict=True))) for runs in zip(*taken, strict=True)]


def print_small_commands(scratch: Path, rounds: int) -> None:
    cases = workspaces(scratch)
    for workspace in cases.values():
        timed_divisa("plan", workspace)  # to compile
    rows = [(command, name) for command in TARGETS for name in cases]
    importing = partial(timed, sys.executable, "-c", "import dagster")
    commands = [
        each
        for command, name in rows
        for each in (importing, *(partial(r, command, cases[name]) for r in (afresh, timed_divisa)))
    ]
    taken = least_of(rounds, commands)
    unit = Usage(*map(min, zip(*taken[::3], strict=True)))
    print(f"`import dagster` took {unit.seconds:.2f} s. In brackets: the multiple by CPU time.\n")
    print("| Five clients | First run | Repeated | Target |\n|---|---|---|---|")
    for (command, name), *runs in zip(rows, taken[1::3], taken[2::3], strict=True):
        cells = (
            f"{run.seconds:.1f} s, {run.seconds / unit.seconds:.1f} times "
            f"({run.cpu_seconds / unit.cpu_seconds:.1f})"
            for run in runs
        )
        print(f"| `divisa {command}`, {name} | {' | '.join(cells)} | {TARGETS[command]} times |")


def print_matrix(scratch: Path, rounds: int) -> None:
    from benchmarks import cases, road_peers
    from benchmarks.road_stops import stops_along
    from geodata.roads.osm import read_osm
    from geodata.roads.profile import Profile

    extract = cases.data_folder() / "osm" / "rhein-neckar.osm.pbf"
    stops = stops_along(read_osm(extract, Profile()), STOPS)
    config = cases.gridded(scratch / "rhein-neckar", extract, stops, ZONES_A_SIDE)
    settings, ours, theirs = config.read_text(encoding="utf-8"), [], []
    matrix = partial(timed_divisa, "matrix", config, "--out", scratch / "matrix.npz")
    matrix()
    for minutes in range(31, 31 + rounds):
        changed = settings.replace("default_minutes = 30", f"default_minutes = {minutes}")
        config.write_text(changed, encoding="utf-8")
        ours.append(matrix().seconds)
        answer = road_peers.ask("osrm", extract, stops, scratch / "osrm")
        theirs.append(answer.preparing_s + answer.table_s)
    print("\n| After a changed penalty | Divisa | OSRM's contraction and table | Share | Target |")
    print("|---|---|---|---|---|")
    cells = f"{min(ours):.1f} s | {min(theirs):.1f} s | {min(ours) / min(theirs):.2f}"
    print(f"| `divisa matrix`, Rhein-Neckar, {STOPS:,} stops | {cells} | {MATRIX_TARGET} |")


def main(is_quick: bool) -> None:
    for package in ("geodata", "solvers", "dashboards", "pipeline"):  # as pip does on installing
        compileall.compile_dir(ROOT / package, quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        print_small_commands(Path(scratch), 1 if is_quick else 3)
        if not is_quick:
            print_matrix(Path(scratch), 3)


if __name__ == "__main__":
    main("--quick" in sys.argv)
