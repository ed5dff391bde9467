"""Edits through the API. Expected figures are worked out from the road in desks.py."""

import os
import random
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from pipeline.desk.access.addresses import Address
from pipeline.desk.access.serving import serving
from tests.pipeline.desk.access.asking import BEARER, TOKEN, ask
from tests.pipeline.desk.desks import (
    ORDERS,
    DeskDay,
    published_routes,
    routes,
    table_of,
    write_desk_workspace,
)
from tests.scenes import degrees


@pytest.fixture
def day(desk_day):
    desk_day.upload()
    return desk_day.arrange("abc", "d")


def waiting(view):
    return "".join(order["id"] for order in view["waiting"])


def test_figures_follow_a_move(day):
    """To km 8 and back is 14 km; to km 15 it is 28, and two audits. Caio lies on Davi's way."""
    totals = day.draft["totals"]
    assert (totals["distance_m"], totals["audit_s"]) == (pytest.approx(42_000, abs=9), 3600)
    view = day.edit("move", stops="c", truck="truck 2", spot={"id": "d"})
    assert routes(view) == {"truck 1": "ab", "truck 2": "cd"}
    assert view["totals"]["distance_m"] == pytest.approx(8000 + 28_000, abs=9)
    second = view["trucks"][1]
    times = [(row["kind"], row["time"]) for row in second["rows"]]
    assert times == [("stop", "00:07"), ("audit", "00:09"), ("stop", "00:44"), ("audit", "00:49")]
    assert (second["load"], second["fullness"], view["violations"]) == ("7 of 10", 0.7, [])


def test_an_overload_shows_until_the_truck_reloads(day):
    view = day.edit("move", stops="d", truck="truck 1", spot={"id": "c", "side": "after"})
    assert [(v["rule"], v["vehicle"], v["amount"]) for v in view["violations"]] == [
        ("capacity", "truck 1", 3)
    ]
    view = day.edit("reload", truck="truck 1", before="b")
    assert (routes(view), view["violations"]) == ({"truck 1": "a|bcd"}, [])
    assert routes(day.edit("reverse", truck="truck 1")) == {"truck 1": "dcb|a"}
    assert routes(day.edit("reload", truck="truck 1", before="a")) == {"truck 1": "dcba"}


def test_the_best_place_keeps_the_rules_and_the_locks(desk_day):
    """Eva closes at 00:09 and is 8 minutes away, so no 5-minute stop may precede her."""
    orders = [(*order, "", 5) for order in ORDERS] + [("e", "Eva", 9, 1, "00:09", 0)]
    desk_day.upload(table_of(orders, "window_end", "service_minutes"))
    desk_day.arrange("ab", "cd")
    assert routes(desk_day.edit("place", stops="e")) == {"truck 1": "ab", "truck 2": "ecd"}
    desk_day.edit("undo")
    desk_day.edit("lock", truck="truck 2")
    assert routes(desk_day.edit("place", stops="e")) == {"truck 1": "eab", "truck 2": "cd"}


def test_an_order_that_fits_nowhere_stays_out(desk_day):
    desk_day.upload(table_of([*ORDERS, ("e", "Eva", 9, 11)]))
    assert "No truck can take Eva" in desk_day.edit("place", 422, stops="e")["problems"][0]
    view = desk_day.edit("place", stops="abcde")
    assert (waiting(view), view["violations"]) == ("e", [])


def test_locks_hold_against_edits(day):
    day.edit("lock", stops="a")
    day.edit("lock", truck="truck 2")
    for do, fields in [
        ("move", {"stops": "a", "truck": "truck 3"}),
        ("leave_out", {"stops": "ba"}),
        ("move", {"stops": "b", "truck": "truck 2"}),
        ("reverse", {"truck": "truck 2"}),
    ]:
        assert "Unlock it first" in day.edit(do, 422, **fields)["problems"][0]
    view = day.edit("move", stops="a", truck="truck 1", spot={"id": "c", "side": "after"})
    assert (routes(view), view["locked_stops"]) == ({"truck 1": "bca", "truck 2": "d"}, ["a"])


def test_a_truck_that_is_out_gets_nothing(day):
    assert waiting(day.edit("take_out", truck="truck 1")) == "abc"
    assert "out of service" in day.edit("move", 422, stops="a", truck="truck 1")["problems"][0]
    view = day.edit("place", stops="abc")
    assert "truck 1" not in routes(view) and not waiting(view)


def test_undo_and_redo_retrace_every_step(day):
    def state(view):
        return routes(view), view["locked_stops"], [truck["is_out"] for truck in view["trucks"]]

    states = [state(day.draft)]
    states.append(state(day.edit("reverse", truck="truck 1")))
    states.append(state(day.edit("lock", stops="d")))
    states.append(state(day.edit("take_out", truck="truck 2")))
    assert [state(day.edit("undo")) for _ in range(3)] == states[2::-1]
    assert [state(day.edit("redo")) for _ in range(3)] == states[1:]
    day.edit("undo")
    assert day.edit("leave_out", stops="a")["redo"] is None


def test_a_pair_moves_and_turns_as_one(desk_day):
    pair = ("p", "Pia", 8, 2, *degrees((4, 0)))
    desk_day.upload(table_of([(*ORDERS[0], "", ""), pair], "pickup_lon", "pickup_lat"))
    desk_day.arrange("a")
    view = desk_day.edit("move", stops="p", truck="truck 1", spot={"id": "a", "side": "after"})
    assert routes(view) == {"truck 1": "ap pickupp"}
    assert routes(desk_day.edit("reverse", truck="truck 1")) == {"truck 1": "p pickuppa"}
    view = desk_day.edit("move", stops=[{"id": "p pickup"}], truck="truck 2")
    assert (routes(view), view["violations"]) == ({"truck 1": "a", "truck 2": "p pickupp"}, [])


def test_parts_of_a_split_order_move_apart_and_join(desk_day):
    """Two trucks have room for 6 and 7 on their only trips, and the third is out."""
    orders = [("a", "Ana", 3, 4, "no"), ("b", "Bia", 5, 3, "no"), ("s", "Sol", 8, 12, "yes")]
    desk_day.upload(table_of(orders, "may_split"))
    desk_day.ask("PATCH", "/api/settings", {"vehicles": [{"was": "truck", "max_trips": 1}]})
    desk_day.arrange("a", "b").edit("take_out", truck="truck 3")
    view = desk_day.edit("place", stops="s")
    assert all("s" in stops for stops in routes(view).values()) and not view["violations"]
    view = desk_day.edit("move", stops=[{"id": "s", "truck": "truck 1"}], truck="truck 2")
    assert (routes(view)["truck 1"], view["trucks"][1]["load"]) == ("a", "15 of 10")


def test_a_new_order_is_kept_beside_the_file(day):
    lon, lat = degrees((12, 0))
    order = {"name": "=Nina", "address": f"{lat:.6f}, {lon:.6f}", "amounts": {"demand": 2}}
    assert day.ask("POST", "orders/new", order) == {"id": "+1"}
    view = day.edit("place", stops=[{"id": "+1"}])
    assert "+1" in routes(view)["truck 2"] and view["orders"]["+1"]["name"] == "=Nina"
    assert "already has" in day.ask("POST", "orders/new", order | {"id": "a"}, 422)["problems"][0]
    (fault,) = day.ask("POST", "orders/new", order | {"window": "soon"}, 422)["problems"]
    assert "soon" in fault and "order.csv" not in fault


def test_edits_outlive_a_wrong_upload(day):
    day.upload(table_of(ORDERS[2:]))
    assert routes(day.edit("lock", truck="truck 2")) == {"truck 1": "c", "truck 2": "d"}
    day.upload()
    assert routes(day.draft) == {"truck 1": "abc", "truck 2": "d"}


def test_of_edits_to_one_version_only_one_is_made(day):
    version = day.draft["version"]

    def leave_out(stop):
        body = {"version": version, "edit": {"do": "leave_out", "stops": [{"id": stop}]}}
        return ask(day.served, "POST", f"/api/days/{day.date}/draft/edits", BEARER, body)

    with ThreadPoolExecutor(3) as pool:
        replies = dict(zip("abc", pool.map(leave_out, "abc"), strict=True))
    assert sorted(reply.status for reply in replies.values()) == [200, 409, 409]
    assert replies[waiting(day.draft)].status == 200
    late = next(reply for reply in replies.values() if reply.status == 409)
    assert "API changed this day meanwhile (Leave out" in late.json["problems"][0]


def test_publishing_improving_and_a_newer_plan(day):
    """The worst order of the near three drives 2 + 5 + 5 + 2 + 4 km, where 14 would do."""
    day.edit("move", stops="a", truck="truck 1", spot={"id": "c", "side": "after"})
    day.edit("move", stops="c", truck="truck 1", spot={"id": "b"})
    day.edit("move", stops="b", truck="truck 1", spot={"id": "a", "side": "after"})
    day.edit("lock", truck="truck 2")
    day.run("draft/publish")
    plan, view = day.ask("GET", "plan"), day.draft
    assert published_routes(plan) == routes(view) == {"truck 1": "cab", "truck 2": "d"}
    assert (plan["totals"], view["status"]) == (view["totals"], "published")
    assert plan["origin"]["published_by"] == "API"

    assert day.run("draft/improve")["result"] == {"changed": True}
    view = day.draft
    assert view["totals"]["distance_m"] == pytest.approx(14_000 + 28_000, abs=9)
    assert routes(view)["truck 2"] == "d" and day.ask("GET", "plan") == plan

    day.upload(table_of([*ORDERS, ("e", "Eva", 7, 1)]))
    day.run("plan")
    behind = day.draft
    assert routes(behind) == routes(view) and "A newer plan" in behind["newer_plan"]
    assert routes(day.edit("revert"))["truck 1"].replace("e", "") == "cab"
    assert not waiting(day.draft) and routes(day.edit("undo")) == routes(view)


def test_routes_improved_during_an_edit_are_only_offered(day):
    day.edit("leave_out", stops="ab")
    day.edit("lock", stops="a")
    assert "kept out" in day.edit("place", 422, stops="a")["problems"][0]
    run = day.ask("POST", "draft/improve", {"version": day.draft["version"]})
    day.edit("leave_out", stops="c")
    assert "offered" in day.ended(run)["result"] and waiting(day.draft) == "abc"
    view = day.edit("take_improved", run=run["id"])
    assert (waiting(view), view["locked_stops"]) == ("a", ["a"])


@pytest.mark.skipif(sys.platform == "win32", reason="has no SIGKILL")
def test_an_acknowledged_edit_survives_sigkill(tmp_path):
    config = write_desk_workspace(tmp_path)

    def start():
        command = [sys.executable, "-m", "pipeline", "desk", config, "--port", "0"]
        environment = os.environ | {"DIVISA_TOKEN": TOKEN}
        process = subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)
        address = next(line for line in process.stdout if "127.0.0.1:" in line)
        port = int(address.split("127.0.0.1:")[1].split("/")[0].split()[0].rstrip("."))
        return process, DeskDay(SimpleNamespace(port=port), "2026-03-02")

    process, day = start()
    try:
        day.upload()
        day.arrange("abc", "d").edit("reverse", truck="truck 1")
    finally:
        process.send_signal(signal.SIGKILL)
        process.communicate()
    with serving(config, Address(port=0), TOKEN) as served:
        day.served = served
        assert routes(day.draft) == {"truck 1": "cba", "truck 2": "d"}
        assert routes(day.edit("undo")) == {"truck 1": "abc", "truck 2": "d"}


def test_what_was_seen_before_the_orders_changed_is_not_published(day):
    seen = day.draft["version"]
    day.upload(table_of([*ORDERS[:3], ("d", "Davi", 15, 40)]))
    day.ask("POST", "draft/publish", {"version": seen, "confirmed": True}, 409)
    assert "No plan is published" in day.ask("GET", "plan", status=404)["problems"][0]


def test_after_any_edits_the_plan_is_what_was_on_the_screen(desk_day):
    """With a pair, a split order, windows and reloads. The plan is judged anew, and whole."""
    none, chance = ("", "", "", ""), random.Random(4)
    orders = [(*order, *none) for order in ORDERS] + [
        ("p", "Pia", 22, 2, *degrees((4, 0)), "", ""),
        ("s", "Sol", 12, 14, "", "", "yes", ""),
        ("w", "Wal", 25, 1, "", "", "", "01:30"),
    ]
    desk_day.upload(table_of(orders, "pickup_lon", "pickup_lat", "may_split", "window_end"))
    view = desk_day.edit("place", stops="abcdpsw")
    for _ in range(60):
        body = {"version": view["version"], "edit": any_edit(view, chance)}
        reply = ask(desk_day.served, "POST", f"/api/days/{desk_day.date}/draft/edits", BEARER, body)
        assert reply.status in (200, 422), body
        view = reply.json if reply.status == 200 else view
        assert not {"split", "repeated", "missing"} & {v["rule"] for v in view["violations"]}, body
    desk_day.run("draft/publish", confirmed=True)
    plan = desk_day.ask("GET", "plan")
    starts = {r["vehicle"]: [s["start_s"] for s in r["stops"][1:-1]] for r in plan["routes"]}
    assert starts == {
        truck["name"]: [row["start_s"] for row in truck["rows"] if row["kind"] != "audit"]
        for truck in view["trucks"]
        if truck["rows"]
    }
    assert plan["totals"] == view["totals"] and view["violations"]
    assert sorted(map(str, plan["violations"])) == sorted(map(str, view["violations"]))


def any_edit(view, chance):
    visits = [{"id": order["id"]} for order in view["waiting"]]
    visits += [
        {"id": r["id"], "truck": t["name"]} for t in view["trucks"] for r in t["rows"] if r["id"]
    ]
    stops, truck = chance.sample(visits, chance.randint(1, 3)), chance.choice(view["trucks"])
    own = [row["id"] for row in truck["rows"] if row["id"]] or ["a"]
    move = {"do": "move", "stops": stops, "truck": truck["name"]}
    return chance.choice(
        [
            *[move, move | {"spot": {"id": chance.choice(own), "side": "after"}}] * 3,
            {"do": chance.choice(["place", "leave_out"]), "stops": stops},
            {"do": "reverse", "truck": truck["name"]},
            {"do": "reload", "truck": truck["name"], "before": chance.choice(own)},
            {"do": chance.choice(["undo", "redo"])},
        ]
    )
