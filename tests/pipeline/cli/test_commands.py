import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import vrplib

from geodata import Plan
from tests.pipeline.nightly.services import eventually
from tests.scenes import write_workspace

TINY = """NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 1 1
3 0 3
DEMAND_SECTION
1 0
2 6
3 6
DEPOT_SECTION
1
-1
EOF
"""


def test_demo_plans_the_example_and_keeps_edits(divisa, tmp_path):
    (tmp_path / "CREDITS.md").write_text("mine")
    output = divisa("demo", tmp_path).output
    (path,) = tmp_path.glob("plans/*/base/plan.json")
    plan = Plan.read(path)
    assert plan.served == 120
    assert [attempt.solver for attempt in plan.attempts if attempt.totals] == [
        "ga",
        "aco",
        "ortools",
    ]
    assert {stop.zone for route in plan.routes for stop in route.stops} == {"PE", "PB", "RN", "AL"}
    for words in ("trucks", "km", "audits", "ignores borders", str(path.with_name("index.html"))):
        assert words in output
    assert (tmp_path / "CREDITS.md").read_text() == "mine"


def test_check_prints_the_clients_as_understood(divisa, tmp_path):
    config = write_workspace(tmp_path, clients=[("01", "Açu", 0, 0, 2.5), ("02", "", 5, 0, 99)])
    result = divisa("check", config, "--json")
    first = json.loads(result.stdout)["clients"][0]
    assert [first[key] for key in ("id", "name", "lat", "lon", "demand")] == [
        "01",
        "Açu",
        0,
        10,
        2.5,
    ]
    assert first["located_by"] == "coordinates"
    assert "02: Impossible even alone" in result.stderr


@pytest.mark.parametrize("command", ["check", "plan", "matrix --out m.npz"])
def test_the_faults_of_all_files_come_at_once(divisa, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    rules = 'borders.rules = [{ to = "X", minutes = 1 }]'
    config = write_workspace(tmp_path, clients=[("a", "", 5, 0, "many")], extra=rules)
    (tmp_path / "roads.geojson").unlink()
    errors = divisa(*command.split(), config, status=2).stderr
    for words in ("row 2, column 'demand': 'many'", "no zone 'X'", "roads.geojson: No such file"):
        assert words in errors


def test_a_depot_off_the_roads_is_bad_input(divisa, tmp_path):
    config = write_workspace(tmp_path)
    config.write_text(config.read_text().replace("lat = 0.0", "lat = 1.0"))
    assert "Depot 'Base' is off the roads" in divisa("plan", config, status=2).stderr


def test_matrix_has_the_contracts_arrays(divisa, tmp_path):
    config = write_workspace(tmp_path, clients=[("c", "", 25, 0, 1), ("lost", "", 5, 9, 1)])
    assert "lost cannot be reached" in divisa("matrix", config, "--out", tmp_path / "m.npz").output
    arrays = np.load(tmp_path / "m.npz")
    assert {name: arrays[name][0].tolist() for name in arrays} == {
        "ids": "Base",
        "drive_s": [0, 1440, -1],
        "audit_s": [0, 3600, -1],
        "distance_m": [0, 24_000, -1],
        "crossings": [0, 2, -1],
    }
    assert arrays["ids"].tolist() == ["Base", "c", "lost"]


@pytest.mark.parametrize(
    ("rounding", "cost"), [("nearest", 8), ("dimacs", 8.8), ("none", 6 + 2 * 2**0.5)]
)
def test_solve_writes_a_solution_that_vrplib_reads(divisa, tmp_path, rounding, cost):
    (tmp_path / "t.vrp").write_text(TINY)
    options = ("--round", rounding, "--iterations", 50, "--out", tmp_path / "t.sol")
    divisa("solve", tmp_path / "t.vrp", *options)
    solution = vrplib.read_solution(tmp_path / "t.sol")
    assert solution["routes"] == [[1], [2]]
    assert solution["cost"] == pytest.approx(cost, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("hello", (), "VRPLIB or Solomon"),
        (TINY.replace("CAPACITY", "DISTANCE : 5\nCAPACITY"), (), "it uses DISTANCE"),
        (TINY.replace("3 0 3\n", ""), (), "DIMENSION is 3"),
        (TINY, ("--solver", "sirs"), "Did you mean 'sisr'"),
        (TINY, ("--time-limit", "-1"), "greater than 0"),
    ],
)
def test_solve_refuses_what_it_cannot_do(divisa, tmp_path, text, options, message):
    (tmp_path / "t.vrp").write_text(text)
    assert message in divisa("solve", tmp_path / "t.vrp", *options, status=2).stderr


@pytest.mark.parametrize("solver", ["ga", "ortools"])
def test_ctrl_c_stops_a_long_search_and_publishes_nothing(tmp_path, solver):
    clients = [(n, "", 2 + n, 0, 1) for n in range(20)]
    config = write_workspace(tmp_path, clients, extra="solve.baseline = false")
    options = ["--solver", solver, "--time-limit", "3600", "--threads", "2"]
    with subprocess.Popen(
        [sys.executable, "-m", "pipeline", "plan", config, *options],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
        try:
            next(line for line in process.stderr if "Finding paths" in line)
            eventually(children.read_text)  # the solver's process
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            _, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert (process.returncode, errors.strip().splitlines()[-1]) == (1, "Interrupted.")
    assert "Traceback" not in errors
    assert not (tmp_path / "plans").exists()


def test_exact_adds_its_bound_and_status(divisa, tmp_path):
    (tmp_path / "t.vrp").write_text(TINY)
    lines = divisa("solve", tmp_path / "t.vrp", "--solver", "exact").stdout.splitlines()
    assert lines[-3:] == ["Cost 8", "Bound 8", "Status optimal"]


def test_help_imports_nothing_heavy():
    script = "import sys, pipeline.cli; print(*{'numpy', 'dagster', 'pydantic'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b""


@pytest.mark.parametrize("command", ["check", "matrix --out m.npz"])
def test_the_quick_commands_load_no_library_that_they_do_not_use(tmp_path, command):
    config = write_workspace(tmp_path, extra='roads.source = "straight"')
    config.write_text(re.sub(r"(?m)^zones.*", "", config.read_text()))
    program = [sys.executable, "-X", "importtime", "-m", "pipeline", *command.split(), config]
    done = subprocess.run(program, cwd=tmp_path, capture_output=True, text=True, check=True)
    loaded = set(re.findall(r"(?m)\| +([\w.]+)$", done.stderr))
    assert "numpy" in loaded
    unused = "dagster folium highspy ortools osmium pandas requests scipy.optimize xlsxwriter"
    assert loaded.intersection(unused.split()) == set()
