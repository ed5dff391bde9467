"""Pickups, pairs, parts, carriers and a dispatcher's rules, on one road with the depot at km 1."""

import json

import pytest

from geodata.errors import InputError
from pipeline.planning.routes.assignments import assignments_in, fit
from tests.pipeline.planning.direct import case_of, ids, planned, scene, scored
from tests.scenes import degrees

ONE_TRUCK = "capacity = 10"
PAIR = ("demand", "pickup_lon", "pickup_lat", "pickup_name")


def km(plan):
    return round(plan.totals.distance_m / 1000)


def pair(order, to_km, amount, from_km):
    return (order, "Shop", to_km, 0, amount, *degrees((from_km, 0)), "Mill")


def round_trip(config, plan):
    """The plan's routes, read back, are legal and the same."""
    (config.parent / "plan.json").write_text(plan.model_dump_json())
    found = scored(config, config.parent / "plan.json")
    assert (found.violations, found.totals) == ((), plan.totals)
    _, case = case_of(config)
    solution, _ = fit(case, assignments_in(plan))
    assert (case.judge(solution).violations, case.totals(solution)) == ((), plan.totals)


def test_what_is_collected_must_fit_beside_what_is_still_aboard(tmp_path):
    clients = [("near", "", 3, 0, 2, 9), ("far", "", 9, 0, 8, 0)]
    config = scene(tmp_path, clients, ("demand", "pickup"), vehicles=ONE_TRUCK)
    (route,) = planned(config).routes
    assert [(s.id, s.action, s.aboard["demand"]) for s in route.stops] == [
        ("Base", "delivery", 10),
        ("far", "delivery", 2),
        ("near", "both", 9),
        ("Base", "delivery", 0),
    ]
    (broken,) = scored(config, "vehicle,client\nT,near\nT,far\n").violations
    assert (broken.rule, broken.stop, broken.amount) == ("capacity", "near", 7)


def test_deliveries_can_be_made_to_come_first(tmp_path):
    clients = [("milk", "", 9, 0, 0, 1), ("a", "", 5, 0, 1, 0)]
    config = scene(tmp_path, clients, ("demand", "pickup"), "solve.deliveries_first = true")
    assert [stop.action for stop in planned(config).routes[0].clients] == ["delivery", "pickup"]
    (broken,) = scored(config, "vehicle,client\nT,milk\nT,a\n").violations
    assert broken.rule == "deliveries_first"


def test_a_pair_is_picked_up_and_then_delivered(tmp_path):
    config = scene(tmp_path, [pair("p", 4, 10, 8), pair("big", 4, 11, 8)], PAIR, vehicles=ONE_TRUCK)
    plan = planned(config)
    assert [(s.id, s.name, s.action, s.other_end) for s in plan.routes[0].clients] == [
        ("p", "Mill", "pickup", "Shop"),
        ("p", "Shop", "delivery", "Mill"),
    ]
    assert [stop.aboard["demand"] for stop in plan.routes[0].stops] == [0, 10, 0, 0]
    assert (plan.served, [(each.id, each.cause) for each in plan.unserved]) == (
        1,
        [("big", "impossible")],
    )
    round_trip(config, plan)
    assert scored(config, "vehicle,client\nT,p\nT,p\n").violations == ()
    backwards = scored(config, "vehicle,client,action\nT,p,delivery\nT,p,pickup\n")
    assert {each.rule for each in backwards.violations} == {"pair"}


def test_an_order_larger_than_any_truck_goes_in_parts(tmp_path):
    clients, trucks = [("big", "", 5, 0, 25)], "count = 3\ncapacity = 10"
    (left_out,) = planned(scene(tmp_path, clients, ("demand",), vehicles=trucks)).unserved
    assert "solve.split_orders = true" in left_out.reason
    config = scene(tmp_path, clients, ("demand",), "solve.split_orders = true", trucks)
    plan = planned(config)
    parts = [stop for route in plan.routes for stop in route.clients]
    assert sorted((stop.part.number, stop.part.of) for stop in parts) == [(1, 3), (2, 3), (3, 3)]
    assert sum(stop.demand["demand"] for stop in parts) == 25
    assert all(stop.demand["demand"] in range(1, 11) for stop in parts)
    round_trip(config, plan)
    (short,) = scored(config, "vehicle,client,part_amount\n1,big,10\n2,big,10\n").violations
    assert short.message == "big has parts that add up to 5 too little"


@pytest.mark.parametrize(("least", "served"), [(2, 3), (3, 2)])
def test_a_part_is_no_less_than_its_least(tmp_path, least, served):
    """Two trucks of 10 take 8, 8 and 4 only if the last goes in halves."""
    clients = [("a", "", 5, 0, 8, "no"), ("b", "", 6, 0, 8, "no"), ("c", "", 7, 0, 4, "yes")]
    config = scene(tmp_path, clients, ("demand", "split"), f"clients.least_part = {least}")
    assert planned(config).served == served


def test_a_carrier_takes_what_is_cheaper_by_carrier(divisa, tmp_path):
    """Going on to km 25 would add 40."""
    clients = [("a", "", 5, 0, 1, 100), ("c", "", 25, 0, 1, 39), ("big", "", 5, 0, 99, 7)]
    columns, truck = ("demand", "carrier_price"), "capacity = 10\ncost_per_km = 1"
    config = scene(tmp_path, clients, columns, 'objective = "cost"', truck)
    divisa("plan", config, "--out", tmp_path / "out", status=0)
    plan = json.loads((tmp_path / "out/plan.json").read_text())
    assert [(each["id"], each["price"]) for each in plan["by_carrier"]] == [("c", 39), ("big", 7)]
    assert (plan["unserved"], plan["totals"]["cost"]) == ([], pytest.approx(8 + 39 + 7))
    found = scored(config, tmp_path / "out/plan.json")
    assert (found.unserved, found.by_carrier) == ((), ("c", "big"))
    assert found.totals.cost == plan["totals"]["cost"]


def test_under_another_objective_a_carrier_takes_only_what_does_not_fit(tmp_path):
    clients = [("a", "", 5, 0, 6, 1), ("c", "", 25, 0, 6, ""), ("b", "", 9, 0, 4, 1)]
    plan = planned(scene(tmp_path, clients, ("demand", "carrier_price"), vehicles=ONE_TRUCK))
    assert ([each.id for each in plan.by_carrier], plan.totals.cost) == (["a"], 48 * 60)


def test_a_truck_starts_and_ends_at_places_of_its_own(tmp_path):
    start, end = ("{{ lon = {}, lat = {} }}".format(*degrees((at, 0))) for at in (3, 9))
    truck = f"{ONE_TRUCK}\nmax_trips = 2\nstart = {start}\nend = {end}"
    config = scene(tmp_path, [("a", "", 4, 0, 9), ("b", "", 8, 0, 9)], ("demand",), vehicles=truck)
    plan = planned(config)
    assert [s.id for s in plan.routes[0].stops] == ["truck start", "a", "Base", "b", "truck end"]
    assert km(plan) == 1 + 3 + 7 + 1
    round_trip(config, plan)


@pytest.mark.parametrize(
    ("column", "values", "extra", "expected"),
    [
        ("trip_position", ("last", "", "first"), "", [["c", "b", "a"]]),
        ("trip_position", ("last", "first", ""), "", [["b", "c", "a"]]),
        ("required_vehicle", ("Truck 2", "truck 1", "truck 2"), "", [["b"], ["a", "c"]]),
        ("goods", ("Food", "", "fuel"), 'solve.incompatible_goods = [["food", "fuel"]]', None),
    ],
)
def test_a_dispatchers_rule_holds(tmp_path, column, values, extra, expected):
    clients = [(*at, 0, 1, v) for at, v in zip(_ABC, values, strict=True)]
    config = scene(tmp_path, clients, ("demand", column), extra)
    found = ids(planned(config))
    if column != "trip_position":
        found = [sorted(route) for route in found]
    assert found == expected if expected else sorted(found) == [["a"], ["b", "c"]]
    assert scored(config, "vehicle,client\ntruck 1,a\ntruck 1,b\ntruck 1,c\n").violations


_ABC = (("a", "", 3), ("b", "", 6), ("c", "", 9))


def test_a_group_shares_a_truck_and_a_truck_has_a_most_stops(tmp_path):
    clients = [(*at, 0, 1, group) for at, group in zip(_ABC, ("x", "", "X"), strict=True)]
    config = scene(
        tmp_path, clients, ("demand", "together"), "", f"count = 2\n{ONE_TRUCK}\nmax_stops = 2"
    )
    assert sorted(map(sorted, ids(planned(config)))) == [["a", "c"], ["b"]]


def test_a_run_of_stops_is_fixed_at_the_start_of_a_route(tmp_path):
    rules = (("truck 2", 2), ("", ""), ("truck 2", 1))
    clients = [(*at, 0, 1, *rule) for at, rule in zip(_ABC, rules, strict=True)]
    plan = planned(scene(tmp_path, clients, ("demand", "required_vehicle", "fixed_sequence")))
    assert (ids(plan), plan.routes[0].vehicle) == ([["c", "a", "b"]], "truck 2")


@pytest.mark.parametrize(
    ("columns", "values", "message"),
    [
        (
            ("required_vehicle",),
            ("truck 3",),
            "no truck 'truck 3', which is named by a. Did you mean",
        ),
        (
            ("required_vehicle", "fixed_sequence"),
            ("truck", 1),
            "a: a place at the start of a route needs one",
        ),
        (("split", "together"), ("yes", "x"), "a: a split order cannot also be"),
    ],
)
def test_a_rule_that_cannot_be_kept_is_refused_by_name(tmp_path, columns, values, message):
    with pytest.raises(InputError, match=message):
        planned(scene(tmp_path, [("a", "", 3, 0, 4, *values)], ("demand", *columns)))


def test_replan_adds_a_pair_and_keeps_the_parts_of_a_split_order(divisa, tmp_path):
    trucks = "count = 2\ncapacity = 10"
    config = scene(
        tmp_path, [("big", "", 5, 0, 15)], ("demand",), "solve.split_orders = true", trucks
    )
    divisa("plan", config, "--out", tmp_path / "out")
    before = json.loads((tmp_path / "out/plan.json").read_text())
    row = "p,{},{},10,{},{}".format(*degrees((2, 0)), *degrees((4, 0)))
    (tmp_path / "new.csv").write_text(f"id,lon,lat,demand,pickup_lon,pickup_lat\n{row}\n")
    files = (
        "--plan",
        tmp_path / "out",
        "--orders",
        tmp_path / "new.csv",
        "--out",
        tmp_path / "out",
    )
    divisa("replan", config, *files)
    after = json.loads((tmp_path / "out/plan.json").read_text())
    added = [s["action"] for route in after["routes"] for s in route["stops"] if s["added"]]
    assert added == ["pickup", "delivery"]
    assert [r["stops"][1]["demand"] for r in after["routes"]] == [
        r["stops"][1]["demand"] for r in before["routes"]
    ]
