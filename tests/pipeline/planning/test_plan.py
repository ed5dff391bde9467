"""`divisa plan` on one road through zones A, B and C; see `write_workspace`."""

import csv
import datetime
from dataclasses import replace

import dagster as dg
import pytest
import shapely

import pipeline
from geodata import InputError, Plan
from pipeline.assets import results
from pipeline.planning.search import solving
from pipeline.workspace import road_inputs
from solvers import Route, Solution
from tests.scenes import kilometres, write_workspace


def test_every_time_on_a_route(plan):
    """Out at 06:00: 9 km to B, an audit, 10 km to C, an audit, 5 km to the client, and back."""
    found = plan(
        "--date",
        "2031-03-04",
        clients=[("c", "Far", 25, 0, 4, "", "", 20)],
        vehicles='capacity = 10\nshift_start = "06:00"',
    )
    assert (found["format_version"], found["date"], found["scenario"]) == (1, "2031-03-04", "base")
    assert found["totals"] == {
        "drive_s": 48 * 60,
        "audit_s": 120 * 60,
        "service_s": 20 * 60,
        "wait_s": 0,
        "rest_s": 0,
        "distance_m": 48_000,
        "crossings": 4,
        "cost": 168 * 60,
        "nights": 0,
        "overtime_s": 0,
        "late_s": 0,
    }
    (route,) = found["routes"]
    stops = [
        (s["id"], s["kind"], s["arrival_s"] / 60, s["departure_s"] / 60) for s in route["stops"]
    ]
    assert stops == [
        ("Base", "depot", 360, 360),
        ("c", "client", 444, 464),
        ("Base", "depot", 548, 548),
    ]
    crossings = [(c["from"], c["to"], c["arrival_s"] / 60) for c in route["crossings"]]
    assert crossings == [("A", "B", 369), ("B", "C", 409), ("C", "B", 469), ("B", "A", 509)]
    line = shapely.LineString(kilometres(route["geometry"]["coordinates"]))
    assert line.length == pytest.approx(48, abs=0.001)


def test_a_truck_leaves_late_rather_than_wait(plan):
    (route,) = plan(clients=[("a", "Near", 5, 0, 1, "09:00", "10:00")])["routes"]
    assert route["stops"][0]["departure_s"] == 9 * 3600 - 4 * 60
    assert route["totals"]["wait_s"] == 0


def test_each_client_left_out_has_its_own_reason(plan):
    found = plan(
        status=3,
        clients=[
            ("heavy", "", 5, 0, 11),
            ("early", "", 15, 0, 1, "", "06:30"),
            ("slow", "", 5, 0, 1, "", "", 600),
            ("remote", "", 5, 9, 1),
            ("closed", "", 25, 0, 1),
            ("near", "", 3, 0, 6),
            ("farther", "", 8, 0, 6),
        ],
        extra='borders.rules = [{ to = "C", closed = true }]',
        vehicles='capacity = 10\nshift_start = "06:00"\nshift_end = "14:00"',
    )
    assert [stop["id"] for stop in found["routes"][0]["stops"]] == ["Base", "near", "Base"]
    expected = {
        "heavy": ("impossible", "demand of 11 is over the capacity of truck, 10"),
        "early": ("impossible", "14 min after its window ends at 06:30"),
        "slow": ("impossible", "2 h 08 after its shift ends"),
        "remote": ("impossible", "the nearest road is 9.0 km away"),
        "closed": ("impossible", "a closed border"),
        "farther": ("did_not_fit", "fleet's capacity"),
    }
    assert [client["id"] for client in found["unserved"]] == list(expected)
    for client in found["unserved"]:
        assert client["cause"] == expected[client["id"]][0]
        assert expected[client["id"]][1] in client["reason"]


def test_decimal_demands_fill_a_truck_exactly(plan):
    clients = [("a", "", 5, 0, 0.1), ("b", "", 6, 0, 0.2)]
    assert plan(clients=clients, vehicles="capacity = 0.3")["routes"][0]["load"] == {"demand": 0.3}


def test_no_orders_make_an_empty_plan(plan):
    found = plan(clients=[])
    assert (found["routes"], found["unserved"], found["totals"]["cost"]) == ([], [], 0)


def test_a_scenario_overrides_key_by_key(plan):
    extra = 'borders.rules = [{ to = "C", minutes = 5 }]\n'
    extra += "scenarios.strike.borders.default_minutes = 100"
    found = plan("--scenario", "strike", extra=extra)
    assert (found["scenario"], found["totals"]["audit_s"]) == ("strike", (3 * 100 + 5) * 60)


def test_the_distance_objective_costs_metres(plan):
    assert plan(extra='objective = "distance"')["totals"]["cost"] == 48_000


def test_straight_lines_are_owned_up_to(plan, tmp_path):
    found = plan(extra='roads.source = "straight"\nroads.detour_factor = 1.5')
    assert (found["totals"]["distance_m"], found["totals"]["crossings"]) == (72_000, 4)
    assert "straight lines" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


def test_the_baseline_is_scored_with_the_audits_that_it_ignored(plan):
    """Blind to audits, 24 minutes reach the far client in time; with them it takes 84."""
    found = plan(clients=[("c", "", 25, 0, 1, "", "01:00")], status=3)
    baseline = found["baseline"]
    assert (baseline["totals"]["audit_s"], baseline["violations"], baseline["unserved"]) == (
        7200,
        1,
        0,
    )


def cheat(monkeypatch, *cheats):
    """Make these solvers put both clients on one truck, and claim that it costs nothing."""
    honest = solving.solve

    def solve(problem, solver, budget, **options):
        result = honest(problem, solver, budget, **options)
        overloaded = Solution((Route(0, (1, 2)),))
        return replace(result, solution=overloaded, cost=0) if solver in cheats else result

    monkeypatch.setattr(solving, "solve", solve)


def test_a_rejected_solution_loses_to_a_dearer_one(plan, monkeypatch):
    cheat(monkeypatch, "ga")
    found = plan(vehicles="count = 2\ncapacity = 5")
    assert (found["solver"], len(found["routes"])) == ("aco", 2)
    assert "rejected by the referee: capacity" in found["attempts"][0]["error"]


def test_when_all_are_rejected_the_last_plan_stays(plan, monkeypatch):
    before = plan(vehicles="count = 2\ncapacity = 5")
    cheat(monkeypatch, "ga", "aco", "ortools")
    assert plan(vehicles="count = 2\ncapacity = 5", status=1) == before


def test_a_failed_check_blocks_publishing(divisa, tmp_path, monkeypatch):
    monkeypatch.setattr(results, "inconsistencies", lambda *_: ["a client is lost"])
    result = divisa("plan", write_workspace(tmp_path), "--out", tmp_path / "out", status=1)
    assert "a client is lost" in result.output
    assert not list(tmp_path.glob("out/*"))


def test_roads_are_read_again_only_when_they_change(plan, monkeypatch, divisa, tmp_path):
    reads, read = [], road_inputs.read_lines
    monkeypatch.setattr(road_inputs, "read_lines", lambda *a, **k: reads.append(1) or read(*a, **k))
    plan("--solver", "sisr")
    plan("--solver", "sisr", clients=[("b", "", 15, 0, 1)], extra="borders.tolerance_m = 9")
    assert len(reads) == 1
    with (tmp_path / "roads.geojson").open("a") as file:
        file.write("\n")
    divisa("plan", tmp_path, "--solver", "sisr")
    assert len(reads) == 2


def test_names_stay_text_in_the_spreadsheet(plan, tmp_path):
    plan(clients=[("=1+1", "@SUM(A1); x", 5, 0, 2.5)])
    with (tmp_path / "out/stops.csv").open(encoding="utf-8-sig", newline="") as file:
        _, row, _ = csv.DictReader(file, delimiter=";")
    assert (row["id"], row["name"], row["demand"]) == ("'=1+1", "'@SUM(A1); x", "2,5")


def test_from_python_a_dated_order_file_is_planned_and_reads_back(tmp_path):
    config = write_workspace(tmp_path)
    config.write_text(config.read_text().replace("clients.csv", "{date}.csv"))
    (tmp_path / "clients.csv").rename(tmp_path / "2020-02-29.csv")
    found = pipeline.plan(config, date=datetime.date(2020, 2, 29), solvers=["sisr"])
    assert found.served == 2
    assert Plan.read(tmp_path / "plans/2020-02-29/base/plan.json") == found
    with pytest.raises(InputError, match=r"2020-03-01\.csv"):
        pipeline.plan(config, date=datetime.date(2020, 3, 1))


def test_a_plan_from_a_later_format_is_refused(tmp_path):
    (tmp_path / "plan.json").write_text('{"format_version": 99}')
    with pytest.raises(InputError, match="Upgrade"):
        Plan.read(tmp_path / "plan.json")


def test_the_definitions_load_in_dagster(tmp_path):
    config = write_workspace(tmp_path, extra="scenarios.strike.borders.default_minutes = 9")
    definitions = pipeline.definitions(config)
    dg.Definitions.validate_loadable(definitions)
    partitions = definitions.resolve_assets_def("plan").partitions_def
    tomorrow = datetime.date.today() + datetime.timedelta(days=1)
    assert partitions.has_partition_key(f"{tomorrow}|strike")
