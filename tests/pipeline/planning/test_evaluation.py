"""`divisa evaluate` and `plan --start-from`; see `write_workspace` for the scene."""

import json

import pytest

from tests.scenes import write_workspace

CLIENTS = [("a", "", 5, 0, 4), ("b", "", 15, 0, 4, "", "01:00"), ("c", "", 25, 0, 4)]


@pytest.fixture
def evaluate(divisa, tmp_path):
    def run(routes, *arguments, status=0, **scene):
        (tmp_path / "routes.csv").write_text(routes, encoding="utf-8")
        config = write_workspace(tmp_path, CLIENTS, **scene)
        return divisa("evaluate", config, tmp_path / "routes.csv", *arguments, status=status)

    return run


def test_each_violation_has_its_stop_and_amount(evaluate):
    """Going to c first, b is reached after 24 + 10 km and three audits: at 02:04."""
    routes = "vehicle,client\nT1,c\nT1,b\nT1,a\n"
    scored = json.loads(evaluate(routes, "--json").stdout)
    found = [(v["rule"], v["vehicle"], v["stop"], v["amount"]) for v in scored["violations"]]
    assert found == [("capacity", "T1", "a", 2), ("window", "T1", "b", 64 * 60)]
    assert (scored["totals"]["distance_m"], scored["totals"]["crossings"]) == (48_000, 4)
    assert "T1, at b, starts 1 h 04 after its window ends at 01:00." in evaluate(routes).stdout


def test_a_sequence_column_gives_the_order_and_the_depot_marks_a_reload(evaluate):
    routes = "Veículo;Ordem;Cliente\nT 1;10;a\nT\xa01;2;Base\nT 1;1;b\n"
    scored = json.loads(evaluate(routes, "--json", vehicles="capacity = 4\nmax_trips = 2").stdout)
    assert (scored["violations"], scored["unserved"]) == ([], ["c"])
    assert scored["totals"]["distance_m"] == 28_000 + 8000


def test_repeated_clients_and_extra_trucks_are_violations(evaluate):
    scored = json.loads(evaluate("vehicle,client\n1,a\n2,a\n3,c\n", "--json").stdout)
    found = [(v["rule"], v["vehicle"], v["stop"]) for v in scored["violations"]]
    assert found == [("repeated", None, "a"), ("fleet", "3", None)]


@pytest.mark.parametrize(
    ("routes", "message"),
    [
        ("vehicle,client\nvan 1,z\n", "row 2: 'z' is not among the orders"),
        ("vehicle,client\nvan 1,\n", "row 2: needs both a vehicle and a client"),
        ("vehicle,stop\nvan 1,a\n", "needs a column headed 'client'"),
        ("vehicle,client\nvanguard,a\n", "'vanguard' is no type of vehicle"),
    ],
)
def test_routes_that_cannot_be_understood_are_refused(evaluate, routes, message):
    vehicles = 'name = "van"\ncapacity = 4\n[[vehicles]]\ncapacity = 9'
    assert message in evaluate(routes, status=2, vehicles=vehicles).output


@pytest.mark.parametrize("export", ["plan.json", "stops.csv"])
def test_our_own_exports_score_as_they_were_planned(plan, divisa, tmp_path, export):
    clients = [*CLIENTS, ("=d", "", 7, 0, 4), ("heavy", "", 7, 0, 99)]
    planned = plan(clients=clients, vehicles="capacity = 8\nmax_trips = 2", status=3)
    scored = json.loads(divisa("evaluate", tmp_path, tmp_path / "out" / export, "--json").stdout)
    assert scored["totals"] == planned["totals"]
    assert (scored["violations"], scored["unserved"]) == ([], ["heavy"])


def test_a_plan_is_scored_against_the_orders_of_its_own_date(plan, divisa, tmp_path):
    plan("--date", "2031-03-04")
    config = tmp_path / "divisa.toml"
    config.write_text(config.read_text().replace("clients.csv", "{date}.csv"))
    (tmp_path / "clients.csv").rename(tmp_path / "2031-03-04.csv")
    assert "No rule is broken" in divisa("evaluate", config, tmp_path / "out/plan.json").stdout


def test_a_start_is_mended_completed_and_improved(plan, tmp_path):
    """The given truck is late at b, misses a, and lists a client who ordered nothing."""
    (tmp_path / "given.csv").write_text("vehicle,client\n1,c\n1,b\n1,gone\n")
    found = plan("--start-from", tmp_path / "given.csv", clients=CLIENTS)
    assert (found["started_from"]["violations"], found["started_from"]["unserved"]) == (1, 1)
    routes = [[stop["id"] for stop in route["stops"][1:-1]] for route in found["routes"]]
    assert routes == [["a"], ["b", "c"]]
    assert any("'gone' is not among the orders" in note for note in found["notes"])
