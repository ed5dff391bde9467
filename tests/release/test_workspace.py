"""What release 0.1.0 stored opens, whole; and what it wrote is still written."""

import json
from pathlib import Path

import openpyxl
import pytest

from dashboards import render_plan
from geodata import Plan
from geodata.results.plan import Failure, Summary
from geodata.results.study import Study

HERE = Path(__file__).parent
DATE = "2025-03-11"
PLANS = HERE / "workspace/plans"
FORMATS = {"plan": Plan, "summary": Summary, "whatif": Study, "base~failure": Failure}


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def leaves(value, path=()):
    """Each plain value of a JSON document, under its path."""
    if not isinstance(value, dict | list):
        return {path: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, part in parts for at, leaf in leaves(part, (*path, key)).items()}


def fields(value):
    """The paths of a JSON document, whichever item of a list has them."""
    paths = [[key for key in path if isinstance(key, str)] for path in leaves(value)]
    return {".".join(path[:end]) for path in paths for end in range(1, len(path) + 1)}


def headings(path):
    return path.read_text(encoding="utf-8").splitlines()[0].split(";")


@pytest.mark.parametrize("name", sorted(str(f.relative_to(PLANS)) for f in PLANS.rglob("*.json")))
def test_each_stored_file_opens_with_every_value(name):
    path = PLANS / name
    opened = FORMATS[path.stem].model_validate_json(path.read_bytes())
    assert leaves(read(path)).items() <= leaves(opened.model_dump(mode="json")).items()


@pytest.mark.parametrize("date", [DATE, "2025-03-12"])
def test_a_stored_plan_can_be_drawn(date):
    assert "Bonito" in render_plan(Plan.read(PLANS / date / "base/plan.json"))


@pytest.mark.parametrize("export", ["plan.json", "stops.csv", "plan.xlsx"])
def test_evaluate_reads_the_exports(divisa, workspace, export):
    """Rests are left out, since the driver's rules have been corrected since."""
    routes = workspace / "plans" / DATE / "base" / export
    scored = json.loads(divisa("evaluate", workspace, routes, "--date", DATE, "--json").stdout)
    released = read(HERE / "evaluate.json")
    assert fields(released) <= fields(scored)
    assert (scored["unserved"], scored["violations"]) == (["05"], [])
    for total in ("drive_s", "audit_s", "service_s", "distance_m", "crossings", "cost"):
        assert scored["totals"][total] == released["totals"][total]


def test_check_understands_the_clients_as_before(divisa, workspace):
    checked = json.loads(divisa("check", workspace, "--date", DATE, "--json").stdout)
    released = read(HERE / "check.json")
    assert released.keys() <= checked.keys()
    for part in ("clients", "columns"):
        assert leaves(released[part]).items() <= leaves(checked[part]).items()


def test_planning_again_keeps_the_history_and_writes_all_that_was_written(divisa, workspace):
    divisa("plan", workspace, "--date", DATE, status=3)
    old, new = PLANS / DATE / "base", workspace / "plans" / DATE / "base"
    for file in old.iterdir():
        assert (new.with_name("base~2") / file.name).read_bytes() == file.read_bytes()
    for name in ("plan.json", "summary.json", "stops.geojson", "routes.geojson"):
        assert fields(read(old / name)) - fields(read(new / name)) == set()
    for name in ("stops.csv", "routes.csv"):
        assert headings(new / name)[: len(headings(old / name))] == headings(old / name)
    sheets = openpyxl.load_workbook(new / "plan.xlsx")
    for sheet in openpyxl.load_workbook(old / "plan.xlsx"):
        first = next(sheet.values)
        assert next(sheets[sheet.title].values)[: len(first)] == first
    for name in ("index.html", "routes.gpx", "drivers/truck-1.html", "drivers/truck-1.gpx"):
        assert (new / name).is_file()
    assert read(new / "plan.json")["totals"]["cost"] == read(old / "plan.json")["totals"]["cost"]

    index = (workspace / "plans/index.html").read_text(encoding="utf-8")
    for words in ("base~1", "base~2", "2025-03-12/base", f"whatif/{DATE}", "is not a coordinate"):
        assert words in index


def test_a_study_has_all_that_it_had(divisa, workspace):
    divisa("whatif", workspace, "--date", DATE, "--sweep", "0:60", status=3)
    name = f"whatif/{DATE}/whatif.json"
    assert fields(read(PLANS / name)) - fields(read(workspace / "plans" / name)) == set()


def test_replan_starts_from_a_stored_plan(divisa, workspace):
    folder = workspace / "plans/2025-03-12"
    divisa("replan", workspace, "--plan", folder / "base~1", "--orders", workspace / "ordered.csv")
    plan = Plan.read(folder / "base/plan.json")
    assert [stop.id for route in plan.routes for stop in route.clients if stop.added] == ["03"]
