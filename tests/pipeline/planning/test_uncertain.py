"""Standing routes and the morning after, on one road with the depot at km 1."""

import json

import pytest

COLUMNS = ("demand", "probability")
CLIENTS = [("a", "", 5, 0, 4, 1), ("way", "", 3, 0, 2, 0.5), ("far", "", 9, 0, 4, "25%")]
ONE_TRUCK = "capacity = 9"


@pytest.fixture
def replan(divisa, tmp_path):
    def run(orders, status=0):
        (tmp_path / "orders.csv").write_text(orders)
        files = ("--plan", tmp_path / "out/plan.json", "--orders", tmp_path / "orders.csv")
        result = divisa("replan", tmp_path, *files, "--out", tmp_path / "out", status=status)
        return (
            result.stderr if status == 2 else json.loads((tmp_path / "out/plan.json").read_text())
        )

    return run


def served(plan):
    return [sorted(s["id"] for s in route["stops"][1:-1]) for route in plan["routes"]]


@pytest.mark.parametrize("solver", ["ga", "ortools", "exact"])
def test_the_expected_cost_weighs_every_morning(plan, tmp_path, solver):
    """8 minutes for a. Far adds 8; but if both order, `way` takes a trip of 4, priced at 30."""
    scene = {"clients": CLIENTS, "columns": COLUMNS, "vehicles": ONE_TRUCK}
    found = plan("--solver", solver, extra="uncertain.extra_trip = 30", **scene)
    assert (served(found), found["unserved"]) == ([["a"]], [])
    assert [(c["id"], c["probability"]) for c in found["uncertain"]] == [
        ("way", 0.5),
        ("far", 0.25),
    ]
    assert found["expected"]["cost"] == pytest.approx(60 * (8 + 0.25 * 8 + 0.125 * 34))
    assert found["expected"]["missed"] == pytest.approx(0.125)
    assert found["optimal"] == (solver == "exact")
    assert ("Proven optimal" in (tmp_path / "out/index.html").read_text()) == (solver == "exact")


def test_those_who_order_are_added_and_a_later_list_replaces_an_earlier(plan, replan):
    plan("--solver", "sisr", clients=CLIENTS, columns=COLUMNS, vehicles=ONE_TRUCK)
    first = replan("id\nfar\n")
    assert (served(first), first["totals"]["cost"]) == ([["a", "far"]], 16 * 60)
    assert [s["id"] for s in first["routes"][0]["stops"] if s["added"]] == ["far"]
    assert served(replan("way\n")) == [["a", "way"]]
    assert served(replan("Código;Peso\nway;1\nfar;\n")) == [["a", "far", "way"]]
    assert served(replan("id,lat,lon,demand\nnew,0,10.05,1\n")) == [["a", "new"]]
    assert served(replan("id\n")) == [["a"]]


def test_one_who_fits_nowhere_gets_an_extra_trip_or_is_reported(plan, replan):
    scene = {"clients": CLIENTS, "columns": COLUMNS, "vehicles": ONE_TRUCK}
    plan("--solver", "sisr", **scene)
    (left_out,) = replan("id\nway\nfar\n", status=3)["unserved"]
    assert left_out["cause"] == "did_not_fit"
    plan("--solver", "sisr", extra="uncertain.extra_trip = 30", **scene)
    found = replan("id\nway\nfar\n")
    assert served(found) == [["a", "far"], ["way"]]
    assert (found["routes"][1]["extra"], found["totals"]["cost"]) == (True, 60 * (16 + 4 + 30))


def test_the_certain_clients_keep_their_trucks_and_order(plan, replan):
    clients = [
        (n, "", 2 + 7 * n % 27, n % 5 - 2, 1 + n % 3, 1 if n % 4 else 0.5) for n in range(32)
    ]
    scene = {"clients": clients, "columns": COLUMNS, "vehicles": "count = 8\ncapacity = 10"}
    before = plan("--solver", "sisr", **scene)
    after = replan("id\n" + "\n".join(map(str, range(0, 32, 4))))

    def standing(plan):
        stops = {
            r["vehicle"]: [s["id"] for s in r["stops"][1:-1] if not s["added"]]
            for r in plan["routes"]
        }
        return {truck: ids for truck, ids in stops.items() if ids}

    assert standing(after) == standing(before)
    assert sum(map(len, served(after))) == 32


def test_a_wrong_list_of_orders_changes_nothing(plan, replan, tmp_path):
    before = plan("--solver", "sisr", clients=CLIENTS, columns=COLUMNS, vehicles=ONE_TRUCK)
    assert "Did you mean 'far'" in replan("id\nfarr\n", status=2)
    assert "over its capacity" in replan("id,demand\na,10\n", status=2)
    assert json.loads((tmp_path / "out/plan.json").read_text()) == before
